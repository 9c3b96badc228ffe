"""The public JSON form of results."""

import json
import math
from collections.abc import Iterable
from typing import Any

from pydantic_core import PydanticSerializationError, to_json

from xlcoord.core.results import Device, Pair, Problem
from xlcoord.core.rows import Row
from xlcoord.core.text import Language
from xlcoord.core.version import __version__
from xlcoord.review import Review
from xlcoord.tables.bus import ZONE_TABLES
from xlcoord.tables.result_cells import not_made_text

RESULTS_FILE = "results.json"
JSON_FORMAT = 1  # rises only if a key changes its meaning or goes; added keys leave it alone
_ZONES = {table.key for table in ZONE_TABLES}  # with no working, they drop the checks that they pass


def study_json(review: Review, lang: Language) -> dict[str, Any]:
    study = _study_json(review, lang)
    return study | {"devices": list(study["devices"])}


def study_bytes(review: Review, lang: Language) -> bytes:
    """Each device is dumped as it is made, which spares holding them all."""
    try:
        return _dumped(_study_json(review, lang))
    except PydanticSerializationError:
        return dump(study_json(review, lang)).encode()


def _study_json(review: Review, lang: Language) -> dict[str, Any]:
    return {
        "source": review.study.source,
        "sha256": review.study.sha256,
        "version": __version__,
        "problems": [problem_json(problem, lang) for problem in review.problems],
        "notes": [problem_json(note, lang) for note in review.notes],
        "devices": (_device_json(review, row, device, lang) for row, device in review.by_row.items()),
        "pairs": [_pair_json(pair, lang) for pair in review.pairs],
        "trips": [trip._asdict() for trip in review.trips],
        "faults": review.faults,
        "fault_points": review.fault_points,
        "inputs": {
            "Study": [{key: value for key, value in review.study.settings if key != "language"}],
            **{
                table: [_inputs_json(review, row) for row in rows]
                for table, rows in review.study.tables.items()
                if rows and rows[0] not in review.by_row and table != "ImportReport"
            },
        },
    }


def _pair_json(pair: Pair, lang: Language) -> dict[str, Any]:
    if (fault := pair.fault) is None:
        return pair._asdict()
    seen = {"downstream": fault.downstream.figures(), "upstream": fault.upstream.figures()}
    return pair._asdict() | {"fault": fault._asdict() | seen | {"words": fault.words.render(lang)}}


def problem_json(problem: Problem, lang: Language) -> dict[str, Any]:
    return {"sheet": problem.sheet, "cell": problem.cell, "message": problem.message.render(lang)}


def _inputs_json(review: Review, row: Row) -> dict[str, Any]:
    """The values used: those typed, with any fault levels supplied in their place."""
    values = row.values | row.unread | review.ledger.supplied.get(row, {})
    return {
        key: value if type(value) is str or (type(value) is float and math.isfinite(value)) else _plain(value)
        for key, value in values.items()
    }


def _plain(value: Any) -> Any:
    if type(value) is str or (isinstance(value, (int, float)) and abs(value) < math.inf):
        return value
    return list(map(_plain, value)) if type(value) is tuple else str(value)


def _checks_json(device: Device) -> list[dict[str, Any]]:
    return [
        {
            "code": check.rule.code,
            "settings": which,
            "subject": check.subject,
            "outcome": check.outcome,
            "value": check.value,
            "limit": check.limit,
            "unit": check.unit,
        }
        for which, checks in device.checks.items()
        for check in checks
        if check.outcome != "not-made"
    ]


def _device_json(review: Review, row: Row, device: Device, lang: Language) -> dict[str, Any]:
    has_every_check = review.ledger.keeps_working or row.layout.table not in _ZONES
    return {
        "substation": device.substation,
        "name": device.name,
        "model": device.model,
        "element": device.element,
        "status": device.status,
        "existing_status": device.status_of("existing"),
        "proposed_status": device.status_of("proposed"),
        "setting_sheet": device.gets_sheet,
        "not_checked": [
            {
                "code": check.rule.code,
                "settings": settings,
                "needs": list(check.needs),
                "message": not_made_text(row, check).render(lang),
            }
            for check, settings in device.not_checked.items()
        ],
        "checks": _checks_json(device) if has_every_check else None,
        "table": row.layout.table,
        "inputs": _inputs_json(review, row),
        "values": device.values,
        "findings": [
            {
                "code": finding.code,
                "severity": finding.severity,
                "message": finding.words.render(lang),
                "settings": list(finding.settings),
                "accepted": finding.accepted is not None,
            }
            for finding in device.findings
        ],
    }


def _dumped(content: Any) -> bytes:
    return to_json(content, ensure_ascii=True, inf_nan_mode="null")  # three times as fast as `json`


def dump(content: Any) -> str:
    """ASCII only, so that no console or pipe can garble it. A figure that is not finite is null."""
    try:
        return _dumped(content).decode()
    except PydanticSerializationError:  # a file name that is not valid Unicode
        return json.dumps(json.loads(json.dumps(content), parse_constant=lambda _: None))


def document(studies: Iterable[bytes], **more: object) -> bytes:
    """The whole file, from studies already dumped."""
    listed = "".join(f'"{key}": {dump(value)}, ' for key, value in more.items() if value is not None)
    heading = f'{{"format": {JSON_FORMAT}, {listed}"studies": [\n'
    return b"".join([heading.encode(), b",\n".join(studies), b"\n]}\n"])
