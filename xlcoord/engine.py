"""The one calculation behind the workbook, the command line and the printout."""

import datetime
from collections.abc import Callable, Container, Iterable

from xlcoord.coordination.fault_levels import new_fault_levels
from xlcoord.coordination.study import Effort, review_relays
from xlcoord.coordination.supply import supply_faults
from xlcoord.core.memo import Memo
from xlcoord.core.rows import Row
from xlcoord.core.waivers import accept_findings, collect_waivers
from xlcoord.curves.library import collect_curves
from xlcoord.differential.study import review_zones
from xlcoord.network.points import review_points
from xlcoord.network.study import Grid, review_network
from xlcoord.overcurrent.node import Node
from xlcoord.review import Review
from xlcoord.study import Study


def review_study(
    study: Study,
    keep_working: bool = True,
    *,
    sweep: bool = True,
    progress: Callable[[int, int], None] | None = None,
    grid: Grid | None = None,
    nodes: Iterable[Node] = (),
    unshown: Container[Row] = (),
    memo: Memo | None = None,
) -> Review:
    """Without `sweep`, the verdicts that need it are out of date. The sweep tells `progress` its steps done and due.

    `grid` is that of an earlier review with the same criteria and the same rows in the network's tables.
    `nodes` are those of one with the same criteria, curves and models. Both only save time.
    So do `unshown`, the overcurrent devices that keep no working, and the `memo` of any earlier reviews.
    """
    read, criteria = study.ledger(keep_working), study.settings
    waivers = collect_waivers(read, criteria.date, datetime.date.today())
    curves = collect_curves(read)
    levels = new_fault_levels(read, has_newer_list=study.fault_list is not None)
    grid = grid or review_network(read, criteria)
    supply = supply_faults(levels, grid.scenarios)
    points = review_points(read, grid.scenarios)
    zones = review_zones(supply.ledger, criteria, curves, supply.by_scenario, waivers)
    effort = Effort(sweep, progress, nodes, unshown, memo)
    relays = review_relays(read, supply.ledger, criteria, curves, grid.scenarios, points, waivers, effort)
    accepted = accept_findings(waivers, zones.devices | relays.devices)
    stages = (grid, supply, points, zones, relays, waivers, accepted)
    return Review(
        study,
        read.joined(curves.ledger, levels, *(stage.ledger for stage in stages)),
        by_row=accepted.devices,
        other_results=grid.results | relays.points.results,
        exceptions=accepted.results,
        curves=curves.curves,
        network=grid.network,
        faults=grid.faults,
        fault_points=relays.points.entries,
        nodes=relays.nodes,
        pairs=relays.pairs,
        trips=relays.trips,
        distance=relays.setups,
        links=relays.links,
        placed=relays.placed,
        clearances=relays.clearances,
        scenario=grid.scenarios.base,
        out_of_date=relays.is_out_of_date,
        grid=grid,
    )
