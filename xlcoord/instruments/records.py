"""The inputs that describe a relay's CT circuit, and the criteria that it is held to."""

from typing import Annotated

from xlcoord.core.columns import CT_RATIO, Column, Ratio, Record
from xlcoord.core.text import Text


def _ohms(label: Text, help_text: Text, *aliases: str) -> Column:
    return Column(label, help_text, "Ω", most=100, aliases=aliases)


class CtCircuit(Record):
    """The nameplate's figures are for the whole winding; `ct_ratio` is the tap in use."""

    ct_ratio: Annotated[Ratio | None, CT_RATIO] = None
    ct_knee_v: Annotated[
        float | None,
        Column(
            Text("instruments.knee"),
            Text("instruments.knee.help"),
            "V",
            least=1,
            most=20_000,
            aliases=("Vk", "knee_v", "Knee voltage", "Tensión de codo"),
        ),
    ] = None
    ct_class: Annotated[
        str,
        Column(Text("instruments.class"), Text("instruments.class.help"), kind="text", aliases=("accuracy class",)),
    ] = ""
    ct_rated_va: Annotated[
        float | None,
        Column(
            Text("instruments.rated_burden"),
            Text("instruments.rated_burden.help"),
            "VA",
            positive=True,
            most=1000,
            aliases=("ct_va", "ct_burden_va"),
        ),
    ] = None
    ct_full_ratio: Annotated[
        Ratio | None, Column(Text("instruments.full_ratio"), Text("instruments.full_ratio.help"), kind="ratio")
    ] = None
    ct_resistance_ohm: Annotated[
        float | None, _ohms(Text("instruments.winding"), Text("instruments.winding.help"), "Rct")
    ] = None
    lead_resistance_ohm: Annotated[float | None, _ohms(Text("instruments.lead"), Text("instruments.lead.help"))] = None
    relay_burden_ohm: Annotated[
        float | None, _ohms(Text("instruments.relay"), Text("instruments.relay.help"), "relay_resistance_ohm")
    ] = None
    x_over_r: Annotated[
        float | None,
        Column(
            Text("instruments.x_over_r"), Text("instruments.x_over_r.help"), positive=True, most=500, aliases=("X/R",)
        ),
    ] = None


CT_COLUMNS = tuple(key for key in CtCircuit.model_fields if key != "ct_ratio")


class CtCriteria(Record):
    """One maker's rule for distance relays."""

    ct_reach_factor: Annotated[
        float, Column(Text("instruments.reach_factor"), Text("instruments.reach_factor.help"), positive=True, most=10)
    ] = 0.6
    ct_close_in_ks: Annotated[
        float, Column(Text("instruments.close_in_ks"), Text("instruments.close_in_ks.help"), positive=True, most=100)
    ] = 1.4
