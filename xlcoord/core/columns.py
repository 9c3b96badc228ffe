"""How an input is declared, once, for the reader, the template, the Excel functions and the docs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, partial
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from xlcoord.core.text import Language, Text, by_language, format_number, literal

Kind = Literal["number", "count", "numbers", "text", "date", "ratio", "flag", "choice", "gauge", "group"]
NUMERIC = ("number", "count", "numbers")


class BadValue(ValueError):
    """One value cannot be used; `text` gives the cause and the cure."""

    def __init__(self, text: Text) -> None:
        super().__init__(text)
        self.text = text


@dataclass(frozen=True, slots=True)
class Ratio:
    """The rating of an instrument transformer, such as 2000/5."""

    primary: float
    secondary: float

    @property
    def turns(self) -> float:
        return self.primary / self.secondary

    def __str__(self) -> str:
        return f"{format_number(self.primary, digits=9)}/{format_number(self.secondary, digits=9)}"


def heading(label: Text, unit: str, lang: Language) -> str:
    return f"{label.render(lang)} ({unit})" if unit else label.render(lang)


@dataclass(frozen=True, eq=False)
class Column:
    """One input. It annotates a field of a `Record`, whose name is the column's key."""

    label: Text
    help: Text
    unit: str = ""
    kind: Kind = "number"
    least: float = 0.0
    most: float = math.inf
    positive: bool = False  # zero is refused too
    usually_whole: bool = False  # nobody gives it to three decimals, so 1.200 may well mean 1200
    choices: Mapping[str, Text] = field(default_factory=dict)
    synonyms: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # other words for each choice
    aliases: tuple[str, ...] = ()
    cure_if_low: Text | None = None
    cure_if_high: Text | None = None

    def heading(self, lang: Language) -> str:
        return heading(self.label, self.unit, lang)

    def admits(self, number: float) -> bool:
        return math.isfinite(number) and self.least <= number <= self.most and not (self.positive and number < 1e-9)

    def limits(self) -> Text:
        unit = f" {self.unit}" if self.unit else ""
        phrase = Text("core.above_0_up") if self.positive else Text("core.from_to")
        return phrase(least=float(self.least), most=float(self.most), unit=unit)

    def check(self, value: Any) -> Any:
        if type(value) in (float, int) and self.least + 1e-9 < value < self.most:  # as nearly all are
            return value
        if value is None or self.kind not in NUMERIC:
            return value
        for number in value if self.kind == "numbers" else (value,):
            if not self.admits(number):
                cure = self.cure_if_high if number > self.most else self.cure_if_low if number >= 0 else None
                raise BadValue(
                    Text(
                        "core.not_possible_here",
                        number=by_language(partial(format_number, number, digits=8)),
                        limits=self.limits(),
                        cure=cure or "",
                    )
                )
        return value

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        schema = handler(source)
        return core_schema.no_info_after_validator_function(self.check, schema) if self.kind in NUMERIC else schema


def literal_choices(*names: str) -> dict[str, Text]:
    return {name: literal(name) for name in names}


class Record(BaseModel):
    """A checked row. Each field is annotated with its `Column`."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


@cache
def columns_of(record: type[Record]) -> dict[str, Column]:
    return {
        key: next(item for item in info.metadata if isinstance(item, Column))
        for key, info in record.model_fields.items()
    }


def amperes(label: Text, help_text: Text, *aliases: str) -> Column:
    return Column(label, help_text, "A", positive=True, most=300_000, usually_whole=True, aliases=aliases)


SUBSTATION = Column(Text("core.substation"), Text("core.substation.help"), kind="text", aliases=("station", "S/E"))
CT_RATIO = Column(
    Text("core.ct_ratio"), Text("core.ct_ratio.help"), kind="ratio", aliases=("CT", "TC", "RTC", "CTR", "Relación TC")
)
NAME = Column(Text("core.name"), Text("core.name.help"), kind="text", aliases=("device", "equipo"))
KV = Column(
    Text("core.voltage"),
    Text("core.voltage.help"),
    "kV",
    least=0.1,
    most=1200,
    aliases=("voltaje",),
    cure_if_high=Text("core.volts_divide_1000"),
)
BRANCH = Column(Text("core.branch"), Text("core.branch.help"), kind="text")
ONLY_SCENARIO = Column(Text("core.scenario"), Text("core.scenario.help"), kind="text")
FAULT_3PH = Column(
    Text("core.three_phase_fault"),
    Text("core.three_phase_fault.help"),
    "A",
    least=100,
    most=300_000,
    aliases=(
        "Fault 3ph",
        "3ph fault",
        "3-phase fault",
        "Falla 3F",
        "Icc 3F",
        "Icc trifásica",
        "Cortocircuito trifásico",
    ),
    cure_if_low=Text("core.ka_multiply_1000_unknown"),
)
FAULT_1PH = replace(
    FAULT_3PH,
    label=Text("core.ground_fault"),
    help=Text("core.largest_phase_ground_fault"),
    aliases=(
        "Fault 1ph",
        "1ph fault",
        "Single-phase fault",
        "Earth fault",
        "Falla monofásica",
        "Falla 1F",
        "Icc 1F",
        "Icc monofásica",
        "Cortocircuito monofásico",
        "Cortocircuito a tierra",
    ),
)
SCENARIO = Column(
    Text("core.scenario_column"), Text("core.scenario.help_column"), kind="text", aliases=("case", "caso")
)
ELEMENTS = {"phase": Text("devices.phase"), "ground": Text("devices.ground")}
_ELEMENT_WORDS = {"ground": ("earth", "neutral", "neutro", "51N", "51G", "N", "G"), "phase": ("51", "51P", "fases")}
ELEMENT = Column(
    Text("devices.element"), Text("devices.element.help"), kind="choice", choices=ELEMENTS, synonyms=_ELEMENT_WORDS
)
