"""All the reports of one study."""

import os
from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

from xlcoord.core.results import Device
from xlcoord.core.rows import Row
from xlcoord.core.text import name_key
from xlcoord.report.files import file_stem
from xlcoord.report.plots.diagram import network_diagram
from xlcoord.report.plots.selection import Plot, curve_plot, distance_plots, overcurrent_plots, plots_at
from xlcoord.report.printout.document import Document, Printing
from xlcoord.report.printout.network import network_report
from xlcoord.report.printout.substation import Part, Substation
from xlcoord.report.printout.volumes import Volume, volumes_of
from xlcoord.review import Review

_MOST_THREADS = 3  # each holds a report's whole layout in memory
_NAMES_IN = {"Curves": "curve", "Models": "model"}
_RESERVED = {"fleet", "network", "con", "prn", "aux", "nul"}
_RESERVED |= {f"{port}{number}" for port in ("com", "lpt") for number in range(10)}


def study_reports(review: Review, printing: Printing) -> Iterator[tuple[str, bytes]]:
    """Each one's file name and content. Typst works outside Python's lock, so a few short ones are typeset at once."""
    pending: deque[tuple[str, Future[bytes]]] = deque()
    with ThreadPoolExecutor(threads := min(os.cpu_count() or 1, _MOST_THREADS)) as pool:
        for name, document in _documents(review, printing):
            if not (is_long := document.is_long):
                pending.append((name, pool.submit(document.pdf)))
            while len(pending) > (0 if is_long else threads):
                earlier, pdf = pending.popleft()
                yield earlier, pdf.result()
            if is_long:  # in this thread, since memory that one thread frees is not used by another
                yield name, document.pdf()
        yield from ((name, pdf.result()) for name, pdf in pending)


def _documents(review: Review, printing: Printing) -> Iterator[tuple[str, Document]]:
    lang, with_plots = printing.lang, printing.with_plots
    groups: dict[str, dict[Row, Device]] = defaultdict(dict)
    for row, device in review.by_row.items():
        groups[name_key(device.substation)][row] = device
    plots: Sequence[Plot] = []
    if with_plots:
        plots = [*overcurrent_plots(review, lang, names_faults=False), *distance_plots(review, lang)]
    network = network_diagram(review)
    drawn = network if with_plots else None
    related, taken = _related_rows(review), set(_RESERVED)
    for key, devices in groups.items():
        whole = Volume(devices, related.get(f"substation {key}", []), plots_at(key, plots))
        volumes = volumes_of(whole, network, printing.with_appendix)
        statuses = [device.status for device in devices.values()]
        for number, volume in enumerate(volumes, 1):
            rows = list(volume.devices)
            words = {name_key(value) for row in rows for value in row.values.values() if isinstance(value, str)}
            others = [*volume.others, *(row for word in sorted(words) for row in related.get(word, ()))]
            curves = [each for word, each in review.curves.items() if word in words and each.axes.y != "time_s"]
            own = [*volume.plots, *(curve_plot(each, lang) for each in curves)]
            part = Part(number, len(volumes), statuses) if len(volumes) > 1 else None
            report = Substation(review, rows, others, own, drawn, printing, part)
            yield _file_name(report.name, part, taken), report.write()
    if review.other_results:
        yield "network.pdf", network_report(review, drawn, printing)


def _file_name(substation: str, part: Part | None, taken: set[str]) -> str:
    stem = file_stem(substation) or "substation"
    if part:
        stem += f"-{part.number:0{len(str(part.volumes))}}"
    while stem.lower() in taken:
        stem += "_"
    taken.add(stem.lower())
    return f"{stem}.pdf"


def _related_rows(review: Review) -> dict[str, list[Row]]:
    """Rows that are not devices, by the substation or the name through which devices use them."""
    related = defaultdict(list)
    for table, rows in review.study.tables.items():
        name = ""
        for row in rows:
            if table in _NAMES_IN:
                name = row.text(_NAMES_IN[table]) or name
                related[name_key(name)].append(row)
            elif row not in review.by_row and "substation" in row.layout.columns and table != "Buses":
                related[f"substation {name_key(row.text('substation'))}"].append(row)
    return related
