"""What the fault sweep adds to the reports: each pair's worst fault, and who trips when for a row of `FaultPoints`."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from xlcoord.coordination.telling.phrases import KIND_WORDS, brief_words, earlier_words, ending_words
from xlcoord.core.checks import Which
from xlcoord.core.notation import plain_formula
from xlcoord.core.results import Clearance, Pair, Seen
from xlcoord.core.text import Text, literal
from xlcoord.core.verdicts import SETTINGS_LABELS
from xlcoord.overcurrent.characteristic import RelayCurve, time_formula
from xlcoord.overcurrent.node import Node
from xlcoord.report.printout.document import Document
from xlcoord.report.swept_pairs import Element, backup_of, by_primary, element_name, margin_words, merged, primary_of


def write_method(document: Document, pairs: Collection[Pair], nodes: Iterable[Node]) -> None:
    """How to redo the tables of worst faults, with the formula of each curve in them."""
    seen = [each for pair in pairs if pair.fault for each in (pair.fault.downstream, pair.fault.upstream)]
    elements, kinds = {of(pair) for pair in pairs for of in (backup_of, primary_of)}, {each.element for each in seen}
    curves = [
        protection.relay
        for node in nodes
        if Element(node.substation, node.name, node.element) in elements
        for protection in (*node.settings.values(), node.proposal)
        if protection and protection.relay
    ]
    formulas = dict.fromkeys(filter(None, (_formula(each, document) for each in curves)))
    said = [
        Text("printout.worst_faults"),
        Text("printout.worst_currents") if kinds & {"phase", "ground"} else None,
        Text("printout.worst_curves", formulas="; ".join(formulas)) if formulas else None,
        Text("printout.worst_carried") if any(spell.takes_s for each in seen for spell in each.earlier) else None,
        Text("printout.worst_ohms") if "distance" in kinds else None,
    ]
    document.paragraph(" ".join(each.render(document.lang) for each in said if each))


def _formula(curve: RelayCurve, document: Document) -> str | None:
    """None for a curve that is given by points."""
    formula, own = time_formula(curve, 2 * curve.pickup_a, "I", "M", "D", "")
    if own:
        return None
    flat = Text("printout.flat_from", multiple=curve.flat_multiple) if curve.flat_multiple < math.inf else ""
    return f"{curve.shape.name}, t = {plain_formula(formula, document.lang)}{document.words(flat)}"


def write_worst_faults(document: Document, pairs: Iterable[Pair], here: str, held: Collection[Element]) -> None:
    """A table for each backup, its tightest primary first."""
    by_backup: dict[Element, list[Pair]] = defaultdict(list)
    for pair in pairs:
        by_backup[backup_of(pair)].append(pair)
    for backup, own in by_backup.items():
        rows = [
            _row(document, pair, element_name(primary, here), settings, backup in held)
            for primary, both in by_primary(own).items()
            for settings, pair in merged(both)
        ]
        header = (
            Text("printout.primary"),
            Text("sweep.worst_fault"),
            Text("printout.primary_does"),
            literal("{backup}: {name}", backup=Text("printout.backup"), name=element_name(backup, here)),
            Text("sweep.margin"),
        )
        document.table(header, (1.75, 3.1, 2.55, 2.55, 1.15), rows, size=7.5)


def _row(document: Document, pair: Pair, name: Text, settings: tuple[Which, ...], is_held: bool) -> Sequence[object]:
    assert pair.fault
    unissued = Text("printout.not_issued") if is_held and settings == ("proposed",) else ""
    margin = literal("{margin} {sign}", margin=margin_words(pair), sign="✓" if pair.ok else "✗")
    needs = Text("printout.needs", required=round(pair.required_s, 3)) if pair.required_s is not None else ""
    return (
        [document.bold(name), "\n", SETTINGS_LABELS[settings], unissued],
        _capital(document.words(pair.fault.words)),
        _act(pair.fault.downstream),
        _act(pair.fault.upstream),
        [document.bold(margin, None if pair.ok else "fail"), "\n", needs],
    )


def _capital(words: str) -> str:
    return words[:1].upper() + words[1:]


def _act(seen: Seen) -> list[object]:
    earlier = [literal(" ({spells})", spells=earlier_words(seen))] if seen.earlier else []
    return [brief_words(seen), *earlier, *(["\n", seen.setting] if seen.setting else [])]


def write_clearances(document: Document, found: Sequence[Clearance]) -> None:
    rows: list[Sequence[object]] = []
    for each in found:
        case = [document.bold(_capital(document.words(KIND_WORDS[each.kind]))), "\n", SETTINGS_LABELS[each.settings]]
        steps: list[object] = []
        for one in each.openings:
            name = element_name(Element(one.substation, one.device, one.seen.element), "")
            end = Text("sweep.end", branch=one.branch, bus=one.bus)
            opens = Text("printout.opens") if one.is_primary else Text("printout.backup_opens")
            head = opens(time=round(one.opens_s, 3), end=end)
            steps += ["\n"] * bool(steps) + [document.bold(head, None if one.is_primary else "fail")]
            steps += [" ", name, ", ", *(" · " if part == "\n" else part for part in _act(one.seen))]
        ending = ending_words(each)
        rows.append((case, steps, document.bold(ending, "fail") if each.cleared_s is None else ending))
    header = (Text("printout.fault"), Text("printout.who_trips"), Text("printout.result"))
    document.table(header, (2.1, 6.3, 2.3), rows, size=7.5)
