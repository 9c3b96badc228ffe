"""How long the sweep of a study is likely to take, from the counts of its rows alone."""

from xlcoord.core.rows import Tables
from xlcoord.network.criteria import NetworkCriteria
from xlcoord.overcurrent.tree import DEVICE_TABLES

_PLACE_S, _VARIANT_S = 0.008, 0.0004  # for each place, and for each outage tried there
_OUTAGES_A_PLACE = 40


def sweep_seconds(study: Tables, criteria: NetworkCriteria) -> float:
    """Right to within a few times; 0 if nothing is swept."""

    def count(*tables: str) -> int:
        return sum(len(study.tables.get(table, ())) for table in tables)

    if not count("Sources", "Generators") or not (
        count("Distance") or any(row.text("branch") for row in study.rows(*DEVICE_TABLES))
    ):
        return 0.0
    places, scenarios = (
        count("Buses", "Lines", "Transformers"),
        1 + len({row.text("scenario") for row in study.rows("Scenarios")}),
    )
    outages = min(_OUTAGES_A_PLACE, count("Sources", "Generators", "Lines", "Transformers")) * criteria.outages
    kinds = 1 + criteria.ground_faults * (4 if count("Distance") else 1)
    return places * kinds * (scenarios * _PLACE_S + outages * _VARIANT_S)
