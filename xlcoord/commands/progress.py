"""A bar on the terminal for work that takes a while."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from xlcoord.core.messages import Language
from xlcoord.core.text import Text

_QUIET_S = 1.0  # work that ends sooner shows nothing


@contextmanager
def progress_bar(label: Text, language: Callable[[], Language]) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with the steps done and their total."""
    start, is_watched = time.monotonic(), sys.stderr.isatty()

    @cache
    def open_bar() -> Callable[[int, int], None]:
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

        columns = label.render(language()), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
        bar = stack.enter_context(Progress(*columns, console=Console(stderr=True), transient=True))
        task = bar.add_task("")
        return lambda done, total: bar.update(task, completed=done, total=total)

    def show(done: int, total: int) -> None:
        if is_watched and time.monotonic() - start >= _QUIET_S:
            open_bar()(done, total)

    with ExitStack() as stack:
        yield show
