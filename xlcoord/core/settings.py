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
ZONE1_FACTOR = Column(
    Text("Zone 1 factor", "Factor de la zona 1"),
    Text(
        "Share of the line that zone 1 covers, such as 0.8.",
        "Fracción de la línea que cubre la zona 1, por ejemplo 0,8.",
    ),
    least=0.1,
    most=0.95,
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
    fault_method: Annotated[
        str,
        Column(
            Text("Fault method", "Método de cortocircuito"),
            Text(
                "IEC 60909 applies voltage and correction factors. Classical is 1.0 per unit with none.",
                "IEC 60909 aplica factores de tensión y de corrección. El clásico es 1,0 por unidad, sin ellos.",
            ),
            kind="choice",
            choices={"iec60909": literal("IEC 60909"), "classical": Text("classical", "clásico")},
            synonyms={"iec60909": ("IEC",)},
        ),
    ] = "iec60909"
    fault_ohm: Annotated[
        float,
        Column(
            Text("Minimum ground fault resistance", "Resistencia de la falla mínima a tierra"),
            Text("Minimum ground faults pass through it.", "Las fallas mínimas a tierra pasan por ella."),
            "Ω",
            most=10_000,
        ),
    ] = 0.0
    ground_faults: Annotated[
        bool,
        Column(
            Text("Calculate ground faults", "Calcular fallas a tierra"),
            Text("No, for a network without zero-sequence data.", "No, para una red sin datos de secuencia cero."),
            kind="flag",
        ),
    ] = True
    outages: Annotated[
        bool,
        Column(
            Text("Try each single outage", "Probar cada salida simple"),
            Text(
                "Yes adds a scenario for each element out of service.",
                "Sí añade un escenario por cada elemento fuera de servicio.",
            ),
            kind="flag",
        ),
    ] = False
    frequency_hz: Annotated[
        float,
        Column(
            Text("Frequency, Hz", "Frecuencia, Hz"),
            Text(
                "For line reactance from conductor and spacing.",
                "Para la reactancia de línea según conductor y separación.",
            ),
            least=16,
            most=400,
        ),
    ] = 60.0
    distance_practice: Annotated[
        str,
        Column(
            Text("Distance practice", "Práctica de distancia"),
            Text(
                "The older one sets zones 2 and 3 from the shortest next line, with no infeed and no 120 % floor.",
                "La anterior fija las zonas 2 y 3 según la línea siguiente más corta, sin aporte ni mínimo del 120 %.",
            ),
            kind="choice",
            choices={"recommended": Text("recommended", "recomendada"), "older": Text("older", "anterior")},
        ),
    ] = "recommended"
    zone1_factor: Annotated[float, ZONE1_FACTOR] = 0.8
    zone2_factor: Annotated[
        float | None,
        Column(
            Text("Zone 2 least factor", "Factor mínimo de la zona 2"),
            Text("Times the line. Empty: 1.2; older practice, 1.", "Por la línea. Vacío: 1,2; práctica anterior, 1."),
            least=1,
            most=3,
        ),
    ] = None
    zone2_next_factor: Annotated[
        float,
        Column(
            Text("Zone 2 share of next line", "Fracción de la línea siguiente en zona 2"),
            Text("Of the shortest, times the infeed.", "De la más corta, por el aporte."),
            least=0.05,
            most=0.8,
        ),
    ] = 0.2
    zone3_factor: Annotated[
        float | None,
        Column(
            Text("Zone 3 factor", "Factor de la zona 3"),
            Text(
                "Times the line plus the next. Empty: 1.2; older practice, 1.",
                "Por la línea más la siguiente. Vacío: 1,2; práctica anterior, 1.",
            ),
            least=1,
            most=3,
        ),
    ] = None
    transformer_factor: Annotated[
        float,
        Column(
            Text("Reach into transformers", "Alcance en transformadores"),
            Text(
                "Share of the far transformers in parallel that a zone may cover.",
                "Fracción de los transformadores remotos en paralelo que puede cubrir una zona.",
            ),
            least=0.1,
            most=1,
        ),
    ] = 0.8
    zone2_s: Annotated[
        float,
        Column(
            Text("Zone 2 time", "Tiempo de la zona 2"),
            Text(
                "Doubled where zone 2 must overlap the next.",
                "Se duplica donde la zona 2 debe solaparse con la siguiente.",
            ),
            "s",
            least=0.05,
            most=5,
        ),
    ] = 0.4
    zone3_s: Annotated[
        float | None,
        Column(
            Text("Zone 3 time", "Tiempo de la zona 3"),
            Text("Empty: 1 s; older practice, 1.2 s.", "Vacío: 1 s; práctica anterior, 1,2 s."),
            "s",
            least=0.1,
            most=10,
        ),
    ] = None
    resistive_factor: Annotated[
        float,
        Column(
            Text("Resistive reach over load", "Alcance resistivo sobre la carga"),
            Text("Times the least load impedance.", "Por la menor impedancia de carga."),
            least=0.05,
            most=0.8,
        ),
    ] = 0.45
    load_reach_factor: Annotated[
        float,
        Column(
            Text("Zone reach over load", "Alcance de zona sobre la carga"),
            Text(
                "The most a zone may be, times the least load impedance.",
                "Lo máximo de una zona, por la menor impedancia de carga.",
            ),
            least=0.1,
            most=1,
        ),
    ] = 0.8
    load_voltage_factor: Annotated[
        float,
        Column(
            Text("Voltage under load", "Tensión con carga"),
            Text("Lowest operating voltage, per unit.", "Menor tensión de operación, por unidad."),
            least=0.5,
            most=1.1,
        ),
    ] = 1.0
    arc_m: Annotated[
        float,
        Column(
            Text("Arc length", "Longitud del arco"),
            Text("For the cover of resistive faults.", "Para la cobertura de fallas resistivas."),
            "m",
            most=30,
        ),
    ] = 1.56
    tower_ohm: Annotated[
        float,
        Column(
            Text("Tower and earthing resistance", "Resistencia de torre y puesta a tierra"),
            Text("For the cover of resistive faults.", "Para la cobertura de fallas resistivas."),
            "Ω",
            most=1000,
        ),
    ] = 17.0
    weak_infeed_factor: Annotated[
        float,
        Column(
            Text("Weak infeed above", "Aporte débil desde"),
            Text("An infeed factor above it is reported.", "Un factor de aporte mayor se informa."),
            least=1,
            most=100,
        ),
    ] = 3.0
