"""The one calculation behind the workbook, the command line and the printout."""

import datetime

from xlcoord.coordination.crossings import find_crossings
from xlcoord.coordination.fault_levels import new_fault_levels
from xlcoord.coordination.supply import supply_faults
from xlcoord.core.waivers import accept_findings, collect_waivers
from xlcoord.curves.library import collect_curves
from xlcoord.differential.study import review_zones
from xlcoord.distance.study import review_distance
from xlcoord.network.points import review_points
from xlcoord.network.study import review_network
from xlcoord.overcurrent.study import review_overcurrent
from xlcoord.review import Review
from xlcoord.study import Study


def review_study(study: Study, keep_working: bool = True) -> Review:
    read, criteria = study.ledger(keep_working), study.settings
    waivers = collect_waivers(read, criteria.date, datetime.date.today())
    curves = collect_curves(read)
    levels = new_fault_levels(read, has_newer_list=study.fault_list is not None)
    grid = review_network(read, criteria)
    supply = supply_faults(levels, grid.scenarios)
    points = review_points(read, grid.scenarios)
    zones = review_zones(supply.ledger, criteria, curves, supply.by_scenario, waivers)
    overcurrent = review_overcurrent(supply.ledger, criteria, curves, find_crossings(study, grid.network), waivers)
    distance = review_distance(read, criteria, grid.scenarios.base, waivers)
    accepted = accept_findings(waivers, zones.devices | overcurrent.devices | distance.devices)
    stages = (grid, supply, points, zones, overcurrent, distance, waivers, accepted)
    return Review(
        study,
        read.joined(curves.ledger, levels, *(stage.ledger for stage in stages)),
        by_row=accepted.devices,
        other_results=grid.results | points.results,
        exceptions=accepted.results,
        curves=curves.curves,
        network=grid.network,
        faults=grid.faults,
        fault_points=points.entries,
        nodes=overcurrent.nodes,
        pairs=overcurrent.pairs,
        trips=overcurrent.trips,
        distance=distance.setups,
    )
