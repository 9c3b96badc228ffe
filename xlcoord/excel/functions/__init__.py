"""Functions for staff's own sheets. Arguments may be added at the end of a list, never moved."""

from xlcoord.excel.functions import curves, network, relays, times  # noqa: F401  (each registers its own)
from xlcoord.excel.registry import FUNCTIONS

__all__ = ["FUNCTIONS"]
