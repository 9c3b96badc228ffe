"""The `Study` table: who made the study and the criteria it applies."""

from typing import Annotated

from xlcoord.core.columns import Column, Record
from xlcoord.core.text import Language, Text, literal

BUS_METHODS = {"exact": Text("exact", "exacto"), "conservative": Text("conservative", "conservador")}


class Settings(Record):
    company: Annotated[
        str, Column(Text("Company", "Empresa"), Text("Shown on reports.", "Aparece en los informes."), kind="text")
    ] = ""
    author: Annotated[
        str, Column(Text("Author", "Autor"), Text("Who made the study.", "Quién hizo el estudio."), kind="text")
    ] = ""
    checker: Annotated[
        str, Column(Text("Checker", "Revisor"), Text("Who checks it.", "Quién lo revisa."), kind="text")
    ] = ""
    date: Annotated[
        str,
        Column(
            Text("Date", "Fecha"),
            Text("Date of the study, such as 2026-03-31.", "Fecha del estudio, por ejemplo 2026-03-31."),
            kind="date",
        ),
    ] = ""
    notes: Annotated[
        str,
        Column(
            Text("Notes", "Notas"),
            Text("Sources and caveats of the study, shown on reports.", "Fuentes y salvedades; salen en los informes."),
            kind="text",
        ),
    ] = ""
    language: Annotated[
        Language | None,
        Column(
            Text("Language", "Idioma"),
            Text("Language of the results.", "Idioma de los resultados."),
            kind="choice",
            choices={"en": Text("English", "inglés"), "es": literal("Español")},
            aliases=("lang",),
        ),
    ] = None
    bus_method: Annotated[
        str,
        Column(
            Text("Bus differential method", "Método del diferencial de barras"),
            Text(
                "Exact uses the fault currents given. Conservative takes the breaker rating as the ground fault, "
                "on the longest lead.",
                "El exacto usa las corrientes de falla dadas. El conservador toma la capacidad del interruptor como "
                "falla a tierra, con el cable más largo.",
            ),
            kind="choice",
            choices=BUS_METHODS,
        ),
    ] = "exact"
    sel587z_factor: Annotated[
        float,
        Column(
            Text("SEL-587Z safety factor", "Factor de seguridad del SEL-587Z"),
            Text(
                "Required setting over loop voltage for an SEL-587Z.",
                "Ajuste requerido entre tensión de lazo para un SEL-587Z.",
            ),
            least=1,
            most=5,
        ),
    ] = 1.5
