"""The public JSON form of results."""

import json
from collections.abc import Iterable
from typing import Any

from xlcoord.core.results import Device, Problem
from xlcoord.core.study import Review
from xlcoord.core.text import Language
from xlcoord.workbook.tables import FORMAT


def study_json(review: Review, lang: Language) -> dict[str, Any]:
    return {
        "source": review.study.source,
        "sha256": review.study.sha256,
        "problems": [problem_json(problem, lang) for problem in review.problems],
        "notes": [problem_json(note, lang) for note in review.study.notes],
        "devices": [_device_json(device, lang) for device in review.devices],
        "pairs": [pair._asdict() for pair in review.pairs],
        "trips": [trip._asdict() for trip in review.trips],
        "faults": [],
    }


def problem_json(problem: Problem, lang: Language) -> dict[str, Any]:
    return {"sheet": problem.sheet, "cell": problem.cell, "message": problem.message.render(lang)}


def _device_json(device: Device, lang: Language) -> dict[str, Any]:
    return {
        "substation": device.substation,
        "name": device.name,
        "model": device.model,
        "element": device.element,
        "status": device.status,
        "values": device.values,
        "findings": [
            {"code": finding.code, "severity": finding.severity, "message": finding.message.render(lang)}
            for finding in device.findings
        ],
    }


def dump(content: Any) -> str:
    """ASCII only, so that no console or pipe can garble it."""
    return json.dumps(content, allow_nan=False)


def document(studies: Iterable[str]) -> str:
    """The whole file, from studies already dumped."""
    return f'{{"format": {FORMAT}, "studies": [\n' + ",\n".join(studies) + "\n]}\n"
