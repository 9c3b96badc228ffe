"""What a heading alone cannot tell, but the other columns and the cells can."""

from xlcoord.core.text import fold
from xlcoord.reading.headers import Meaning, is_data, meaning_of
from xlcoord.reading.own.columns import WANTED, Found, has_relays
from xlcoord.reading.own.mapping import Mapping
from xlcoord.reading.own.models import catalog_model
from xlcoord.reading.own.vocabulary import element_in, tags_of
from xlcoord.tables.cells import as_text
from xlcoord.tables.sheets import table_named


def settle_meanings(found: Found) -> None:
    """Which column names the device, and whether settings are wanted."""
    meanings, table = found.header.meanings, found.table
    usual = {index: meaning_of(meaning.words, table) for index, meaning in meanings.items() if meaning.words}
    has_own_dial = any(meaning.key == "existing_dial" and meaning.words for meaning in meanings.values())
    for index, meaning in usual.items():
        is_template = table_named(found.sheet.name) or meanings[index].words in WANTED
        if meaning and meaning.key in WANTED and is_template and not has_own_dial:
            meanings[index] = meaning
    if "upstream" in table.columns and "element" not in found.header.keys:
        _find_elements(found)
    if "name" in table.columns:
        _find_names(found)
    elif found.sheet.turned and "bus" in table.columns.keys() - found.header.keys:
        meanings |= {index: Meaning("bus", words="bus") for index in _unknown_names(found)[:1]}


def _find_elements(found: Found) -> None:
    """A column of 51 and 51N gives the element, whatever its heading."""
    meanings = found.header.meanings
    for index in found.header.headings:
        if index not in meanings or meanings[index].key in ("name", "model"):
            elements = {element_in(as_text(cell)) for cell in found.filled(index)}
            if "ground" in elements and (all(elements) or index not in meanings):
                meanings[index] = Meaning("element", words="element")
                return


def _unknown_names(found: Found) -> list[int]:
    """Columns before the first known one that tell the rows apart."""
    columns = {index: found.filled(index) for index in range(min(found.header.meanings))}
    return [
        index
        for index, cells in columns.items()
        if cells
        and len(set(map(as_text, cells))) == len(cells)
        and (found.sheet.turned or not all(map(is_data, cells)))
    ]


def _find_names(found: Found) -> None:
    meanings, headings = found.header.meanings, found.header.headings

    def with_key(key: str) -> list[int]:
        return [index for index, meaning in sorted(meanings.items()) if meaning.key == key and found.filled(index)]

    def distinct(index: int) -> int:
        return len(set(map(as_text, found.filled(index))))

    if len(links := with_key("link")) > 1 and fold(headings[links[0]]) in ("fuse", "fusible"):
        meanings[links[0]] = Meaning("name", words="name")
    names = [*with_key("name"), *with_key("feeder")]
    if any(not meanings[index].words for index in names):  # the template's own heading
        return
    if len(names) > 1 and has_relays(found.table) and not with_key("model"):
        # Beside a column of feeders, “Relay” may well give the model.
        relay = next((index for index in names if tags_of(headings[index])[0] == {"relay"}), None)
        if relay is not None and all(map(catalog_model, found.filled(relay))):
            meanings[relay] = Meaning("model", words="model")
            names.remove(relay)
    names = names or _unknown_names(found)
    for index in names:
        meanings.pop(index, None)
    if names:
        best = max(names, key=distinct)
        meanings[best] = Meaning("name", words="name")
        headings.setdefault(best, "")


def is_as_template(found: Found, mapping: Mapping) -> bool:
    """Whether the trade's words add nothing to what the template's headings give."""
    header = found.header
    usual = {
        i: meaning_of(header.headings[i], found.table) if each.words else each for i, each in header.meanings.items()
    }
    given = {each.key for each in usual.values() if each}
    given |= {"feeder"} if "name" in given else set()
    given |= {"pickup", "plug", "tap"} if "existing_tap" in given else set()
    return not (found.sheet.turned or mapping.entries) and header.keys <= given
