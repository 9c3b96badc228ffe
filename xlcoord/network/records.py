"""The inputs of the network."""

from dataclasses import replace
from typing import Annotated

from xlcoord.core.columns import KV, NAME, SUBSTATION, Column, Record
from xlcoord.core.text import Text
from xlcoord.core.vector_group import VECTOR_GROUP, VectorGroup
from xlcoord.differential.records import FAULT_1PH, FAULT_3PH
from xlcoord.network.fault_levels import SCENARIO


def bus_column(label: Text, *aliases: str) -> Column:
    return Column(
        label, Text("A name on the Buses sheet.", "Un nombre de la hoja Barras."), kind="text", aliases=aliases
    )


def _quantity(label: Text, help_text: Text, unit: str, most: float, positive: bool = True) -> Column:
    return Column(label, help_text, unit, most=most, positive=positive)


def _per_km(symbol: str, help_text: Text) -> Column:
    return _quantity(Text(symbol, symbol), help_text, "Ω/km", 1000, False)


def _fault_mva(label: Text, help_text: Text) -> Column:
    return _quantity(label, help_text, "MVA", 1e6)


BUS = bus_column(Text("Bus", "Barra"))
LINE = Column(Text("Line", "Línea"), Text("A name on the Lines sheet.", "Un nombre de la hoja Líneas."), kind="text")
_FROM, _TO = (
    bus_column(Text("From bus", "Desde la barra"), "from", "desde"),
    bus_column(Text("To bus", "Hasta la barra"), "to", "hasta"),
)
_IN_SERVICE = Column(
    Text("In service", "En servicio"),
    Text("No takes it out of the base case. Empty means yes.", "No lo saca del caso base. Vacío significa sí."),
    kind="flag",
    aliases=("closed", "cerrado"),
)
_MVA = _quantity(
    Text("Rated power", "Potencia nominal"),
    Text("The base of its impedances.", "La base de sus impedancias."),
    "MVA",
    5000,
)
_NEUTRAL = Text("Between the neutral and earth. Empty: solid.", "Entre el neutro y tierra. Vacío: sólido.")
_NEUTRAL_R = _quantity(Text("Neutral resistance", "Resistencia de neutro"), _NEUTRAL, "Ω", 1e5, False)
_NEUTRAL_X = _quantity(Text("Neutral reactance", "Reactancia de neutro"), _NEUTRAL, "Ω", 1e5, False)
_R_PERCENT = _quantity(
    Text("Resistance", "Resistencia"), Text("On its rating. Empty: 0.", "En su propia base. Vacío: 0."), "%", 50, False
)
_PUBLISHED = Text(
    "Optional, where the network has no sources: gives distance relays their SIR.",
    "Opcional, si la red no tiene fuentes: da su SIR a los relés de distancia.",
)
_POSITIVE, _ZERO = (
    Text("Positive sequence.", "Secuencia positiva."),
    Text("Zero sequence, for ground faults.", "Secuencia cero, para fallas a tierra."),
)


class Bus(Record):
    name: Annotated[str, replace(NAME, aliases=("bus", "barra"))] = ""
    kv: Annotated[float | None, KV] = None
    substation: Annotated[str, SUBSTATION] = ""
    fault_3ph_a: Annotated[
        float | None,
        replace(FAULT_3PH, label=Text("Published three-phase fault", "Falla trifásica publicada"), help=_PUBLISHED),
    ] = None
    fault_1ph_a: Annotated[
        float | None,
        replace(
            FAULT_1PH,
            label=Text("Published ground fault", "Falla a tierra publicada"),
            help=Text("Optional; shown on the diagram.", "Opcional; aparece en el diagrama."),
        ),
    ] = None


class Switched(Record):
    name: Annotated[str, NAME] = ""
    in_service: Annotated[bool, _IN_SERVICE] = True


