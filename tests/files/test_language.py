"""A Spanish user meets no English."""

import re

import pytest
from support import CURUPAO, run, write_xlsx
from typer.main import get_command

from xlcoord.cli import app
from xlcoord.commands.new import EXAMPLES, one_study, translated

ENGLISH = re.compile(
    r"(?<![-\w])(the|and|of|for|is|not|this|to|with|usage|options?|commands?|missing|invalid|default|required|try"
    r"|such|file|folder|directory|denied|show|help|path|value)(?![-\w])",
    re.I,
)


@pytest.fixture
def spanish(monkeypatch, tmp_path):
    monkeypatch.setenv("LANG", "es_VE.UTF-8")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("command", ["", *get_command(app).commands])
def test_help(command):
    english, spanish = (run(*command.split(), "--help", "--lang", lang) for lang in ("en", "es"))
    assert english.exit_code == spanish.exit_code == 0
    assert "Usage" in english.output and "Uso" in spanish.output and not ENGLISH.findall(spanish.output)


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("", "Órdenes"),
        ("recalk", "«recalc»"),
        ("recalc", "Falta RUTA"),
        ("recalc a --pfd", "«--pdf»"),
        ("recalc a --pdf=1", "ningún valor"),
        ("recalc a --jobs 0", "de 1 en adelante"),
        ("recalc a --plots", "auto|all|none"),
        ("recalc a --lang fr", "en|es"),
        ("new mi libro.xlsx", "comillas"),
        ("recalc nada.xlsx", "Revise la ruta"),
        ("diff a b", "Revise la ruta"),
        (f"recalc {'a' * 300}", "otro nombre"),
        ("fit a.csv", "Revise la ruta"),
        ("rebind a.xlsm", "Revise la ruta"),
        ("new a.xlsx --from b.xlsx", "Revise la ruta"),
    ],
)
def test_mistakes_follow_the_system(spanish, typed, said):
    result = run(*typed.split())
    assert result.exit_code == 2 and said in result.output and not ENGLISH.findall(result.output)


def test_the_flag_outranks_the_study_which_outranks_the_system(spanish, tmp_path):
    silent = write_xlsx(tmp_path / "a.xlsx", PVD11=[CURUPAO])
    english = write_xlsx(tmp_path / "b.xlsx", PVD11=[CURUPAO], Study=[["language", "en"]])
    runs = [("recalc", silent), ("recalc", english), ("--lang", "es", "recalc", english)]
    assert ["Los resultados" in run(*each).output for each in runs] == [True, False, True]
    assert ["No differences" in run("diff", each, each).output for each in (silent, english)] == [False, True]


def test_cures_and_differences_name_columns_and_tables_in_spanish(spanish, tmp_path):
    old = write_xlsx(tmp_path / "a.xlsx", PVD11=[CURUPAO], Study=[["margin_s", 0.3]])
    new = write_xlsx(tmp_path / "b.xlsx", Relés=[{"Nombre": "F", "Carga": 90}], Study=[["margin_s", 0.4]])
    said = run("diff", old, new).output
    assert "titulada «Curva»" in said and "+ Relés" in said and not re.search("Study|margin_s|Relays", said)


def notes_of(study):
    own = (words for row in study.rows(*study.tables) for pair in row.extras.items() for words in pair)
    return {study.settings.notes, *own} - {""}


@pytest.mark.parametrize("example", sorted(EXAMPLES.iterdir()), ids=lambda path: path.name)
def test_every_note_of_the_examples_is_translated(example):
    """If this fails, mend xlcoord/locale/es/examples.po."""
    english = notes_of(one_study(example))
    assert english and english & notes_of(translated(one_study(example), "es")) == set()
