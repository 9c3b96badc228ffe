"""The inputs of a distance relay."""

from dataclasses import replace
from typing import Annotated

from xlcoord.core.columns import CT_RATIO, NAME, SUBSTATION, Column, Ratio, Record
from xlcoord.core.settings import ZONE1_FACTOR
from xlcoord.core.text import Text
from xlcoord.differential.records import FAULT_3PH
from xlcoord.network.records import BUS, LINE
from xlcoord.overcurrent.records import amperes

_SECONDARY = Text("In service, in secondary ohms.", "En servicio, en ohmios secundarios.")


def _reach(zone: int) -> Column:
    return Column(Text(f"Existing zone {zone}", f"Zona {zone} actual"), _SECONDARY, "Ω", positive=True, most=10_000)


def _angle(zone: int) -> Column:
    help_text = Text("In service. Empty: the line's.", "En servicio. Vacío: el de la línea.")
    return Column(Text(f"Existing zone {zone} angle", f"Ángulo actual de la zona {zone}"), help_text, "°", most=90)


def _timer(zone: int) -> Column:
    help_text = Text("In service. Empty: the study's.", "En servicio. Vacío: el del estudio.")
    return Column(Text(f"Existing zone {zone} time", f"Tiempo actual de la zona {zone}"), help_text, "s", most=20)


class DistanceRelay(Record):
    substation: Annotated[str, SUBSTATION] = ""
    name: Annotated[str, NAME] = ""
    line: Annotated[str, LINE] = ""
    bus: Annotated[
        str,
        replace(
            BUS, help=Text("The end of the line where the relay stands.", "El extremo de la línea donde está el relé.")
        ),
    ] = ""
    ct_ratio: Annotated[Ratio | None, CT_RATIO] = None
    vt_ratio: Annotated[
        Ratio | None,
        Column(
            Text("VT ratio", "Relación del TP"),
            Text(
                "Primary and secondary volts, such as 115000/110.",
                "Voltios primarios y secundarios, por ejemplo 115000/110.",
            ),
            kind="ratio",
            aliases=("VT", "PT", "TP", "RTP"),
        ),
    ] = None
    max_load_a: Annotated[
        float | None,
        amperes(
            Text("Maximum load", "Carga máxima"), Text("Largest operating current.", "Mayor corriente de operación.")
        ),
    ] = None
    rating_a: Annotated[
        float | None,
        amperes(
            Text("Conductor rating", "Capacidad del conductor"),
            Text("The load is at most 1.3 times this.", "La carga es a lo sumo 1,3 veces esto."),
        ),
    ] = None
    shape: Annotated[
        str | None,
        Column(
            Text("Shape", "Característica"),
            Text("Empty: quadrilateral.", "Vacío: cuadrilateral."),
            kind="choice",
            choices={"quadrilateral": Text("quadrilateral", "cuadrilateral"), "mho": Text("mho", "mho")},
            synonyms={"quadrilateral": ("quad", "poligonal")},
        ),
    ] = None
    zone1_factor: Annotated[float | None, ZONE1_FACTOR] = None
    infeed_factor: Annotated[
        float | None,
        Column(
            Text("Infeed factor", "Factor de aporte"),
            Text(
                "Current in the shortest next line over the relay's, for a fault at its far end. Empty: from "
                "the network.",
                "Corriente en la línea siguiente más corta entre la del relé, con falla en su extremo. "
                "Vacío: de la red.",
            ),
            positive=True,
            most=10_000,
            aliases=("infeed",),
        ),
    ] = None
    local_fault_a: Annotated[
        float | None,
        amperes(
            Text("Ground fault, this end", "Falla a tierra, este extremo"),
            Text(
                "Fed from this end into a resistive fault at the zone 1 reach. Empty: from the network.",
                "Aporte de este extremo a una falla resistiva en el alcance de la zona 1. Vacío: de la red.",
            ),
        ),
    ] = None
    remote_fault_a: Annotated[
        float | None,
        replace(
            amperes(
                Text("Ground fault, far end", "Falla a tierra, otro extremo"),
                Text("Fed from the far end into that fault.", "Aporte del otro extremo a esa falla."),
            ),
            positive=False,
        ),
    ] = None
    fault_3ph_a: Annotated[
        float | None,
        replace(
            FAULT_3PH,
            help=Text(
                "At the relay's bus, for the SIR. Empty: from the network or the Buses sheet.",
                "En la barra del relé, para el SIR. Vacío: de la red o de la hoja Barras.",
            ),
        ),
    ] = None
    existing_zone1_ohm: Annotated[float | None, _reach(1)] = None
    existing_zone2_ohm: Annotated[float | None, _reach(2)] = None
    existing_zone3_ohm: Annotated[float | None, _reach(3)] = None
    existing_zone1_deg: Annotated[float | None, _angle(1)] = None
    existing_zone2_deg: Annotated[float | None, _angle(2)] = None
    existing_zone3_deg: Annotated[float | None, _angle(3)] = None
    existing_zone2_s: Annotated[float | None, _timer(2)] = None
    existing_zone3_s: Annotated[float | None, _timer(3)] = None
    existing_resistive_ohm: Annotated[
        float | None,
        Column(
            Text("Existing resistive reach", "Alcance resistivo actual"), _SECONDARY, "Ω", positive=True, most=10_000
        ),
    ] = None
    existing_k0: Annotated[
        float | None,
        Column(Text("Existing K0", "K0 actual"), Text("Magnitude in service.", "Magnitud en servicio."), most=20),
    ] = None
