"""The inputs of a distance relay."""

from dataclasses import replace
from typing import Annotated

from xlcoord.core.columns import FAULT_3PH, NAME, SUBSTATION, Column, Ratio, amperes
from xlcoord.core.text import Text
from xlcoord.distance.criteria import ZONE1_FACTOR
from xlcoord.instruments.records import CtCircuit
from xlcoord.network.records import BUS, LINE

_SECONDARY = Text("distance.service_secondary_ohms")
_ALL_ZONES = Text("distance.existing_resistive_reach.help")


def _reach(zone: int) -> Column:
    return Column(Text("distance.existing_zone", zone=zone), _SECONDARY, "Ω", positive=True, most=10_000)


def _angle(zone: int) -> Column:
    help_text = Text("distance.service_empty_line")
    return Column(Text("distance.existing_zone_angle", zone=zone), help_text, "°", most=90)


def _timer(zone: int) -> Column:
    help_text = Text("distance.service_empty_study")
    return Column(Text("distance.existing_zone_time", zone=zone), help_text, "s", most=20)


def _resistive(zone: int) -> Column:
    label, help_text = (
        Text("distance.existing_zone_resistive", zone=zone),
        Text("distance.existing_zone_resistive.help"),
    )
    return Column(label, help_text, "Ω", positive=True, most=10_000)


class DistanceRelay(CtCircuit):
    substation: Annotated[str, SUBSTATION] = ""
    name: Annotated[str, NAME] = ""
    line: Annotated[str, LINE] = ""
    bus: Annotated[str, replace(BUS, help=Text("distance.end_line_where_relay"))] = ""
    vt_ratio: Annotated[
        Ratio | None,
        Column(
            Text("distance.vt_ratio"), Text("distance.vt_ratio.help"), kind="ratio", aliases=("VT", "PT", "TP", "RTP")
        ),
    ] = None
    max_load_a: Annotated[float | None, amperes(Text("distance.maximum_load"), Text("distance.maximum_load.help"))] = (
        None
    )
    rating_a: Annotated[
        float | None, amperes(Text("distance.conductor_rating"), Text("distance.conductor_rating.help"))
    ] = None
    shape: Annotated[
        str | None,
        Column(
            Text("distance.shape"),
            Text("distance.shape.help"),
            kind="choice",
            choices={"quadrilateral": Text("distance.quadrilateral"), "mho": Text("distance.mho")},
            synonyms={"quadrilateral": ("quad", "poligonal")},
        ),
    ] = None
    zone1_factor: Annotated[float | None, ZONE1_FACTOR] = None
    infeed_factor: Annotated[
        float | None,
        Column(
            Text("distance.infeed_factor"),
            Text("distance.infeed_factor.help"),
            positive=True,
            most=10_000,
            aliases=("infeed",),
        ),
    ] = None
    local_fault_a: Annotated[
        float | None, amperes(Text("distance.ground_fault_end"), Text("distance.ground_fault_end.help"))
    ] = None
    remote_fault_a: Annotated[
        float | None,
        replace(
            amperes(Text("distance.ground_fault_far_end"), Text("distance.ground_fault_far_end.help")), positive=False
        ),
    ] = None
    fault_3ph_a: Annotated[float | None, replace(FAULT_3PH, help=Text("distance.relay_bus_sir"))] = None
    existing_zone1_ohm: Annotated[float | None, _reach(1)] = None
    existing_zone2_ohm: Annotated[float | None, _reach(2)] = None
    existing_zone3_ohm: Annotated[float | None, _reach(3)] = None
    existing_zone1_deg: Annotated[float | None, _angle(1)] = None
    existing_zone2_deg: Annotated[float | None, _angle(2)] = None
    existing_zone3_deg: Annotated[float | None, _angle(3)] = None
    existing_zone2_s: Annotated[float | None, _timer(2)] = None
    existing_zone3_s: Annotated[float | None, _timer(3)] = None
    existing_resistive_ohm: Annotated[
        float | None, Column(Text("distance.existing_resistive_reach"), _ALL_ZONES, "Ω", positive=True, most=10_000)
    ] = None
    existing_zone2_resistive_ohm: Annotated[float | None, _resistive(2)] = None
    existing_zone3_resistive_ohm: Annotated[float | None, _resistive(3)] = None
    existing_k0: Annotated[
        float | None, Column(Text("distance.existing_k0"), Text("distance.existing_k0.help"), most=20)
    ] = None
    existing_k0_deg: Annotated[
        float | None,
        Column(Text("distance.existing_k0_angle"), Text("distance.existing_k0_angle.help"), "°", least=-180, most=180),
    ] = None
    load_blinder_ohm: Annotated[
        float | None,
        Column(Text("distance.load_blinder"), Text("distance.load_blinder.help"), "Ω", positive=True, most=10_000),
    ] = None
    zone3_direction: Annotated[
        str | None,
        Column(
            Text("distance.zone3_direction"),
            Text("distance.zone3_direction.help"),
            kind="choice",
            choices={"forward": Text("distance.forward"), "reverse": Text("distance.reverse")},
        ),
    ] = None
