"""How long the sweep of a study is likely to take, from the counts of its rows alone."""

from xlcoord.core.rows import Tables
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.overcurrent.tree import DEVICE_TABLES

_PLACE_S, _OUTAGE_S = 0.003, 0.0002  # for each place, and for each outage tried there
_SWEPT_S, _BY_RULE_S = 0.012, 0.001  # for each device; with no sources, distance relays are graded by rule
_OUTAGES_A_PLACE = 40


def sweep_seconds(study: Tables, criteria: NetworkCriteria) -> float:
    """Right to within a few times; 0 if no device is judged on the network."""

    def count(*tables: str) -> int:
        return sum(len(study.tables.get(table, ())) for table in tables)

    if not count("Sources", "Generators"):
        return count("Distance") * _BY_RULE_S
    if not (devices := count("Distance") + sum(bool(row.text("branch")) for row in study.rows(*DEVICE_TABLES))):
        return 0.0
    places = count("Buses", "Lines", "Transformers") * (1 + criteria.ground_faults * (2 if count("Distance") else 1))
    scenarios = 1 + len({row.text("scenario") for row in study.rows("Scenarios")})
    outages = min(_OUTAGES_A_PLACE, count("Sources", "Generators", "Lines", "Transformers")) * criteria.outages
    return devices * _SWEPT_S + places * (scenarios * _PLACE_S + outages * _OUTAGE_S)
