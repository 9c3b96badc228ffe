import ast
import graphlib
import re
from collections import Counter

import grimp
import pytest
from support import ROOT

import xlcoord

SOURCE = sorted((ROOT / "xlcoord").rglob("*.py"))
CALCULATING = ("core", "curves", "instruments", "differential", "overcurrent", "network", "distance", "coordination")
ENGINE = [path for path in SOURCE if path.relative_to(ROOT / "xlcoord").parts[0] in (*CALCULATING, "engine.py")]
OUTSIDE = (
    "openpyxl",
    "xlsxwriter",
    "xlwings",
    "matplotlib",
    "typst",
    "rich",
    "typer",
    "csv",
    "pathlib",
    "os",
    "io",
)


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def test_the_engine_neither_reads_writes_nor_draws():
    assert len(ENGINE) > 20
    for path in ENGINE:
        for node in nodes(path):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for alias in node.names:
                    assert not f"{prefix}{alias.name}.".startswith(tuple(f"{name}." for name in OUTSIDE)), path
            assert not (isinstance(node, ast.Name) and node.id in ("open", "print")), path


def test_no_modules_import_each_other_in_a_circle():
    """Imports inside functions and for types count too."""
    graph = grimp.build_graph("xlcoord", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) == len(graph.modules)


def test_no_folder_is_crowded():
    assert [folder for folder, count in Counter(path.parent for path in SOURCE).items() if count > 20] == []


def test_the_engine_holds_no_prose():
    sentence = re.compile(r"[^\W\d_]{2,}( [^\W\d_]{2,}){4}")
    for path in ENGINE:
        every = list(nodes(path))
        docstrings = {node.value for node in every if isinstance(node, ast.Expr)}
        strings = [node.value for node in every if isinstance(node, ast.Constant) and node not in docstrings]
        assert [each for each in strings if isinstance(each, str) and sentence.search(each)] == [], path


def test_the_public_api_is_small():
    assert xlcoord.__all__ == ["calculate", "fit_curve"]
    with pytest.raises(ValueError, match="PVD11"):
        xlcoord.calculate({"PVD111": []})
