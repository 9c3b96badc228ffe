"""The public surface as a list of lines, found by using it. It imports only what every release has.

At a release, `python tests/public_surface.py tests/data/format-N` freezes that release's list.
"""

import inspect
import json
import re
import sys
import tempfile
from pathlib import Path

from typer.main import get_command
from typer.testing import CliRunner

import xlcoord
from xlcoord.cli import app

FROZEN = "public-surface.txt"
_KINDS = {bool: "flag", int: "number", float: "number", str: "text"}


def shapes(value, path):
    """The path of each key in some JSON, and again with the kind of its value unless that is null."""
    yield path
    if isinstance(value, dict):
        path += f"<{value['table']}>" if "table" in value and "values" in value else ""
        for key, each in value.items():
            yield from shapes(each, f"{path}.{key}")
    elif isinstance(value, list):
        for each in value:
            yield from shapes(each, f"{path}[]")
    elif value is not None:
        yield f"{path}: {_KINDS[type(value)]}"


def parameters(function, name):
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        default = "" if each.default is each.empty else f"={each.default!r}"
        yield f"{name}({each.name}{default}) {'by name' if each.kind is each.KEYWORD_ONLY else place}"
    required = [each for each in inspect.signature(function).parameters.values() if each.default is each.empty]
    yield f"{name} needs {len(required)}"


def python_names():
    for name in xlcoord.__all__:
        yield from parameters(getattr(xlcoord, name), f"xlcoord.{name}")
    yield from shapes(xlcoord.__version__, "xlcoord.__version__")
    curve = xlcoord.fit_curve([1, 2, 3, 4], [10, 19, 25, 28])
    for name, value in inspect.getmembers(curve):
        if not name.startswith("_"):
            yield from parameters(value, f"curve.{name}") if callable(value) else [f"curve.{name}"]


def command_line():
    program = get_command(app)
    for name, command in {"": program, **program.commands}.items():
        yield f"xlcoord {name} needs {sum(each.required for each in command.params)}"
        for place, each in enumerate(command.params):
            if each.param_type_name != "option":
                yield f"xlcoord {name} argument {place} takes {'any' if each.nargs < 0 else each.nargs}"
                continue
            for flag in each.opts:
                yield f"xlcoord {name} {flag} {'flag' if each.is_flag else f'default {each.default}'}"
        told = CliRunner().invoke(app, [*name.split(), "--help"]).stdout
        for flag, choices in re.findall(r"(--\w+) \W?(\w+(?:\|\w+)+)", told):
            yield from (f"xlcoord {name} {flag} {choice}" for choice in choices.split("|"))


def outputs(study, folder):
    def printed(*arguments):
        return json.loads(CliRunner().invoke(app, [*map(str, arguments), "--json"], catch_exceptions=False).stdout)

    out, levels, points = folder / "out", folder / "levels.csv", folder / "Curves.csv"
    levels.write_text("substation,fault_3ph_a\nNowhere,9000\n")
    points.write_text("curve,current_a,voltage_v\nA,0.01,166\nA,0.02,271\nA,0.05,410\nA,0.1,450\nA,1,500\nB,x,1\n")
    yield from shapes(printed("recalc", study, "--out", out, "--plots", "none", "--faults", levels), "recalc")
    yield from (f"recalc writes {path.name}" for path in out.iterdir())
    yield from shapes(printed("diff", out, points), "diff")
    yield from shapes(printed("fit", points, "--out", folder), "fit")
    result = xlcoord.calculate(study)
    yield from (f"calculate.{key}" for key in result)
    for device in result["devices"]:  # the rest is as in `recalc`
        yield from shapes(device["steps"], "calculate.devices[].steps")


def public_surface(samples, folder):
    return {*python_names(), *command_line(), *outputs(samples / "study-en.xlsx", folder)}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        found = public_surface(Path(sys.argv[1]), Path(scratch))
    lines = sorted(found - {line.split(": ")[0] for line in found if ": " in line})
    Path(sys.argv[1], FROZEN).write_text("\n".join(lines) + "\n", encoding="utf-8")
