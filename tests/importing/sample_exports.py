"""Small DGS files of our own, and the import of any export without a workbook in between."""

import copy
import tempfile
from pathlib import Path

from xlcoord.engine import review_study
from xlcoord.importing.exports import read_export
from xlcoord.importing.refresh import refreshed
from xlcoord.study import Study

# Rows are named by their IDs. `on` lists an element's buses, high voltage first; “!” marks an open switch there.
TOWN = {
    "ElmNet": {"Grid": {"frnom": 50}},
    "ElmTerm": {
        "Río 110": {"uknom": 110},
        "Río 20": {"uknom": 20},
        "Río 20 B": {"uknom": 20},
        "Bay": {"uknom": 20, "iUsage": 2},
        "Peña": {"uknom": 20},
        "Shop": {"uknom": 0.4},
    },
    "ElmXnet": {"Supply": {"on": ["Río 110"], "snss": 3000, "snssmin": 2000, "rntxn": 0.1, "x0tx1": 1.5, "r0tx0": 0.2}},
    "ElmTr2": {
        "T1": {"on": ["Río 110", "Río 20"], "typ_id": "40 MVA", "re0tr_l": 10},
        "T2": {"on": ["Peña", "Shop"], "typ_id": "630 kVA"},
    },
    "ElmCoup": {
        "Isolator": {"on": ["Río 20", "Bay"], "on_off": 1, "aUsage": "dct"},
        "Coupler": {"on": ["Río 20", "Río 20 B"], "on_off": 1, "aUsage": "cbk"},
    },
    "ElmLne": {
        "L1": {"on": ["Bay", "Peña"], "typ_id": "Overhead", "dline": 4.5},
        "L2": {"on": ["Río 20 B", "!Peña"], "typ_id": "Overhead", "dline": 6.25},
    },
    "ElmLod": {"Houses": {"on": ["Shop"], "plini": 0.2}},
    "TypLne": {"Overhead": {"rline": 0.2, "xline": 0.4, "rline0": 0.5, "xline0": 1.3, "rtemp": 80, "sline": 0.4}},
    "TypTr2": {
        "40 MVA": {"strn": 40, "utrn_h": 110, "utrn_l": 20, "uktr": 12.5, "pcutr": 160, "uk0tr": 11.5, "ur0tr": 0.4}
        | {"tr2cn_h": "D", "tr2cn_l": "YN", "nt2ag": 11},
        "630 kVA": {"strn": 0.63, "utrn_h": 20, "utrn_l": 0.4, "uktr": 4, "pcutr": 6.3, "uk0tr": 4, "ur0tr": 1}
        | {"tr2cn_h": "D", "tr2cn_l": "YN", "nt2ag": 5},
    },
}

PLANT = {
    "ElmSym": {"G": {"on": ["Peña"], "typ_id": "Sym", "ngnum": 2}},
    "TypSym": {"Sym": {"sgn": 5, "ugn": 21, "xdsss": 0.15, "rstr": 0.01, "cosn": 0.8, "x0sy": 0.06}},
    "ElmAsm": {"M": {"on": ["Shop"], "typ_id": "Asm"}},
    "TypAsmo": {"Asm": {"pgn": 75, "ugn": 0.4, "cosn": 0.86, "effic": 94, "aiazn": 6.5}},
    "ElmSind": {"X": {"on": ["Bay", "Peña"], "ucn": 20, "Sn": 10, "uk": 5, "Pcu": 300}},
    "ElmScap": {"C": {"on": ["Bay", "Peña"], "xcap": 0.5}},
    "ElmZpu": {"Z": {"on": ["Bay", "Peña"], "Sn": 100, "r_pu": 0.1, "x_pu": 0.5}},
    "ElmNec": {"E": {"on": ["Peña"], "R0": 2, "X0": 30, "Re": 12}},
    "ElmPvsys": {"PV": {"on": ["Shop"], "sgn": 50}},
}


def town(**changes):
    """With rows added or changed, by class; None deletes one."""
    classes = copy.deepcopy(TOWN)
    for kind, rows in changes.items():
        for key, row in rows.items():
            old = classes.setdefault(kind, {}).pop(key, {})
            if row is not None:
                classes[kind][key] = old | row
    return classes


def dgs_text(classes, rng=None, mark=".", version=5):
    """With `rng`, the IDs and the order of tables, rows and columns are shuffled, as between two real exports."""
    tables = {kind: {key: {"loc_name": key} | row for key, row in rows.items()} for kind, rows in classes.items()}
    cubicles, switches = tables.setdefault("StaCubic", {}), tables.setdefault("StaSwitch", {})
    for key, row in [each for rows in tables.values() for each in rows.items()]:
        for end, bus in enumerate(row.pop("on", ())):
            if bus:
                cubicles[f"{key}/{end}"] = {"fold_id": bus.lstrip("!"), "obj_id": key, "obj_bus": end}
                switches[f"{key}/{end}/Q"] = {"fold_id": f"{key}/{end}", "on_off": int(bus[0] != "!")}

    def ordered(items):
        return rng.sample(list(items), len(items)) if rng else list(items)

    keys = ordered([key for rows in tables.values() for key in rows])
    ids = {key: f"obj{number}" if version == 7 else str(number) for number, key in enumerate(keys, 2)}

    def field(column, value):
        if column.endswith("_id"):
            return ids.get(value, value)
        return str(value).replace(".", mark) if isinstance(value, float) else str(value)

    first, operation = ("FID(a:40);OP(a:1)", ["C"]) if version == 7 else ("ID(a:40)", [])
    lines = ["* Written for the tests", "$$General;ID(a:40);Descr(a:40);Val(a:40)", f"  1;Version;{version}.0"]
    for kind in ordered(sorted(tables)):
        columns = ordered(dict.fromkeys(column for row in tables[kind].values() for column in row))
        lines += ["", ";".join([f"$${kind}", first, *(f"{column}(a)" for column in columns)])]
        for key, row in ordered(tables[kind].items()):
            lines.append("  " + ";".join([ids[key], *operation, *(field(each, row.get(each, "")) for each in columns)]))
    return "\n".join(lines) + "\n"


def read(content, suffix=".dgs"):
    content = dgs_text(content) if isinstance(content, dict) else content
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"network{suffix}")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_export(path)


def worked(imported, **settings):
    study, _ = refreshed(Study(), imported, "en")
    study.settings = study.settings.model_copy(update=settings)
    return review_study(study, keep_working=False)


def levels(review):
    return {entry["bus"]: entry for entry in review.faults}


def rows(imported, table):
    return {row["name"]: row for row in imported.tables[table]}


def told(imported, name, outcome):
    return " ".join(str(line.detail) for line in imported.report if (line.name, line.outcome) == (name, outcome))