class Source(Switched):
    bus: Annotated[str, BUS] = ""
    fault_3ph_mva: Annotated[
        float | None,
        _fault_mva(
            Text("Three-phase level", "Nivel trifásico"),
            Text("√3 × kV × three-phase kA, from this source alone.", "√3 × kV × kA trifásicos, solo de esta fuente."),
        ),
    ] = None
    fault_1ph_mva: Annotated[
        float | None,
        _fault_mva(
            Text("Ground level", "Nivel a tierra"),
            Text("√3 × kV × ground-fault kA. Empty: Z0 = Z1.", "√3 × kV × kA de falla a tierra. Vacío: Z0 = Z1."),
        ),
    ] = None
    rx_ratio: Annotated[
        float | None,
        _quantity(
            Text("R/X", "R/X"),
            Text("Resistance over reactance. Empty: 0.1.", "Resistencia entre reactancia. Vacío: 0,1."),
            "",
            1000,
            False,
        ),
    ] = None
    fault_3ph_min_mva: Annotated[
        float | None,
        _fault_mva(
            Text("Least three-phase level", "Nivel trifásico mínimo"),
            Text("For minimum faults. Empty: the same.", "Para fallas mínimas. Vacío: el mismo."),
        ),
    ] = None
    fault_1ph_min_mva: Annotated[
        float | None,
        _fault_mva(
            Text("Least ground level", "Nivel a tierra mínimo"),
            Text("Empty: the same Z0 / Z1.", "Vacío: el mismo Z0 / Z1."),
        ),
    ] = None


class Generator(Switched):
    bus: Annotated[str, BUS] = ""
    mva: Annotated[float | None, _MVA] = None
    kv: Annotated[
        float | None,
        replace(KV, help=Text("Rated voltage. Empty: its bus's.", "Tensión nominal. Vacío: la de su barra.")),
    ] = None
    xd_percent: Annotated[
        float | None,
        Column(
            Text("Subtransient reactance", "Reactancia subtransitoria"),
            Text("X″d, on its rating.", "X″d, en su propia base."),
            "%",
            least=1,
            most=100,
        ),
    ] = None
    r_percent: Annotated[float | None, _R_PERCENT] = None
    power_factor: Annotated[
        float | None,
        _quantity(
            Text("Power factor", "Factor de potencia"), Text("Rated. Empty: 0.85.", "Nominal. Vacío: 0,85."), "", 1
        ),
    ] = None
    x0_percent: Annotated[
        float | None,
        Column(
            Text("Zero-sequence reactance", "Reactancia de secuencia cero"),
            Text("Empty if its neutral is not earthed.", "Vacío si su neutro no está a tierra."),
            "%",
            least=0.5,
            most=100,
        ),
    ] = None
    neutral_r_ohm: Annotated[float, _NEUTRAL_R] = 0.0
    neutral_x_ohm: Annotated[float, _NEUTRAL_X] = 0.0


class Transformer(Switched):
    hv_bus: Annotated[str, bus_column(Text("HV bus", "Barra de alta"))] = ""
    lv_bus: Annotated[str, bus_column(Text("LV bus", "Barra de baja"))] = ""
    mva: Annotated[float | None, _MVA] = None
    hv_kv: Annotated[
        float | None,
        replace(
            KV,
            label=Text("HV winding", "Devanado de alta"),
            help=Text("Rated voltage. Empty: its bus's.", "Tensión nominal. Vacío: la de su barra."),
            aliases=(),
        ),
    ] = None
    lv_kv: Annotated[
        float | None,
        replace(
            KV,
            label=Text("LV winding", "Devanado de baja"),
            help=Text("Rated voltage. Empty: its bus's.", "Tensión nominal. Vacío: la de su barra."),
            aliases=(),
        ),
    ] = None
    z_percent: Annotated[
        float | None,
        Column(
            Text("Impedance", "Impedancia"),
            Text("On its rating.", "En su propia base."),
            "%",
            least=0.5,
            most=100,
            aliases=("Z", "uk"),
            cure_if_low=Text(
                " If this is per unit, multiply it by 100.", " Si está en por unidad, multiplíquelo por 100."
            ),
        ),
    ] = None
    r_percent: Annotated[float | None, _R_PERCENT] = None
    z0_percent: Annotated[
        float | None,
        Column(
            Text("Zero-sequence impedance", "Impedancia de secuencia cero"),
            Text("Empty: the same. Needed for Yyn and YNy.", "Vacío: la misma. Necesaria en Yyn e YNy."),
            "%",
            least=0.5,
            most=10_000,
        ),
    ] = None
    vector_group: Annotated[VectorGroup | None, VECTOR_GROUP] = None
    neutral_r_ohm: Annotated[
        float,
        replace(
            _NEUTRAL_R,
            help=Text(
                "On the LV neutral if it is earthed, else the HV one. Empty: solid.",
                "En el neutro de baja si está a tierra; si no, en el de alta. Vacío: sólido.",
            ),
        ),
    ] = 0.0
    neutral_x_ohm: Annotated[float, _NEUTRAL_X] = 0.0


