"""The inputs of a bus zone and of its circuits."""

from dataclasses import replace
from typing import Annotated

from xlcoord import catalog
from xlcoord.core.columns import CT_RATIO, ONLY_SCENARIO, SUBSTATION, Column, Ratio, Record, literal_choices
from xlcoord.core.settings import BUS_METHODS
from xlcoord.core.text import Text

BUS = Column(
    Text("Bus", "Barra"),
    Text("Name of the bus zone, such as 1-2.", "Nombre de la zona de barras, por ejemplo 1-2."),
    kind="text",
    aliases=("busbar", "barras"),
)
FAULT_3PH = Column(
    Text("Three-phase fault", "Falla trifásica"),
    Text("Largest three-phase fault, in primary amperes.", "Mayor falla trifásica, en amperios primarios."),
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
    cure_if_low=Text(
        " If this is in kA, multiply it by 1000; if it is unknown, leave it empty.",
        " Si está en kA, multiplíquelo por 1000; si no se conoce, déjelo vacío.",
    ),
)
FAULT_1PH = replace(
    FAULT_3PH,
    label=Text("Ground fault", "Falla a tierra"),
    help=Text("Largest phase-to-ground fault, in primary amperes.", "Mayor falla monofásica, en amperios primarios."),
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
FAULT_MIN = Column(
    Text("Minimum fault", "Falla mínima"),
    Text(
        "Smallest fault the relay must detect, in primary amperes.",
        "Menor falla que el relé debe detectar, en amperios primarios.",
    ),
    "A",
    positive=True,
    most=300_000,
    usually_whole=True,
)


def _curve_name(label: Text, what: Text) -> Column:
    help_text = Text("Name on the Curves sheet of {what}", "Nombre en la hoja Curvas de {what}", what=what)
    return Column(label, help_text, kind="text")


class CtCircuit(Record):
    """A CT, its leads and the fault that can pass through it."""

    substation: Annotated[str, SUBSTATION] = ""
    bus: Annotated[str, BUS] = ""
    ct_ratio: Annotated[Ratio | None, CT_RATIO] = None
    ct_resistance_ohm: Annotated[
        float | None,
        Column(
            Text("CT resistance", "Resistencia del TC"),
            Text(
                "Secondary winding resistance Rs, hot, on the tap in use.",
                "Resistencia Rs del devanado secundario, en caliente, en la toma en uso.",
            ),
            "Ω",
            positive=True,
            most=100,
            aliases=("Rs",),
        ),
    ] = None
    ct_knee_v: Annotated[
        float | None,
        Column(
            Text("CT knee", "Codo del TC"),
            Text(
                "Knee-point voltage Es of the poorest CT, on the tap in use.",
                "Tensión de codo Es del peor TC, en la toma en uso.",
            ),
            "V",
            least=5,
            most=20_000,
            aliases=("Es", "Vk", "Knee voltage", "Tensión de codo"),
        ),
    ] = None
    breaker_type: Annotated[
        str | None,
        Column(
            Text("Breaker type", "Tipo de interruptor"),
            Text(
                "For untested GE bushing CTs: estimates the CT data you leave empty.",
                "Para TC de aislador GE sin ensayo: estima los datos del TC que deje vacíos.",
            ),
            kind="choice",
            choices=literal_choices(*catalog.load("ct_circuits")["bushing_cts"]["breakers"]),
        ),
    ] = None
    ct_full_ratio: Annotated[
        Ratio | None,
        Column(
            Text("CT full ratio", "Relación total del TC"),
            Text(
                "Only for a CT used on a tap: the ratio of its whole winding.",
                "Solo para un TC usado en una toma: la relación del devanado completo.",
            ),
            kind="ratio",
        ),
    ] = None
    lead_length_m: Annotated[
        float | None,
        Column(
            Text("Lead length", "Longitud del cable"),
            Text(
                "One way, from the junction point to the farthest CT. Give this, the lead resistance, or both.",
                "En un solo sentido, del punto de unión al TC más lejano. Indique esto, la resistencia o ambas.",
            ),
            "m",
            most=5000,
            usually_whole=True,
        ),
    ] = None
    lead_resistance_ohm: Annotated[
        float | None,
        Column(
            Text("Lead resistance", "Resistencia del cable"),
            Text(
                "One way and hot, not the whole loop. It wins over the length.",
                "En un solo sentido y en caliente, no el lazo completo. Prevalece sobre la longitud.",
            ),
            "Ω",
            most=50,
        ),
    ] = None
    lead_gauge: Annotated[
        str | None,
        Column(
            Text("Lead gauge", "Calibre del cable"),
            Text(
                "Copper size, such as 10 AWG or 6 mm². If empty, 10 AWG is assumed.",
                "Sección de cobre, por ejemplo 10 AWG o 6 mm². Si está vacío se supone 10 AWG.",
            ),
            kind="gauge",
            aliases=("Calibre", "Gauge"),
        ),
    ] = None
    lead_ohm_per_km: Annotated[
        float | None,
        Column(
            Text("Lead at 25 °C", "Cable a 25 °C"),
            Text(
                "Resistance of one conductor at 25 °C. It wins over the gauge.",
                "Resistencia de un conductor a 25 °C. Prevalece sobre el calibre.",
            ),
            "Ω/km",
            least=0.05,
            most=100,
        ),
    ] = None
    lead_temp_c: Annotated[
        float | None,
        Column(
            Text("Lead temperature", "Temperatura del cable"),
            Text("Hottest lead temperature. If empty, 75 °C.", "Temperatura máxima del cable. Si está vacío, 75 °C."),
            "°C",
            least=-40,
            most=250,
        ),
    ] = None
    fault_3ph_a: Annotated[float | None, FAULT_3PH] = None
    fault_1ph_a: Annotated[float | None, FAULT_1PH] = None


class Circuit(CtCircuit):
    """One circuit of a zone. What it leaves empty is taken from the zone's row."""

    circuit: Annotated[
        str,
        Column(
            Text("Circuit", "Circuito"),
            Text("Name of the line, transformer or tie.", "Nombre de la línea, transformador o enlace."),
            kind="text",
            aliases=("name", "nombre"),
        ),
    ] = ""


class Zone(CtCircuit):
    variant: Annotated[
        str | None,
        Column(
            Text("Variant", "Variante"),
            Text("The letters after the model on the nameplate.", "Las letras que siguen al modelo en la placa."),
            kind="text",
        ),
    ] = None
    ct_count: Annotated[
        int | None,
        Column(
            Text("Number of CTs", "Número de TC"),
            Text("CTs in parallel on one phase.", "TC en paralelo en una fase."),
            kind="count",
            least=1,
            most=100,
        ),
    ] = None
    ct_curve: Annotated[
        str | None,
        _curve_name(
            Text("CT curve", "Curva del TC"), Text("the CT's excitation curve.", "la curva de excitación del TC.")
        ),
    ] = None
    modified_curve: Annotated[
        str | None,
        _curve_name(
            Text("Modified CT curve", "Curva modificada del TC"),
            Text(
                "an excitation curve already modified for the SBD11. It wins over the CT curve.",
                "una curva de excitación ya modificada para el SBD11. Prevalece sobre la curva del TC.",
            ),
        ),
    ] = None
    excitation_a: Annotated[
        float | None,
        Column(
            Text("Excitation current", "Corriente de excitación"),
            Text(
                "Secondary amperes that one CT draws at the proposed setting. It wins over the CT curve.",
                "Amperios secundarios que toma un TC con el ajuste propuesto. Prevalece sobre la curva del TC.",
            ),
            "A",
            most=10,
            aliases=("Ie",),
        ),
    ] = None
    fault_min_a: Annotated[float | None, FAULT_MIN] = None
    breaker_rating_ka: Annotated[
        float | None,
        Column(
            Text("Breaker rating", "Capacidad del interruptor"),
            Text("Lowest interrupting rating on the bus.", "Menor capacidad de interrupción en la barra."),
            "kA",
            least=0.5,
            most=300,
            cure_if_high=Text(
                " If this is in amperes, divide it by 1000.", " Si está en amperios, divídalo entre 1000."
            ),
        ),
    ] = None
    method: Annotated[
        str | None,
        Column(
            Text("Method", "Método"),
            Text(
                "Exact or conservative, for this zone. If empty, as on the Study sheet.",
                "Exacto o conservador, para esta zona. Si está vacío, el de la hoja Estudio.",
            ),
            kind="choice",
            choices=BUS_METHODS,
        ),
    ] = None
    k_factor: Annotated[
        float | None,
        Column(
            Text("K factor", "Factor K"),
            Text(
                "CT performance factor from the maker's graph. It wins over any K curve.",
                "Factor de desempeño del TC según la gráfica del fabricante. Prevalece sobre toda curva de K.",
            ),
            least=0.1,
            most=2,
        ),
    ] = None
    k_curve: Annotated[
        str | None,
        _curve_name(Text("K curve", "Curva de K"), Text("the maker's K graph.", "la gráfica de K del fabricante.")),
    ] = None
    varistor_curve: Annotated[
        str | None,
        _curve_name(
            Text("Varistor curve", "Curva del varistor"),
            Text("the curve of one varistor stack.", "la curva de una columna del varistor."),
        ),
    ] = None
    high_set_curve: Annotated[
        str | None,
        _curve_name(
            Text("87H curve", "Curva del 87H"),
            Text("the maker's 87H graph for this variant.", "la gráfica del 87H del fabricante para esta variante."),
        ),
    ] = None
    arresters: Annotated[
        bool | None,
        Column(
            Text("Surge arresters", "Pararrayos"),
            Text("Are there surge arresters on the bus?", "¿Hay pararrayos en la barra?"),
            kind="flag",
        ),
    ] = None
    taps_a: Annotated[
        tuple[float, ...] | None,
        Column(
            Text("Available taps", "Tomas disponibles"),
            Text(
                "Only if this relay's taps are not the usual ones, such as 2; 3; 4; 5.",
                "Solo si las tomas de este relé no son las habituales, por ejemplo 2; 3; 4; 5.",
            ),
            "A",
            kind="numbers",
            least=0.01,
            most=100,
        ),
    ] = None
    scenario: Annotated[str, ONLY_SCENARIO] = ""
    existing_v: Annotated[
        float | None,
        Column(
            Text("Existing voltage", "Tensión actual"),
            Text("Voltage setting in service.", "Ajuste de tensión en servicio."),
            "V",
            least=1,
            most=5000,
        ),
    ] = None
    existing_a: Annotated[
        float | None,
        Column(
            Text("Existing current", "Corriente actual"),
            Text(
                "Secondary amperes in service: 87H of a PVD, current element of an SBD11, tap of a CAG14.",
                "Amperios secundarios en servicio: 87H de un PVD, unidad de corriente de un SBD11, toma de un CAG14.",
            ),
            "A",
            least=0.01,
            most=200,
        ),
    ] = None
    existing_ohm: Annotated[
        float | None,
        Column(
            Text("Existing resistor", "Resistencia actual"),
            Text("Stabilising resistor in service; 0 if none.", "Resistencia estabilizadora en servicio; 0 si no hay."),
            "Ω",
            most=100_000,
        ),
    ] = None
