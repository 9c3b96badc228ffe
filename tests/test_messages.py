"""The catalogs of every language hold exactly the messages that the code uses."""

import ast
import re
import string

import pytest
from babel.messages.pofile import read_po
from support import ROOT

from xlcoord.core.findings import check_name, finding_titles
from xlcoord.core.messages import LANGUAGES, catalog, domains

PACKAGE = ROOT / "xlcoord"
NODES = [node for path in PACKAGE.rglob("*.py") for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))]
STRINGS = {node.value for node in NODES if isinstance(node, ast.Constant) and isinstance(node.value, str)}
CALLS = [node for node in NODES if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Text"]


def messages(lang):
    return {key: words for domain in domains() for key, words in catalog(domain, lang).items()}


def fields(words):
    return {field for _, field, _, _ in string.Formatter().parse(words) if field}


def test_every_message_used_is_in_the_catalog_and_is_given_its_fields():
    english = messages("en")
    assert len(CALLS) > 1000
    for call in CALLS:
        if isinstance(key := call.args[0], ast.Constant):
            assert len(call.args) == 1 and key.value in english, key.value
            given = {keyword.arg for keyword in call.keywords}
            assert not given or None in given or given >= fields(english[key.value]), key.value


def test_every_message_is_used():
    titles = {title.key: code for code, title in finding_titles().items()}
    titles |= {check_name(code).key: code for code in finding_titles()}
    data = "".join(path.read_text(encoding="utf-8") for path in (PACKAGE / "catalog").rglob("*.toml"))
    unused = [
        key for key in messages("en") if (used := titles.get(key, key)) not in STRINGS and f'"{used}"' not in data
    ]
    assert unused == []


@pytest.mark.parametrize("lang", LANGUAGES[1:])
def test_each_language_has_every_message_with_the_same_fields(lang):
    english, other = messages("en"), messages(lang)
    assert english.keys() ^ other.keys() == set()
    assert [key for key in english if fields(english[key]) != fields(other[key])] == []


@pytest.mark.parametrize("lang", LANGUAGES)
def test_the_catalogs_are_standard_gettext(lang):
    for domain in domains():
        path = PACKAGE / "locale" / lang / f"{domain}.po"
        with path.open("rb") as file:
            standard = {each.id: each.string for each in read_po(file, abort_invalid=True) if each.id}
        assert standard == catalog(domain, lang)
        assert all(key.startswith(f"{domain}.") for key in standard)
        assert path.read_text(encoding="utf-8").count("\nmsgid ") == len(standard), f"{path} repeats a key"


def test_every_finding_has_a_title():
    makers = {"Finding", "Rule", "warn", "note", "find"}
    calls = [node for node in NODES if isinstance(node, ast.Call) and node.args]
    firsts = [call.args[0] for call in calls if getattr(call.func, "attr", getattr(call.func, "id", "")) in makers]
    used = {first.value for first in firsts if isinstance(first, ast.Constant)}
    assert len(used) > 50 and used - finding_titles().keys() == set()


def test_every_check_has_a_name():
    rules = [node.args[0] for node in NODES if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Rule"]
    codes = {rule.value for rule in rules if isinstance(rule, ast.Constant)} - {"nothing-checked"}
    assert len(codes) > 30 and [code for code in codes if not check_name(code).key.startswith("checks.")] == []


def test_spanish_has_one_word_for_a_check():
    assert [key for key, words in messages("es").items() if "verificaci" in words.lower()] == []


def test_spanish_has_one_word_for_each_thing():
    """It says gráfica, aviso, dictamen and equipo, and quotes with «…»."""
    for path in (ROOT / "xlcoord/locale/es").glob("*.po"):
        rivals = r"\b(?:el|los|del) gráficos?\b|advertencia|veredicto|dispositivo|[“”]"
        assert not re.findall(rivals, path.read_text(encoding="utf-8"), re.I), path.name
