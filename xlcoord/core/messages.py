"""The catalogs of messages: `locale/LANGUAGE/DOMAIN.po`, in gettext's format, with a key as each msgid."""

import json
import re
from functools import cache
from importlib.resources import files

Language = str
_LOCALE = files("xlcoord") / "locale"
LANGUAGES: tuple[Language, ...] = (
    "en",
    *sorted(each.name for each in _LOCALE.iterdir() if each.is_dir() and each.name != "en"),
)
_QUOTED = r'(?:".*"[ \t]*(?:\n|\Z))+'
_ENTRY = re.compile(rf"^(#,.*\n(?:#.*\n)*)?msgid ({_QUOTED})msgstr ({_QUOTED})", re.MULTILINE)


@cache
def domains() -> list[str]:
    return sorted(each.name.removesuffix(".po") for each in (_LOCALE / "en").iterdir() if each.name.endswith(".po"))


@cache
def catalog(domain: str, lang: Language) -> dict[str, str]:
    """Empty and fuzzy translations are left out. Babel's reader gives the same, but would slow every start."""
    file = _LOCALE / lang / f"{domain}.po"
    entries = _ENTRY.findall(file.read_text(encoding="utf-8-sig")) if file.is_file() else []
    found = {_unquoted(key): _unquoted(words) for flags, key, words in entries if "fuzzy" not in flags}
    return {key: words for key, words in found.items() if key and words}


def _unquoted(lines: str) -> str:
    joined = "".join(line.strip()[1:-1] for line in lines.split("\n"))
    return json.loads(f'"{joined}"', strict=False) if "\\" in joined else joined


@cache
def template(key: str, lang: Language) -> str:
    """A message with its {fields} unfilled; in English where it has no translation yet."""
    domain = key.partition(".")[0]
    return catalog(domain, lang).get(key) or catalog(domain, "en")[key]
