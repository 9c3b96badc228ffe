"""The catalog's relay and recloser curves, by any of the names that engineers give them."""

import difflib
import re
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache

from xlcoord import catalog
from xlcoord.catalog.entries import Caveat, Entry, Sourced, unconfirmed
from xlcoord.core.rows import InputError
from xlcoord.core.text import Text, fold, literal
from xlcoord.curves.time_current import Formula, Points, Shape

RECLOSER = "recloser"  # the family of the standard recloser curves


class _Constants(Entry):
    a: float
    p: float
    b: float = 0.0
    c: float = 1.0
    d: float = 0.0
    e: float = 0.0
    k: float = 0.0
    fixed_s: float = 0.0
    reset_s: float | None = None
    aliases: tuple[str, ...] = ()


class _Family(Sourced):
    curves: dict[str, _Constants]
    model: str = ""
    caveat: Caveat | None = None


class _RecloserCurve(Entry):
    old_name: str
    differs_percent: int
    multiples: tuple[float, ...]
    seconds: tuple[float, ...]


class _Reclosers(Sourced):
    doubtful_from_percent: int
    curves: dict[str, _RecloserCurve]


class _Words(Sourced):
    words: dict[str, tuple[str, ...]]
    first_words: dict[str, tuple[str, ...]]


@cache
def _families() -> dict[str, _Family]:
    return catalog.read("time_curves", dict[str, _Family])


@cache
def _reclosers() -> _Reclosers:
    return catalog.read("recloser_curves", _Reclosers)


@cache
def standard_curves() -> dict[str, Shape]:
    """
    >>> round(standard_curves()["133"].at(10), 3), round(standard_curves()["IAC VI"].at(10), 3)
    (0.16, 0.165)
    """
    curves: dict[str, Shape] = {}
    for family, entry in _families().items():
        for name, constants in entry.curves.items():
            caveats = [entry.caveat.about(name)] if entry.caveat else []
            curves[name] = Formula(name, family, **dict(constants), caveats=caveats)
    for name, each in _reclosers().curves.items():
        old, doubt = each.old_name, Text("devices.copies_differ", name=name, percent=each.differs_percent)
        curves[name] = Points(
            name,
            each.multiples,
            each.seconds,
            family=RECLOSER,
            in_amperes=False,
            aliases=(f"Kyle {name}", f"Kyle {old}", *(f"{name} {old}", f"{old} {name}") * old.isalpha()),
            caveats=[unconfirmed(doubt)] * (each.differs_percent >= _reclosers().doubtful_from_percent),
        )
    return curves


def generic_model(shape: Shape) -> str:
    """The name of the generic model that has a curve; empty for a curve that only its maker's relays have."""
    return "Recloser" if shape.family == RECLOSER else _families()[shape.family].model


@cache
def _words() -> list[tuple[re.Pattern[str], dict[str, str]]]:
    entry, passes = catalog.read("curve_words", _Words), []
    for start, table in (("", entry.words), ("^", entry.first_words)):
        short = {word: letters for letters, words in table.items() for word in words}
        passes.append((re.compile(f"{start}({'|'.join(sorted(short, key=len, reverse=True))})"), short))
    return passes


@lru_cache(maxsize=1024)
def curve_key(name: str) -> str:
    """
    >>> curve_key("Curva IEC muy inversa"), curve_key("GE IAC Extremely Inverse"), curve_key("8+")
    ('iecvi', 'iacei', '8plus')
    """
    key = re.sub(r"^(?!ge)(.{2,}?)(iec|ieee|ansi)$", r"\2\1", fold(name.replace("+", "plus")))  # Spanish puts it last
    for pattern, short in _words():
        key = "".join(short[part] if index % 2 else part for index, part in enumerate(pattern.split(key)))
    return key


def by_name(curves: Iterable[Shape]) -> dict[str, Shape]:
    return {curve_key(name): curve for curve in curves for name in (*curve.aliases, curve.name)}


@cache
def _named() -> dict[str, Shape]:
    return by_name(standard_curves().values())


def is_old_name(key: str) -> bool:
    return f"kyle{key}" in _named()


def standard_curve(name: str, old_names: bool = False) -> Shape | None:
    """A recloser curve's old name, such as C, counts only where asked: on a relay it may mean another curve."""
    key = curve_key(name)
    return _named().get(key) or (_named().get(f"kyle{key}") if old_names else None)


def require_standard_curve(name: str, key: str) -> Shape:
    if (curve := standard_curve(name, old_names=True)) is None:
        hint = nearest_names(curve_key(name), {each: curve.name for each, curve in _named().items()})
        raise InputError((key, Text("devices.not_standard_curve", name=name.strip(), hint=hint)))
    return curve


def nearest_names(key: str, known: Mapping[str, str]) -> Text:
    """A sentence offering up to three names, of those `known` by their keys; empty if none is near."""
    holding = [each for each in known if len(key) > 1 and each.endswith(key)]
    near = difflib.get_close_matches(key, known, n=9, cutoff=0.5)
    names = list(dict.fromkeys(known[each] for each in (*holding, *near)))[:3]
    if len(names) < 2:
        return Text("core.did_mean", match=names[0]) if names else literal("")
    return Text("devices.nearest_known", match=names[0], others=names[1:])
