"""Arguments that many functions have, and a run of the engine on rows made from them."""

from collections.abc import Mapping, Sequence
from typing import Any

from xlcoord.core.columns import BadValue, Column, columns_of, literal_choices
from xlcoord.core.results import Device
from xlcoord.core.rows import InputError
from xlcoord.core.text import Text, by_language, fold, literal, suggestion
from xlcoord.differential.records import Zone
from xlcoord.engine import review_study
from xlcoord.excel.registry import Argument, NoAnswer
from xlcoord.overcurrent.records import Relay
from xlcoord.reading.grid import sheet_of
from xlcoord.reading.headers import RESULT, meaning_of
from xlcoord.reading.reader import read_sheets
from xlcoord.review import Review
from xlcoord.study import Study
from xlcoord.tables.result_cells import findings_text
from xlcoord.tables.table import Table

ZONE, RELAY = columns_of(Zone), columns_of(Relay)
RESULT_ARGUMENT = Argument("result", Column(Text("excel.result"), Text("excel.result.help"), kind="text"))
MORE = Argument("more", Column(Text("excel.more_inputs"), Text("excel.more_inputs.help")), True, "grid")
TIME = Column(Text("excel.time"), Text("excel.time.help"), "s", most=1e5)


def arguments(columns: Mapping[str, Column], required: str, optional: str = "") -> list[Argument]:
    return [Argument(key, columns[key], key in optional.split()) for key in f"{required} {optional}".split()]


def review_rows(tables: Mapping[str, Sequence[Mapping[str, Any]]]) -> Review:
    """The engine's review of rows given as arguments; the first problem is raised."""
    review = review_study(read_sheets([sheet_of(name, rows) for name, rows in tables.items()], Study()))
    if review.problems:
        raise BadValue(review.problems[0].message)
    return review


def with_more(table: Table, inputs: Mapping[str, Any], more: list[list[Any]]) -> dict[str, Any]:
    row = {key: str(value) if table.columns[key].kind == "ratio" and value else value for key, value in inputs.items()}
    for line in more:
        if any(cell is not None for cell in line):
            meaning = meaning_of(str(line[0]), table)
            if (
                len(line) != 2
                or meaning is None
                or meaning.key == RESULT
                or meaning.factor != 1
                or row.get(meaning.key) is not None
            ):
                message = Text("excel.not_further_input")
                raise InputError(("more", message(key=line[0], hint=suggestion(str(line[0]), table.columns))))
            row[meaning.key] = line[1]
    return row


def result_of(device: Device, table: Table, result: str) -> Any:
    names = {fold(name): output.key for output in table.outputs for name in (*output.label.spellings, output.key)}
    key = names.get(fold(result))
    if key is None:
        message = Text("excel.not_result_relay")
        raise InputError(
            ("result", message(result=result, hint=suggestion(result, (output.key for output in table.outputs))))
        )
    if key in ("findings", "assumptions"):
        findings = (
            device.remarks()
            if key == "findings"
            else [each for each in device.findings if each not in device.remarks()]
        )
        return by_language(lambda lang: findings_text(findings, lang))
    value = device.status if key == "status" else device.values.get(key)
    if value is None:
        raise NoAnswer(Text("excel.inputs_give_no_findings", key=key))
    return value


def choice(name: str, help_text: Text, *choices: str) -> Argument:
    return Argument(name, Column(literal(name), help_text, kind="choice", choices=literal_choices(*choices)), True)
