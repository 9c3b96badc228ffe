"""Relays and reclosers: what each can be set to, and what it is set to."""

from xlcoord.overcurrent.relays.joining import existing_curve, relay_unit
from xlcoord.overcurrent.relays.unit import Unit

__all__ = ["Unit", "existing_curve", "relay_unit"]
