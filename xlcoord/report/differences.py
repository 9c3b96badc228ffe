"""What changed between two sets of results, each a list of the JSON's studies."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PureWindowsPath
from typing import Any, Literal, NamedTuple

from xlcoord.core.text import name_key

Studies = Sequence[Mapping[str, Any]]
Kind = Literal["input", "result", "finding", "row"]
_NAMING = ("substation", "name", "bus", "curve", "model", "circuit", "scenario", "element", "protected_by")


class Change(NamedTuple):
    substation: str
    name: str
    field: str
    old: Any
    new: Any
    element: str | None
    table: str
    kind: Kind


class _Entry(NamedTuple):
    study: str
    table: str
    substation: str
    name: str
    element: str | None
    inputs: Mapping[str, Any]
    device: Mapping[str, Any] | None

    @property
    def key(self) -> tuple[Any, ...]:
        # A device is the same one when it moves to another model's sheet.
        return "device" if self.device else self.table, name_key(self.substation), name_key(self.name), self.element


def _entries(studies: Studies) -> Iterator[_Entry]:
    for study in studies:
        stem = PureWindowsPath(study["source"]).stem
        for device in study["devices"]:
            yield _Entry(
                stem, device["table"], device["substation"], device["name"], device["element"], device["inputs"], device
            )
        for table, rows in study["inputs"].items():
            for row in rows:
                name = " ".join(
                    str(row[key]) for key in _NAMING[1:] if key in row and not (key == "bus" and "name" in row)
                )
                yield _Entry(stem, table, row.get("substation", ""), name or table, None, row, None)


def _keyed(old: Studies, new: Studies) -> list[dict[Any, _Entry]]:
    """Where studies share a name for something, the study's own name tells them apart, and then the order."""
    sides = [list(_entries(studies)) for studies in (old, new)]
    shared = {
        key
        for side in sides
        for key, count in Counter(key for key, _ in {(e.key, e.study) for e in side}).items()
        if count > 1
    }
    keyed = []
    for side in sides:
        seen: Counter[Any] = Counter()
        entries = {}
        for entry in side:
            key = (entry.key, entry.study if entry.key in shared else "")
            seen[key] += 1
            entries[key, seen[key]] = entry
        keyed.append(entries)
    return keyed


def matched_devices(old: Studies, new: Studies) -> Iterator[tuple[Mapping[str, Any], Mapping[str, Any]]]:
    """Each device as it was and as it is; empty on a side that lacks it."""
    before, after = ({key: each.device for key, each in side.items() if each.device} for side in _keyed(old, new))
    return ((before.get(key, {}), after.get(key, {})) for key in after | before)


def changes_between(old: Studies, new: Studies) -> list[Change]:
    before, after = _keyed(old, new)
    changes = []
    for key in after | before:
        was, now = before.get(key), after.get(key)
        entry = now or before[key]
        row: tuple[Any, str, Any, Any] = ("row", "row", was and was.table, now and now.table)
        differences = _differences(was, now) if was and now else [row]
        changes += [
            Change(entry.substation, entry.name, field, a, b, entry.element, entry.table, kind)
            for kind, field, a, b in differences
        ]
    return changes


def _differences(was: _Entry, now: _Entry) -> list[tuple[Any, str, Any, Any]]:
    groups: list[tuple[Kind, Mapping[str, Any], Mapping[str, Any]]] = [("input", was.inputs, now.inputs)]
    found: list[tuple[Any, str, Any, Any]] = []
    if was.device and now.device:
        first, second = (
            {"model": each["model"], "status": each["status"], **each["values"]} for each in (was.device, now.device)
        )
        groups.append(("result", first, second))
        went, came = (
            {finding["code"] for finding in each["findings"]} - {"assumed"} for each in (was.device, now.device)
        )
        found += [("finding", "finding", code, None) for code in sorted(went - came)]
        found += [("finding", "finding", None, code) for code in sorted(came - went)]
    moved = [
        (kind, field, a.get(field), b.get(field))
        for kind, a, b in groups
        for field in {**a, **b}
        if not _same(field, a.get(field), b.get(field))
    ]
    return [*moved, *found]


def _same(field: str, first: Any, second: Any) -> bool:
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9)
    if field in _NAMING and isinstance(first, str) and isinstance(second, str):
        return name_key(first) == name_key(second)
    return bool(first == second)
