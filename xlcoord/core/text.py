"""Words and numbers in the reader's language."""

import difflib
import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from typing import NamedTuple

from xlcoord.core.messages import LANGUAGES as LANGUAGES
from xlcoord.core.messages import Language as Language
from xlcoord.core.messages import template

BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:k?[AV]|[Ωs%°])(?!\w))")  # a space at which no line should break


class Punctuation(NamedTuple):
    decimal: str
    separator: str  # between the items of a list


@cache
def punctuation(lang: Language) -> Punctuation:
    return Punctuation(template("core.decimal_mark", lang), template("core.list_separator", lang))


@lru_cache(maxsize=4096)
def format_number(value: float, lang: Language = "en", digits: int = 4) -> str:
    """Significant digits with no exponent and no thousands mark, which languages read differently.

    >>> format_number(28508.4), format_number(0.011689, "es"), format_number(190.0)
    ('28508', '0,01169', '190')
    """
    if value == 0 or not math.isfinite(value):
        return "0" if value == 0 else "∞"
    written = f"{value:.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"
    if "." in written:
        written = written.rstrip("0").rstrip(".")
    return written.replace(".", punctuation(lang).decimal)


class Text:
    """A message, by its catalog key. Values fill its {fields} when shown, so users' text is never a template."""

    __slots__ = ("_rendered", "key", "values")

    def __init__(self, key: str, /, **values: object) -> None:
        self.key, self.values = key, values
        self._rendered = ("", "")

    def __call__(self, **values: object) -> "Text":
        return type(self)(self.key, **values)

    def _template(self, lang: Language) -> str:
        return template(self.key, lang)

    def render(self, lang: Language = "en") -> str:
        if self._rendered[0] != lang:  # a finding is shown in the JSON, its sheet and two work lists
            words = self._template(lang)
            if self.values:
                words = words.format_map({name: show(value, lang) for name, value in self.values.items()})
            self._rendered = (lang, words)
        return self._rendered[1]

    @property
    def spellings(self) -> list[str]:
        """As it reads in each language, for knowing it when it is typed."""
        return [self.render(lang) for lang in LANGUAGES]

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"Text({self.render()!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and self.key == other.key and self.values == other.values

    def __hash__(self) -> int:
        return hash(self.key)


class _Literal(Text):
    __slots__ = ()

    def _template(self, lang: Language) -> str:
        return self.key


def literal(words: str, /, **values: object) -> Text:
    """What is the same in every language: a name, a symbol, or {fields} with punctuation and units between them."""
    return _Literal(words, **values)


def by_language(words: Callable[[Language], str]) -> Text:
    """Words that a function puts together for each language."""
    return _Literal("{words}", words=_ByLanguage(words))


class _ByLanguage(NamedTuple):
    words: Callable[[Language], str]


def show(value: object, lang: Language, digits: int = 4) -> str:
    """Any value as it reads in a sentence."""
    if type(value) is str:
        return value
    if isinstance(value, float):
        return format_number(value, lang, digits)
    if isinstance(value, Text):
        return value.render(lang)
    if isinstance(value, _ByLanguage):
        return value.words(lang)
    if isinstance(value, list | tuple):
        return f"{punctuation(lang).separator} ".join(show(item, lang, digits) for item in value)
    return str(value)


def first_few(names: list[str], most: int) -> list[str]:
    """
    >>> first_few(["A", "B", "C"], 2), first_few(["A", "B"], 2)
    (['A', 'B', '…'], ['A', 'B'])
    """
    return [*names[:most], "…"] if len(names) > most else names


@lru_cache(maxsize=8192)
def fold(words: str) -> str:
    """A name without case, accents, spacing or punctuation.

    >>> fold(" Resistencia del TC (Ω) ")
    'resistenciadeltcohm'
    """
    plain = unicodedata.normalize("NFKD", words).casefold().replace("ω", "ohm")
    return "".join(letter for letter in plain if letter.isalnum())


@lru_cache(maxsize=65536)
def name_key(name: str) -> str:
    """A name without case, accents or extra spaces. Punctuation stays: bus 1-2 is not bus 12.

    >>> name_key(" BOYACÁ  1 – 2")
    'boyaca 1-2'
    """
    plain = name
    if not name.isascii():
        plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    parts = plain.casefold().replace("–", "-").replace("—", "-").split("-")
    return "-".join(" ".join(part.split()) for part in parts)


def nearest(word: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    """The known word that `word` is most likely a misspelling of."""
    by_fold = {fold(candidate): candidate for candidate in known}
    matches = difflib.get_close_matches(fold(word), by_fold, n=1, cutoff=cutoff)
    return by_fold[matches[0]] if matches else None


def suggestion(word: str, known: Iterable[str]) -> Text:
    """A sentence offering the nearest known word, to append to a message; empty if none is near."""
    match = nearest(word, known)
    return Text("core.did_mean", match=match) if match else literal("")
