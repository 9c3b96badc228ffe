"""What is asked of overcurrent devices. Where a rule has two limits, the nearer one only warns."""

from xlcoord.core.checks import Rule
from xlcoord.core.text import Text
from xlcoord.overcurrent.characteristic import NEVER_S

IN_SERVICE = Rule("existing-missing")
TIMES_IN_SERVICE = Rule("existing-times")
INSENSITIVE = Rule("insensitive", essential=True)
DISC_MAY_NOT_CLOSE = Rule("insensitive", "warning")
SLOW = Rule("slow-clearing", "warning")
LOAD = Rule("load")
UNDER_RATED = Rule("load", "warning")
NEAR_LOAD = Rule("near-load", "warning")
ABOVE_RATING = Rule("above-rating", "warning")
INSTANTANEOUS_LOW = Rule("instantaneous-low", "warning")
OUT_OF_RANGE = Rule("out-of-range", "warning")
ESTIMATED = Rule("beyond-curve", "warning")
BEYOND_CURVE = Rule("beyond-curve", "note")
CT_OVERLOADED = Rule("ct-overloaded", "warning", governed=False)
INRUSH = Rule("inrush")
DAMAGE = Rule("damage", essential=True)
SEES_THROUGH = Rule("sees-through", "warning")
OVERLOAD_DAMAGE = Rule("damage", "note")
WEAK_GROUND_DAMAGE = Rule("damage", "warning")

MARGIN = Rule("margin", essential=True)
NEAR_MARGIN = Rule("near-margin", "warning")
REMOTE_MARGIN = Rule("remote-margin", "warning")
NO_BACKUP = Rule("no-backup", "warning")
NO_GROUND_BACKUP = Rule("no-backup", "note")  # a phase device is not expected to see the ground faults beyond
PICKUP_ORDER = Rule("pickup-order", "warning")
OVERREACH = Rule("instantaneous-overreach")
NEAR_OVERREACH = Rule("instantaneous-overreach", "warning")
DISC_TRAVEL = Rule("disc-travel")
FAST_TRIP = Rule("fast-trip-first", "note")  # it recloses, so the outage is momentary
FUSE_SAVING = Rule("fuse-saving", "warning")
# A short margin is the backup's failure. It is the other device's too only when that one is to be changed.
UNDER_BACKUP = Rule("backup-margin", "note", essential=True)
CHANGED_UNDER_BACKUP = Rule("backup-margin", essential=True)


def trips_in(time_s: float) -> Text:
    if time_s >= NEVER_S:
        return Text("overcurrent.does_not_trip")
    return Text("overcurrent.takes", time=float(f"{time_s:.3g}"))
