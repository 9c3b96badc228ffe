"""The plots of a report, each with the margins that it shows."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import pairwise

from xlcoord.core.results import Device, Pair
from xlcoord.core.text import Text, name_key
from xlcoord.core.verdicts import BOTH
from xlcoord.report.plots.selection import Plot
from xlcoord.report.printout.document import Document
from xlcoord.report.printout.sweep import write_method, write_worst_faults
from xlcoord.report.printout.verdict import IN_SERVICE, PROPOSED
from xlcoord.report.swept_pairs import Element, backup_of, primary_of
from xlcoord.review import Review
from xlcoord.tables.result_cells import element_mark

_Place = tuple[str, str]
_SCALE = 0.9  # two fit a page


def write_plots(document: Document, plots: Sequence[Plot], review: Review, devices: Sequence[Device]) -> None:
    """The devices' pairs that no plot shows come last. A swept pair is its backup's to print, unless it fails."""
    substation, own = name_key(devices[0].substation), set(map(_place, devices))
    found: dict[tuple[_Place, _Place, str], list[Pair]] = defaultdict(list)
    swept: dict[int, Pair] = {}
    for pair in review.pairs:
        if not pair.fault:
            found[primary_of(pair)[:2], backup_of(pair)[:2], pair.element].append(pair)
        elif backup_of(pair)[:2] in own or (not pair.ok and primary_of(pair)[:2] in own):
            swept[id(pair)] = pair
    left = {key: both for key, both in found.items() if not own.isdisjoint(key[:2])}
    held = {Element(*_place(each), each.element or "distance") for each in review.devices if each.is_held}
    if plots or left or swept:
        document.section(Text("printout.plots_section"))
    if swept:
        write_method(document, swept.values(), review.nodes)
    for plot in plots:
        places = [_place(device) for device in plot.devices]
        if plot.path:
            elements = {device.element for device in plot.devices}
            keys = [key for link in pairwise(places) for key in found if key[:2] == link and key[2] in elements]
        else:
            keys = [key for key in found if plot.pairs and key[1] == places[0]]
        with document.together():
            document.image(plot.drawing, _SCALE if plot.path else 1.0)
            _write_margins(document, [found[key] for key in keys], substation, held)
        write_worst_faults(
            document, [swept.pop(id(each)) for each in plot.pairs if id(each) in swept], substation, held
        )
        for key in keys:
            left.pop(key, None)
    if left or swept:
        document.heading(Text("printout.other_margins") if plots else Text("printout.margins"))
        _write_margins(document, left.values(), substation, held)
        write_worst_faults(document, swept.values(), substation, held)


def _place(device: Device) -> _Place:
    return device.substation, device.name


def _write_margins(
    document: Document, pairs: Collection[Sequence[Pair]], substation: str, held: Collection[object]
) -> None:
    def named(place: str, name: str) -> str:
        return name if name_key(place) == substation else f"{place} {name}"

    def margin(pair: Pair) -> list[object]:
        if pair.margin_s is None:
            words = Text("printout.no_margin", current=pair.at_current_a)
        else:
            required = round(pair.required_s or 0.0, 3)
            words = Text(
                "printout.margin", margin=round(pair.margin_s, 3), current=pair.at_current_a, required=required
            )
        said: list[object] = [words, " ✓"] if pair.ok else [document.bold(f"{words.render(document.lang)} ✗", "fail")]
        if pair.settings == "proposed" and (pair.upstream_substation, pair.upstream, pair.element) in held:
            said.append(Text("printout.not_issued"))
        return said

    rows = [
        (
            named(both[0].upstream_substation, both[0].upstream),
            [named(both[0].substation, both[0].downstream), element_mark(both[0].element)],
            *([part for pair in both if pair.settings == which for part in margin(pair)] for which in BOTH),
        )
        for both in pairs
    ]
    header = (Text("printout.backup"), Text("printout.over"), IN_SERVICE, PROPOSED)
    document.table(header, (1.4, 2, 3.3, 3.3), rows, size=7.5)
