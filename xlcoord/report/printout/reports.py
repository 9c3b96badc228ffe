"""All the reports of one study."""

from collections.abc import Iterator

from xlcoord.core.text import Language
from xlcoord.report.plots.selection import plots_of
from xlcoord.report.printout.network import network_report
from xlcoord.report.printout.substation import substation_reports
from xlcoord.review import Review


def study_reports(
    review: Review, with_plots: bool, lang: Language, date: str | None, paper: str | None
) -> Iterator[tuple[str, bytes]]:
    """Each one's file name and content."""
    plots = plots_of(review, "all" if with_plots else "none", lang)[0]
    yield from substation_reports(review, plots, lang, date, paper)
    if review.other_results:
        yield "network.pdf", network_report(review, plots, lang, date, paper)
