"""Engineers' own tables, typed as text with a bar between cells."""

from support import write_xlsx

from xlcoord import calculate

F1 = {"name": "F1", "ct_ratio": "200/5", "curve": "IEC VI", "existing_tap": 6.25, "existing_dial": 0.1}
F1 |= {"existing_instantaneous_a": 3000, "fault_max_a": 4200, "upstream": "M"}
M = {"name": "M", "ct_ratio": "600/5", "curve": "IEC SI", "existing_tap": 5, "existing_dial": 0.2, "fault_max_a": 6500}


def table(text):
    return [[cell.strip() or None for cell in line.split("|")] for line in text.strip("\n").split("\n")]


def turned(rows):
    return [list(cells) for cells in zip(*rows, strict=True)]


def read(tmp_path, text, name="Sheet1", **others):
    sheets = {key: table(each) if isinstance(each, str) else each for key, each in {name: text, **others}.items()}
    return calculate(write_xlsx(tmp_path / "a.xlsx", **sheets))


def inputs(result, *keys):
    return [tuple(device["inputs"].get(key) for key in keys) for device in result["devices"]]
