"""Garbage collection for a process that xlcoord owns."""

import atexit
import gc


def collect_less_often() -> None:
    """A study is many small objects that live to the end; looking them over for cycles took a third of the time."""
    gc.set_threshold(1_000_000, 20)
    atexit.register(gc.freeze)
