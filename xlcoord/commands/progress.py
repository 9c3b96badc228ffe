"""For work that takes a while: a bar on a terminal, and otherwise a line now and then."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

from xlcoord.core.messages import Language
from xlcoord.core.text import Text

_QUIET_S = 1.0  # work that ends sooner shows nothing
_BETWEEN_LINES_S = 15.0


@contextmanager
def progress_bar(label: Text, language: Callable[[], Language]) -> Iterator[Callable[[int, int], None]]:
    """Gives a function to call with the steps done and their total."""
    start, is_watched = time.monotonic(), sys.stderr.isatty()
    last_line = start

    @cache
    def open_bar() -> Callable[[int, int], None]:
        from rich.console import Console
        from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

        columns = label.render(language()), BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()
        bar = stack.enter_context(Progress(*columns, console=Console(stderr=True), transient=True))
        task = bar.add_task("")
        return lambda done, total: bar.update(task, completed=done, total=total)

    def show(done: int, total: int) -> None:
        nonlocal last_line
        now = time.monotonic()
        if is_watched and now - start >= _QUIET_S:
            open_bar()(done, total)
        elif not is_watched and now - last_line >= _BETWEEN_LINES_S:
            last_line = now
            print(f"{label.render(language())}: {done}/{total}", file=sys.stderr, flush=True)

    with ExitStack() as stack:
        yield show
