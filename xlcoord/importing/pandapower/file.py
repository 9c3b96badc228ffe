"""The tables in pandapower's JSON. The modules, classes and paths that the file names are never looked up."""

import json
from typing import Any

import pandas as pd

from xlcoord.core.text import Text
from xlcoord.importing.entry import Entry
from xlcoord.reading.files.csv_file import decode
from xlcoord.reading.files.limits import require_row_count
from xlcoord.reading.grid import UnreadableFile

_NOT_PANDAPOWER = Text("importing.not_pandapower")


def read_tables(content: bytes) -> tuple[Entry, dict[str, list[Entry]]]:
    """The network's own attributes, and the rows of each of its tables of inputs."""
    try:
        text = decode(content)[0].rstrip("\x1a")
        net = _unwrapped(json.loads(text, strict=False))
    except json.JSONDecodeError as error:
        if error.doc.lstrip().startswith("{"):
            raise UnreadableFile(Text("importing.broken_json", number=error.lineno)) from error
        raise UnreadableFile(_NOT_PANDAPOWER) from error
    except (UnreadableFile, ValueError, RecursionError) as error:
        raise UnreadableFile(_NOT_PANDAPOWER) from error
    if not (isinstance(net, dict) and _is_table(net.get("bus"))):
        raise UnreadableFile(_NOT_PANDAPOWER)
    if "sn_kva" in net and "sn_mva" not in net:
        raise UnreadableFile(Text("importing.old_pandapower"))
    inputs = {kind: table for kind, table in net.items() if not kind.startswith(("res_", "_"))}
    tables = {kind: _entries(kind, table) for kind, table in inputs.items() if _is_table(table)}
    # pandapower saves its empty tables too, so one that is there in another form has been damaged.
    if damaged := inputs.keys() & {"line", "trafo", "trafo3w", "switch", "ext_grid", "gen", "sgen"} - tables.keys():
        raise UnreadableFile(Text("importing.broken_table", kind=min(damaged)))
    return Entry("net", "", net), tables


def _unwrapped(value: Any) -> Any:
    inner = value.get("_object", value) if isinstance(value, dict) else value
    return json.loads(inner, strict=False) if isinstance(inner, str) else inner


def _is_table(value: object) -> bool:
    return isinstance(value, dict) and value.get("_class") in ("DataFrame", "GeoDataFrame") and "_object" in value


def _entries(kind: str, table: dict[str, Any]) -> list[Entry]:
    if table["_class"] == "GeoDataFrame":
        return []
    try:
        # Not `pd.read_json`, which opens the file or address that a string names.
        parts = _unwrapped(table)
        if table.get("orient", "split") == "split":
            require_row_count(len(parts["index"]), len(parts["index"]) * len(parts["columns"]))
            if any(len(row) != len(parts["columns"]) for row in parts["data"]):
                raise ValueError(kind)
            frame = pd.DataFrame(parts["data"], parts["index"], parts["columns"], dtype=object)
        else:
            require_row_count(rows := len(set().union(*parts.values())), rows * len(parts))
            frame = pd.DataFrame(parts, dtype=object)
        rows_by_index = zip(frame.index, frame.to_numpy(), strict=True)
        return [Entry(kind, str(index), dict(zip(frame.columns, row, strict=True))) for index, row in rows_by_index]
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError, OverflowError) as error:
        raise UnreadableFile(Text("importing.broken_table", kind=kind[:40])) from error
