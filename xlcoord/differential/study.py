"""Review every bus zone of a study."""

from collections.abc import Iterator

from xlcoord.core.results import Device, Finding
from xlcoord.core.study import BadInput, InputError, Review, Row, depends_on, may_be_incomplete
from xlcoord.core.text import Text, name_key, nearest, suggestion
from xlcoord.curves.library import CurveLibrary
from xlcoord.differential.loop import inherit, require_loop_inputs
from xlcoord.differential.zone import MODELS, review_zone

CRITERIA = ("bus_method", "sel587z_factor")
_SAME_AS_OLD = 0.002
ZoneKey = tuple[str, str]


def zone_key(row: Row) -> ZoneKey:
    return name_key(row.text("substation")), name_key(row.text("bus"))


def review_zones(review: Review, curves: CurveLibrary) -> None:
    study = review.study
    circuits = _circuits_by_zone(review)
    blocked = study.bad_input(CRITERIA, ["Circuits"])
    for model in MODELS:
        first_rows: dict[ZoneKey, Row] = {}
        for row in study.rows(model):
            key = zone_key(row)
            device = Device(row.text("substation"), row.text("bus"), model)
            if not review.problems_of(row):
                outcome = blocked or review.missing.get(row) or _review_row(review, row, circuits.get(key, []), curves)
                if isinstance(outcome, Device):
                    device = outcome
                elif outcome:
                    device.findings.append(depends_on(outcome))
            if (first := first_rows.setdefault(key, row)) is not row and any(key):
                message = Text("The same zone is also in {place}.", "La misma zona figura también en {place}.")
                device.findings.append(Finding("duplicate-zone", "warning", message(place=first.place)))
            review.add(row, device)


def _review_row(review: Review, row: Row, circuit_rows: list[Row], curves: CurveLibrary) -> Device | Text | None:
    """The result; or the place of bad input that it depends on; or None if the row itself is at fault."""
    circuits = []
    for circuit_row in circuit_rows:
        if circuit_row.record is not None:
            circuits.append(inherit(review.record(circuit_row), review.record(row)))
            try:
                require_loop_inputs(circuits[-1])
            except InputError as error:
                review.reject(circuit_row, error)
    if bad := next((each for each in circuit_rows if review.problems_of(each)), None):
        return bad.place
    try:
        device = review_zone(row.layout.table, review.record(row), circuits, curves, review.study.settings)
        device.findings += _compare_with_old_tool(row, device)
        if _is_unstable(device) and row in review.alternatives:
            _note_stable_scenarios(review, row, circuit_rows, curves, device)
        return device
    except BadInput as error:
        return error.place
    except InputError as error:
        review.reject(row, error)
        return None


def _compare_with_old_tool(row: Row, device: Device) -> Iterator[Finding]:
    for symbol, key, old in row.old_results:
        is_secondary = key == "secondary_fault_a"
        new = (
            1000 * (device.number("fault_ka") or 0) / row.record.ct_ratio.turns if is_secondary else device.number(key)
        )
        if new is not None and abs(new - old) > _SAME_AS_OLD * abs(old):
            message = Text(
                "The old tool's {symbol} is {old}; its own inputs give {new}.",
                "El {symbol} de la herramienta anterior es {old}; sus propios datos dan {new}.",
            )
            yield Finding("legacy-difference", "warning", message(symbol=symbol.capitalize(), old=old, new=new))


def _is_unstable(device: Device) -> bool:
    return any(finding.code == "unstable" for finding in device.findings)


def _note_stable_scenarios(
    review: Review, row: Row, circuit_rows: list[Row], curves: CurveLibrary, device: Device
) -> None:
    stable = []
    for scenario, faults in review.alternatives[row].items():
        zone = review.record(row).model_copy(update=faults | {"fault_min_a": None})
        circuits = [inherit(review.record(each), zone) for each in circuit_rows]
        if not _is_unstable(review_zone(row.layout.table, zone, circuits, curves, review.study.settings)):
            stable.append(scenario)
    if stable:
        message = Text(
            "The setting in service is stable in these scenarios: {names}.",
            "El ajuste en servicio es estable en estos escenarios: {names}.",
        )
        device.findings.append(Finding("stable-in-scenario", "note", message(names=stable)))


def _circuits_by_zone(review: Review) -> dict[ZoneKey, list[Row]]:
    keys = {row: zone_key(row) for row in review.study.rows(*MODELS)}
    zones = {key: row for row, key in keys.items()}
    grouped: dict[ZoneKey, list[Row]] = {}
    strays: dict[ZoneKey, Row] = {}
    for row in review.study.rows("Circuits"):
        key = zone_key(row)
        if key in zones:
            grouped.setdefault(key, []).append(row)
            continue
        for zone in zones:  # with its bus unread, the circuit may belong to any zone of its substation
            if zone[0] == key[0] and "bus" in row.unread:
                grouped.setdefault(zone, []).append(row)
        strays.setdefault(key, row)
        if row.record is not None:
            name = _zone_name(row)
            message = Text(
                "no relay sheet has the zone “{name}”. Correct the substation or bus.{hint}",
                "ninguna hoja de relés tiene la zona «{name}». Corrija la subestación o la barra.{hint}",
                name=name,
                hint=suggestion(name, map(_zone_name, zones.values())),
            )
            review.reject(row, InputError(("bus", message)))
    for row in strays.values():
        _warn_of_stray(review, row, keys, grouped)
    return grouped


def _zone_name(row: Row) -> str:
    return f"{row.text('substation')} {row.text('bus')}"


def _warn_of_stray(review: Review, circuit: Row, zones: dict[Row, ZoneKey], grouped: dict[ZoneKey, list[Row]]) -> None:
    """A circuit of no known zone may be the worst of one that it half names."""
    substation, bus = zone_key(circuit)
    meant = nearest(substation, (key[0] for key in zones.values() if key[1] == bus))
    unknown = all(key[0] != substation for key in zones.values())
    for row, key in zones.items():
        likely = key[0] == substation or key == (meant, bus) or (unknown and key[1] == bus and key in grouped)
        if likely and circuit not in grouped.get(key, ()):
            review.remark(row, may_be_incomplete(circuit.place))
