"""The `Study` table: who made the study and the criteria it applies."""

from typing import Annotated

from xlcoord.core.columns import Column, Record
from xlcoord.core.text import Language, Text, literal

BUS_METHODS = {"exact": Text("exact", "exacto"), "conservative": Text("conservative", "conservador")}
MARGIN = Column(
    Text("Margin", "Margen"),
    Text(
        "Time a backup must wait beyond the device below it.",
        "Tiempo que un respaldo debe esperar sobre el equipo de aguas abajo.",
    ),
    "s",
    most=10,
    aliases=("CTI",),
    cure_if_high=Text(" If this is in ms, divide it by 1000.", " Si está en ms, divídalo entre 1000."),
)
MARGIN_FACTOR = Column(
    Text("Margin factor", "Factor de margen"),
    Text(
        "Share of the downstream time added to the margin, such as 0.25.",
        "Fracción del tiempo de aguas abajo que se suma al margen, por ejemplo 0,25.",
    ),
    most=2,
)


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
    paper: Annotated[
        str,
        Column(
            Text("Paper", "Papel"),
            Text("Of the printed reports.", "De los informes impresos."),
            kind="choice",
            choices={"a4": literal("A4"), "letter": Text("Letter", "Carta")},
        ),
    ] = "a4"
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
    margin_s: Annotated[float, MARGIN] = 0.3
    margin_factor: Annotated[float, MARGIN_FACTOR] = 0.0
    grading: Annotated[
        str,
        Column(
            Text("Grading", "Coordinación"),
            Text(
                "Full-range keeps the margin at every fault current. Single-point is the textbook method; the check "
                "that follows it is still full-range.",
                "Rango completo mantiene el margen con toda corriente de falla. Un punto es el método de los textos; "
                "la revisión posterior sigue siendo en todo el rango.",
            ),
            kind="choice",
            choices={
                "full-range": Text("full-range", "rango completo"),
                "single-point": Text("single-point", "un punto"),
            },
        ),
    ] = "full-range"
    search: Annotated[
        bool,
        Column(
            Text("Search for the fastest set", "Buscar el conjunto más rápido"),
            Text(
                "Yes tries other taps, curves and instantaneous settings always, not only where no dial suffices.",
                "Sí prueba otras tomas, curvas e instantáneos siempre, no solo donde ningún dial basta.",
            ),
            kind="flag",
        ),
    ] = False
    phase_pickup_factor: Annotated[
        float,
        Column(
            Text("Phase pickup over load", "Arranque de fase sobre la carga"),
            Text("For a phase element with a load typed.", "Para un elemento de fase con la carga escrita."),
            least=1,
            most=5,
        ),
    ] = 1.5
    ground_pickup_factor: Annotated[
        float,
        Column(
            Text("Ground pickup over unbalance", "Arranque de tierra sobre el desbalance"),
            Text("For a ground element with a load typed.", "Para un elemento de tierra con la carga escrita."),
            least=1,
            most=5,
        ),
    ] = 1.2
    rating_factor: Annotated[
        float,
        Column(
            Text("Pickup over rating", "Arranque sobre la capacidad"),
            Text(
                "Times the smaller of the rating and the CT primary.",
                "Por el menor entre la capacidad y el primario del TC.",
            ),
            least=0.1,
            most=5,
        ),
    ] = 1.2
    sensitivity_factor: Annotated[
        float,
        Column(
            Text("Minimum fault over pickup", "Falla mínima sobre el arranque"),
            Text(
                "Kept when the search raises a pickup or a recloser is sized.",
                "Se respeta cuando la búsqueda sube un arranque o se dimensiona un reconectador.",
            ),
            least=1.01,
            most=5,
        ),
    ] = 1.1
    instantaneous_factor: Annotated[
        float,
        Column(
            Text("Instantaneous over next fault", "Instantáneo sobre la falla siguiente"),
            Text("Times the maximum fault at the next device.", "Por la falla máxima en el equipo siguiente."),
            least=1.01,
            most=5,
        ),
    ] = 1.25
    instantaneous_share: Annotated[
        float,
        Column(
            Text("Instantaneous share of local fault", "Fracción de la falla local para el instantáneo"),
            Text("For a last feeder.", "Para el último alimentador."),
            least=0.05,
            most=1,
        ),
    ] = 0.5
    demand_factor: Annotated[
        float,
        Column(
            Text("Demand factor", "Factor de demanda"),
            Text(
                "Load over installed kVA, to size a recloser.",
                "Carga entre kVA instalados, para dimensionar un reconectador.",
            ),
            least=0.05,
            most=1.5,
        ),
    ] = 0.4
    disc_travel_percent: Annotated[
        float,
        Column(
            Text("Most disc travel", "Avance máximo del disco"),
            Text(
                "Of an induction relay over a whole reclosing sequence below it.",
                "De un relé de inducción durante toda una secuencia de recierre aguas abajo.",
            ),
            "%",
            least=10,
            most=100,
        ),
    ] = 90.0
    plot_kv: Annotated[
        float | None,
        Column(
            Text("Plot voltage", "Tensión de las gráficas"),
            Text(
                "Time-current plots are referred to it. Empty: the last device's.",
                "Las gráficas tiempo-corriente se refieren a ella. Vacío: la del último equipo.",
            ),
            "kV",
            least=0.1,
            most=1200,
        ),
    ] = None
