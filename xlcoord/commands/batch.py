"""Run many studies, on several cores when that pays, and give their outcomes in order."""

import os
import signal
import threading
from collections.abc import Callable, Sequence
from functools import partial
from itertools import count

from xlcoord.commands.language import language_for
from xlcoord.commands.memory import collect_less_often
from xlcoord.commands.progress import progress_bar
from xlcoord.core.text import Text
from xlcoord.reading.reader import Source
from xlcoord.report.study_outputs import Options, Outcome, failed_outcome, prepare_study, run_study

# A process takes about as long to start as this many plain studies take to run.
_STUDIES_PER_PROCESS = 8
_MOST_PROCESSES = 61  # Windows' limit


def run_studies(sources: Sequence[Source], names: Sequence[str], options: Options, jobs: int | None) -> list[Outcome]:
    """Each study's files are written as it ends; those of a study that runs alone are left in its outcome."""
    language = partial(language_for, options.lang, [sources[0].path])
    if len(sources) == 1:
        with progress_bar(Text("commands.calculating"), language) as show:
            return [prepare_study(sources[0], names[0], options, show)]
    if jobs is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        jobs = min(cores, len(sources) // (1 if options.pdf else _STUDIES_PER_PROCESS))
    jobs = min(jobs, len(sources), _MOST_PROCESSES)
    with progress_bar(Text("commands.studies"), language) as show:
        done = count(1)

        def advance() -> None:
            show(next(done), len(sources))

        if jobs > 1:
            return _in_processes(sources, names, options, jobs, advance)
        outcomes = []
        for source, name in zip(sources, names, strict=True):
            outcomes.append(run_study(source, name, options))
            advance()
        return outcomes


def _in_processes(
    sources: Sequence[Source], names: Sequence[str], options: Options, jobs: int, advance: Callable[[], None]
) -> list[Outcome]:
    from concurrent.futures import ProcessPoolExecutor
    from concurrent.futures.process import BrokenProcessPool
    from multiprocessing import get_context

    outcomes: list[Outcome] = []
    alone = False
    while len(outcomes) < len(sources):
        # Windows can only spawn, so every system does, and the tests cover it.
        pool = ProcessPoolExecutor(jobs, get_context("spawn"), _start_worker)
        pending = list(zip(sources, names, strict=True))[len(outcomes) :][: 1 if alone else None]
        try:
            for future in [pool.submit(run_study, source, name, options) for source, name in pending]:
                outcomes.append(future.result())
                advance()
            alone = False
        except BrokenProcessPool as error:
            # A process died, perhaps for want of memory. The next study is tried alone, to see whether it is to blame.
            if alone:
                outcomes.append(failed_outcome(sources[len(outcomes)], error, options))
            alone = not alone
        finally:
            pool.shutdown(cancel_futures=True)
    return outcomes


def _start_worker() -> None:
    from multiprocessing import parent_process

    def leave_with_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    collect_less_often()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    threading.Thread(target=leave_with_parent, daemon=True).start()
