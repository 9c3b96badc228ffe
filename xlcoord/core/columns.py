"""How an input is declared, once, for the reader, the template, the Excel functions and the docs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from xlcoord.core.text import Language, Text, format_number, literal

Kind = Literal["number", "count", "numbers", "text", "date", "ratio", "flag", "choice", "gauge", "group"]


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
        if self.positive:
            phrase = Text("above 0 and up to {most}{unit}", "mayor que 0 y hasta {most}{unit}")
        else:
            phrase = Text("from {least} to {most}{unit}", "de {least} a {most}{unit}")
        return phrase(least=float(self.least), most=float(self.most), unit=unit)

    def check(self, value: Any) -> Any:
        if value is None or self.kind not in ("number", "count", "numbers"):
            return value
        for number in value if self.kind == "numbers" else (value,):
            if not self.admits(number):
                cure = self.cure_if_high if number > self.most else self.cure_if_low if number >= 0 else None
                raise BadValue(
                    Text(
                        "{number} is not possible here. Type a value {limits}.{cure}",
                        "{number} no es posible aquí. Escriba un valor {limits}.{cure}",
                        number=Text(format_number(number, "en", 8), format_number(number, "es", 8)),
                        limits=self.limits(),
                        cure=cure or "",
                    )
                )
        return value

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return core_schema.no_info_after_validator_function(self.check, handler(source))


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


SUBSTATION = Column(
    Text("Substation", "Subestación"),
    Text("Name of the substation.", "Nombre de la subestación."),
    kind="text",
    aliases=("station", "S/E"),
)
CT_RATIO = Column(
    Text("CT ratio", "Relación del TC"),
    Text(
        "Primary and secondary amperes of the tap in use, such as 2000/5.",
        "Amperios primarios y secundarios de la toma en uso, por ejemplo 2000/5.",
    ),
    kind="ratio",
    aliases=("CT", "TC", "RTC", "CTR", "Relación TC"),
)
NAME = Column(
    Text("Name", "Nombre"),
    Text("A name of your choice, used once.", "Un nombre a su elección, sin repetir."),
    kind="text",
    aliases=("device", "equipo"),
)
KV = Column(
    Text("Voltage", "Tensión"),
    Text("Nominal voltage between phases.", "Tensión nominal entre fases."),
    "kV",
    least=0.1,
    most=1200,
    aliases=("voltaje",),
    cure_if_high=Text(" If this is in volts, divide it by 1000.", " Si está en voltios, divídalo entre 1000."),
)
BRANCH = Column(
    Text("Branch", "Rama"),
    Text(
        "The network line or transformer it protects, to take empty fault currents from the network.",
        "Línea o transformador de la red que protege, para tomar de la red las corrientes de falla vacías.",
    ),
    kind="text",
)
ONLY_SCENARIO = Column(
    Text("Scenario", "Escenario"),
    Text(
        "Takes empty fault currents from this scenario alone. Empty: the worst of all.",
        "Toma las corrientes de falla vacías solo de este escenario. Vacío: el peor de todos.",
    ),
    kind="text",
)
