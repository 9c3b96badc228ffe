"""The one calculation behind the workbook, the command line and the printout."""

from xlcoord.core.study import Review, Study
from xlcoord.curves.library import collect_curves
from xlcoord.differential.study import review_zones
from xlcoord.distance.study import review_distance
from xlcoord.network.fault_levels import apply_fault_levels
from xlcoord.network.study import review_network
from xlcoord.overcurrent.study import review_overcurrent


def review_study(study: Study, keep_working: bool = True) -> Review:
    review = Review(study, list(study.problems), keep_working, notes=list(study.notes))
    curves = collect_curves(review)
    apply_fault_levels(review)
    scenarios = review_network(review)
    review_zones(review, curves)
    review_overcurrent(review, curves)
    review_distance(review, scenarios.base)
    return review
