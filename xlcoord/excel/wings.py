"""xlwings, without the exit hook that ends other people's Excel. Nothing else in xlcoord imports it."""

import atexit
import sys

import xlwings as xw

# On Windows the hook kills every Excel that has no window, with its unsaved work.
if sys.platform == "win32":
    from xlwings import _xlwindows, com_server  # noqa: F401  (xlwings hides a failure to import them)

    atexit.unregister(_xlwindows.cleanup)

__all__ = ["xw"]
