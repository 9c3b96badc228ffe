import ast
import string

import pytest
from support import ROOT

import xlcoord

SOURCE = sorted((ROOT / "xlcoord").rglob("*.py"))
ENGINE = ("core", "curves", "differential", "overcurrent", "network", "distance", "engine.py")
OUTSIDE = ("xlcoord.workbook", "xlcoord.report", "xlcoord.excel", "xlcoord.commands", "xlcoord.cli", "xlcoord.api")
OUTSIDE += (
    "openpyxl",
    "xlsxwriter",
    "xlwings",
    "matplotlib",
    "typst",
    "rich",
    "typer",
    "csv",
    "json",
    "pathlib",
    "os",
    "io",
)


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def test_the_engine_neither_reads_writes_nor_draws():
    engine = [path for path in SOURCE if path.relative_to(ROOT / "xlcoord").parts[0] in ENGINE]
    assert len(engine) > 20
    for path in engine:
        for node in nodes(path):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for alias in node.names:
                    assert not f"{prefix}{alias.name}.".startswith(tuple(f"{name}." for name in OUTSIDE)), path
            assert not (isinstance(node, ast.Name) and node.id in ("open", "print")), path


def test_both_languages_of_each_phrase_have_the_same_fields():
    phrases = [
        [{field for _, field, _, _ in string.Formatter().parse(argument.value) if field} for argument in node.args]
        for path in SOURCE
        for node in nodes(path)
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", "") == "Text"
        and all(isinstance(argument, ast.Constant) for argument in node.args)
    ]
    assert len(phrases) > 200
    assert [pair for pair in phrases if pair[0] != pair[1]] == []


def test_the_public_api_is_small():
    assert xlcoord.__all__ == ["calculate", "fit_curve"]
    with pytest.raises(ValueError, match="PVD11"):
        xlcoord.calculate({"PVD111": []})