class Tie(Switched):
    from_bus: Annotated[str, _FROM] = ""
    to_bus: Annotated[str, _TO] = ""


class Line(Tie):
    length_km: Annotated[
        float | None,
        _quantity(Text("Length", "Longitud"), Text("Of the line or cable.", "De la línea o el cable."), "km", 2000),
    ] = None
    r1_ohm_per_km: Annotated[float | None, _per_km("R1", _POSITIVE)] = None
    x1_ohm_per_km: Annotated[
        float | None,
        _per_km(
            "X1",
            Text(
                "Positive sequence. Empty: from the conductor and spacing.",
                "Secuencia positiva. Vacío: según el conductor y la separación.",
            ),
        ),
    ] = None
    r0_ohm_per_km: Annotated[float | None, _per_km("R0", _ZERO)] = None
    x0_ohm_per_km: Annotated[float | None, _per_km("X0", _ZERO)] = None
    radius_mm: Annotated[
        float | None,
        Column(
            Text("Conductor radius", "Radio del conductor"),
            Text("Outer radius.", "Radio exterior."),
            "mm",
            least=0.5,
            most=50,
        ),
    ] = None
    strands: Annotated[
        int | None,
        Column(
            Text("Strands", "Hilos"),
            Text("1, 7, 19, 37, 61, 91 or 127.", "1, 7, 19, 37, 61, 91 o 127."),
            kind="count",
            least=1,
            most=127,
        ),
    ] = None
    spacings_m: Annotated[
        tuple[float, ...],
        Column(
            Text("Phase spacings", "Separaciones entre fases"),
            Text("The three distances, such as 0.9; 1.3; 2.2.", "Las tres distancias, por ejemplo 0,9; 1,3; 2,2."),
            "m",
            "numbers",
            least=0.05,
            most=50,
        ),
    ] = ()
    z0_factor: Annotated[
        float | None,
        Column(
            Text("Z0 over Z1", "Z0 entre Z1"),
            Text("Stands in for R0 and X0; about 3 overhead.", "Sustituye a R0 y X0; cerca de 3 en líneas aéreas."),
            least=0.5,
            most=20,
        ),
    ] = None
    end_temp_c: Annotated[
        float | None,
        Column(
            Text("Temperature after a fault", "Temperatura tras la falla"),
            Text(
                "Raises resistance from 20 °C for minimum faults. Empty: no rise.",
                "Eleva la resistencia desde 20 °C en las fallas mínimas. Vacío: sin aumento.",
            ),
            "°C",
            least=20,
            most=400,
        ),
    ] = None


class Change(Record):
    scenario: Annotated[
        str,
        replace(
            SCENARIO,
            help=Text("Its name, repeated on each of its changes.", "Su nombre, repetido en cada uno de sus cambios."),
        ),
    ] = ""
    element: Annotated[
        str,
        Column(
            Text("Element", "Elemento"),
            Text(
                "Name of a source, generator, transformer, line or tie.",
                "Nombre de una fuente, generador, transformador, línea o enlace.",
            ),
            kind="text",
        ),
    ] = ""
    in_service: Annotated[
        bool | None, replace(_IN_SERVICE, help=Text("Its state in this scenario.", "Su estado en este escenario."))
    ] = None


class FaultPoint(Record):
    name: Annotated[str, NAME] = ""
    bus: Annotated[
        str,
        replace(
            BUS,
            help=Text(
                "The faulted bus; or, with a line, the end to measure from.",
                "La barra en falla; o, con una línea, el extremo desde el que se mide.",
            ),
        ),
    ] = ""
    line: Annotated[str, LINE] = ""
    distance_km: Annotated[
        float | None,
        _quantity(Text("Distance", "Distancia"), Text("Along the line.", "A lo largo de la línea."), "km", 2000, False),
    ] = None
    fault_ohm: Annotated[
        float,
        _quantity(
            Text("Fault resistance", "Resistencia de falla"),
            Text("Empty: a solid fault.", "Vacío: falla franca."),
            "Ω",
            1e5,
            False,
        ),
    ] = 0.0
    scenario: Annotated[str, replace(SCENARIO, help=Text("Empty: the base case.", "Vacío: el caso base."))] = ""
