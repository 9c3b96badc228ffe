"""Arguments that many functions have, and a run of the engine on rows made from them."""

from collections.abc import Mapping, Sequence
from typing import Any

from xlcoord.core.columns import BadValue, Column, columns_of, literal_choices
from xlcoord.core.results import Device
from xlcoord.core.study import InputError, Review, Study
from xlcoord.core.text import Text, fold, suggestion
from xlcoord.differential.records import Zone
from xlcoord.engine import review_study
from xlcoord.excel.registry import Argument, NoAnswer
from xlcoord.overcurrent.records import Relay
from xlcoord.workbook.grid import sheet_of
from xlcoord.workbook.headers import RESULT, meaning_of
from xlcoord.workbook.reader import read_sheets
from xlcoord.workbook.result_cells import findings_text
from xlcoord.workbook.table import Table

ZONE, RELAY = columns_of(Zone), columns_of(Relay)
RESULT_ARGUMENT = Argument(
    "result",
    Column(
        Text("Result", "Resultado"),
        Text(
            "Key of the result wanted, such as required_v, dial, status or findings.",
            "Clave del resultado deseado, como required_v, dial, status o findings.",
        ),
        kind="text",
    ),
)
MORE = Argument(
    "more",
    Column(
        Text("More inputs", "Más datos"),
        Text(
            "A range of two columns: any other column's key, and its value.",
            "Un rango de dos columnas: la clave de cualquier otra columna y su valor.",
        ),
    ),
    True,
    "grid",
)
TIME = Column(Text("Time", "Tiempo"), Text("Operating time.", "Tiempo de operación."), "s", most=1e5)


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
                message = Text(
                    "“{key}” is not a further input. Give each key once, beside its value.{hint}",
                    "«{key}» no es otro dato. Dé cada clave una vez, junto a su valor.{hint}",
                )
                raise InputError(("more", message(key=line[0], hint=suggestion(str(line[0]), table.columns))))
            row[meaning.key] = line[1]
    return row


def result_of(device: Device, table: Table, result: str) -> Any:
    names = {
        fold(name): output.key for output in table.outputs for name in (output.label.en, output.label.es, output.key)
    }
    key = names.get(fold(result))
    if key is None:
        message = Text(
            "“{result}” is not a result of this relay. Correct it.{hint}",
            "«{result}» no es un resultado de este relé. Corríjalo.{hint}",
        )
        raise InputError(
            ("result", message(result=result, hint=suggestion(result, (output.key for output in table.outputs))))
        )
    if key in ("findings", "assumptions"):
        findings = (
            device.remarks()
            if key == "findings"
            else [each for each in device.findings if each not in device.remarks()]
        )
        return Text(findings_text(findings, "en"), findings_text(findings, "es"))
    value = device.status if key == "status" else device.values.get(key)
    if value is None:
        raise NoAnswer(
            Text(
                "These inputs give no {key}; the findings say why.",
                "Estos datos no dan {key}; los hallazgos dicen por qué.",
                key=key,
            )
        )
    return value


def choice(name: str, help_text: Text, *choices: str) -> Argument:
    return Argument(name, Column(Text(name, name), help_text, kind="choice", choices=literal_choices(*choices)), True)
