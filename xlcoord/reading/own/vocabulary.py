"""What a heading in the trade's words means."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from functools import cache, lru_cache
from importlib.resources import files
from itertools import combinations
from typing import NamedTuple

Tags = frozenset[str]
UNITS = ("%", "xIn", "xIs", "kA", "mA", "A", "ms", "s", "cycles", "kV", "V", "Ω", "MVA", "kVA")
SIDES, ELEMENTS, STATES = ("primary", "secondary"), ("phase", "ground"), ("existing", "found", "proposed")
FAMILIES = ("IEC", "IEEE")
HERTZ = {"50Hz": 50.0, "60Hz": 60.0}
QUALIFIERS = frozenset((*UNITS, *HERTZ, *SIDES, *ELEMENTS, *STATES, *FAMILIES, "changed", "SEL", "DT", "filler"))
_OPTIONAL = ("setting", "current", "relay", "timed")
_NAMES = ("name", "feeder", "model", "kv", "current")
_TOKEN = re.compile(r"[a-z0-9]+>*|%|>+")
_PLURAL = re.compile(r"(?<=[a-z]{4})s$")
_LONGEST_PHRASE = 4


class Term(NamedTuple):
    key: str
    unit: str = ""
    side: str = ""
    element: str = ""
    state: str = ""
    family: str = ""


class _Vocabulary(NamedTuple):
    tags: dict[str, Tags]  # by phrase, without its spaces
    terms: dict[Tags, str]
    telling: dict[str, list[Tags]]


@cache
def _vocabulary() -> _Vocabulary:
    data = tomllib.loads(files(__package__).joinpath("vocabulary.toml").read_text(encoding="utf-8"))
    tags: dict[str, Tags] = defaultdict(frozenset)
    for tag, phrases in data["words"].items():
        for phrase in phrases.split(","):
            tags["".join(phrase.split())] |= {tag, "proposed"} if tag == "changed" else {tag}
    terms = {frozenset(each.split()): key for key, ways in data["terms"].items() for each in ways}
    telling = {table: [frozenset(each.split()) for each in sets] for table, sets in data["telling"].items()}
    return _Vocabulary(dict(tags), terms, telling)


def is_telling(table_key: str, keys: set[str]) -> bool:
    return any(each <= keys for each in _vocabulary().telling.get(table_key, ()))


def _tokens(words: str) -> list[str]:
    if not re.search("pick|arranque", words, re.I):  # outside brackets, American sheets write PU for pickup
        words = re.sub(r"(?<![(\[A-Za-z])PU\b", "pickup", words)
    plain = unicodedata.normalize("NFKD", words).casefold().replace("≫", ">>")
    plain = re.sub(r"[×*]|(?<=>)\s*/(?=\s*i[ns]\b)", " x ", re.sub("[\u0300-\u036f]", "", plain))
    return _TOKEN.findall(re.sub("[φϕø]", "ph", plain).replace("ω", " ohm "))


@lru_cache(maxsize=4096)
def _run_together(token: str) -> Tags | None:
    """The tags of words written as one, such as CTprimary. Single letters would make words of anything."""
    known = _vocabulary().tags
    if token in known and len(token) > 1:
        return known[token]
    for size in range(min(len(token) - 2, 25), 1, -1):
        if token[:size] in known and (rest := _run_together(token[size:])):
            return known[token[:size]] | rest
    return None


@lru_cache(maxsize=8192)
def tags_of(words: str) -> tuple[Tags, bool]:
    """The tags of the known words, and whether all are known."""
    tokens, known = _tokens(words[:200]), _vocabulary().tags
    tags: Tags = frozenset()
    is_known = True
    while tokens:
        size = next((n for n in range(_LONGEST_PHRASE, 1, -1) if "".join(tokens[:n]) in known), 1)
        found = known.get("".join(tokens[:size])) or _run_together(tokens[0][:60])
        found = found or known.get(_PLURAL.sub("", tokens[0]))
        tags, is_known, tokens = tags | (found or frozenset()), is_known and bool(found), tokens[size:]
    return tags, is_known


def one_of(tags: Tags, options: tuple[str, ...]) -> str:
    found = [each for each in options if each in tags]
    return found[0] if len(found) == 1 else ""


def unit_of(tags: Tags) -> str | None:
    """Empty with none, and None with two that differ."""
    units = [each for each in UNITS if each in tags]
    return None if len(units) > 1 else "".join(units)


def _term(tags: Tags) -> Term | None:
    terms, core = _vocabulary().terms, tags - QUALIFIERS
    element, unit = one_of(tags, ELEMENTS), unit_of(tags)
    if element and "fault" in core and core & {"pickup", "plug", "tap", "dial", "curve", "instant", "setting", "ct"}:
        core -= {"fault"}  # “earth fault” names the element
    if core == {"setting"} and (element or unit in ("A", "%", "xIn")):
        core |= {"current"}
    if (core == {"setting"} and unit == "V") or (not core and unit == "kV" and not tags.isdisjoint(SIDES)):
        core |= {"voltage"}
    if core == {"rating"} and unit in ("MVA", "kVA"):
        core |= {"power"}
    if "ct" in core and unit == "Ω":  # RTC is a CT's ratio, but in ohms its resistance
        core = core - {"ratio"} | {"resistance"}
    if core & {"timed", "instant", "third"}:  # its cells tell a stage's switch from its setting
        core -= {"switch"}
    fewer = (core.difference(dropped) for size in range(1, 5) for dropped in combinations(_OPTIONAL, size))
    key = terms.get(core) or next((terms[each] for each in fewer if terms.get(each, "name") not in _NAMES), None)
    if key is None or unit is None or tags.issuperset(ELEMENTS):
        return None
    return Term(
        key, unit or "A" * ("SEL" in tags), one_of(tags, SIDES), element, one_of(tags, STATES), one_of(tags, FAMILIES)
    )


@lru_cache(maxsize=8192)
def term_of(heading: str) -> Term | None:
    """
    >>> term_of("E/F plug setting (%)")[:4], term_of("PhasePickupPrimary_A")[:4], term_of("Icc máx. (kA)")[:2]
    (('plug', '%', '', 'ground'), ('pickup', 'A', 'primary', 'phase'), ('fault_max_a', 'kA'))
    >>> term_of("Time at maximum fault"), term_of("Baseline TMS")
    (None, None)
    """
    tags, is_known = tags_of(heading)
    return _term(tags) if is_known else None


def element_in(cell: str) -> str:
    """The element that a cell names, if that is all it does.

    >>> [element_in(each) for each in ("50/51", "50/51N", "Earth fault", "O/C", "50", "Phase 2")]
    ['phase', 'ground', 'ground', 'phase', '', '']
    """
    tags, is_known = tags_of(re.sub(r"(?i)50\s*/\s*(?=51)|\bo/?c\b|overcurrent|sobrecorriente", "51 ", cell))
    return _element_of(tags, "timed", "pickup") if is_known else ""


def instantaneous_in(cell: str) -> str:
    """The element whose instantaneous stage a cell names, if that is all it does.

    >>> [instantaneous_in(each) for each in ("50", "Io>>", "Instantáneo de fase", "50/51", "Phase")]
    ['phase', 'ground', 'phase', '', '']
    """
    tags, is_known = tags_of(cell)
    return _element_of(tags, "instant") if is_known and "instant" in tags and not element_in(cell) else ""


def third_stage_in(cell: str) -> str:
    """The element whose third stage a cell names, if that is all it does."""
    tags, is_known = tags_of(cell)
    return _element_of(tags, "third") if is_known and "third" in tags else ""


def _element_of(tags: Tags, *stage: str) -> str:
    if not tags <= {*ELEMENTS, *stage, "fault", "filler"} or tags.issuperset(ELEMENTS):
        return ""
    return one_of(tags, ELEMENTS) or "phase" * (not tags.isdisjoint(stage))


def element_named(title: str) -> str:
    """The one element that a title or a sheet's name speaks of, if it does.

    >>> [element_named(each) for each in ("Table 2: earth fault relays", "Tierra", "Tierra Blanca", "OC & EF settings")]
    ['ground', 'ground', '', '']
    """
    tags, is_known = tags_of(re.sub(r"\b\d{4}\b", "", title))
    is_joint = re.search(r"(?i)[&+]|\b(and|y|e)\s|o/?c\W+e/?f", title)
    return one_of(tags, ELEMENTS) if (is_known or tags & {"fault", "timed"}) and not is_joint else ""


@lru_cache(maxsize=4096)
def state_in(words: str) -> str:
    """The state of the settings that a cell, a title or a sheet's name gives, if that is all it does.

    >>> [state_in(each) for each in ("As left", "Tabla 7. Ajustes propuestos 2026", "New Town", "Present / new")]
    ['existing', 'proposed', '', '']
    """
    tags, is_known = tags_of(re.sub(r"(?i)^\W*(table|tabla|cuadro)\W*[\d.]*|\b\d{4}\b", "", words))
    return one_of(tags, STATES) if is_known and tags - QUALIFIERS <= {"setting", "relay", "timed", "fault"} else ""


def likely_term(heading: str) -> Term | None:
    """What a heading would mean without the words that are not known.

    >>> likely_term("BaselineTMS").key, likely_term("Pickup (× load)").key
    ('existing_dial', 'pickup')
    """
    tags = tags_of(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading))[0]
    if re.search(r"(?i)\bi\w*>>", heading) and "third" not in tags:
        tags |= {"instant"}
    term = _term(tags) or _term(tags & {"instant", "pickup", "plug", "dial", *ELEMENTS})
    return None if term and term.key in _NAMES else term
