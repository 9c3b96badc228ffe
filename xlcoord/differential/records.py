"""The inputs of a bus zone and of its circuits."""

from typing import Annotated

from xlcoord.core.columns import (
    CT_RATIO,
    FAULT_1PH,
    FAULT_3PH,
    ONLY_SCENARIO,
    SUBSTATION,
    Column,
    Ratio,
    Record,
    literal_choices,
)
from xlcoord.core.text import Text
from xlcoord.differential.criteria import BUS_METHODS
from xlcoord.differential.facts import CT_CIRCUITS

BUS = Column(Text("differential.bus"), Text("differential.bus.help"), kind="text", aliases=("busbar", "barras"))
FAULT_MIN = Column(
    Text("differential.minimum_fault"),
    Text("differential.minimum_fault.help"),
    "A",
    positive=True,
    most=300_000,
    usually_whole=True,
)


def _curve_name(label: Text, what: Text) -> Column:
    help_text = Text("differential.name_curves_sheet", what=what)
    return Column(label, help_text, kind="text")


class CtCircuit(Record):
    """A CT, its leads and the fault that can pass through it."""

    substation: Annotated[str, SUBSTATION] = ""
    bus: Annotated[str, BUS] = ""
    ct_ratio: Annotated[Ratio | None, CT_RATIO] = None
    ct_resistance_ohm: Annotated[
        float | None,
        Column(
            Text("differential.ct_resistance"),
            Text("differential.ct_resistance.help"),
            "Ω",
            positive=True,
            most=100,
            aliases=("Rs",),
        ),
    ] = None
    ct_knee_v: Annotated[
        float | None,
        Column(
            Text("differential.ct_knee"),
            Text("differential.ct_knee.help"),
            "V",
            least=5,
            most=20_000,
            aliases=("Es", "Vk", "Knee voltage", "Tensión de codo"),
        ),
    ] = None
    breaker_type: Annotated[
        str | None,
        Column(
            Text("differential.breaker_type"),
            Text("differential.breaker_type.help"),
            kind="choice",
            choices=literal_choices(*CT_CIRCUITS.bushing_cts.breakers),
        ),
    ] = None
    ct_full_ratio: Annotated[
        Ratio | None, Column(Text("differential.ct_full_ratio"), Text("differential.ct_full_ratio.help"), kind="ratio")
    ] = None
    lead_length_m: Annotated[
        float | None,
        Column(
            Text("differential.lead_length"), Text("differential.lead_length.help"), "m", most=5000, usually_whole=True
        ),
    ] = None
    lead_resistance_ohm: Annotated[
        float | None,
        Column(Text("differential.lead_resistance"), Text("differential.lead_resistance.help"), "Ω", most=50),
    ] = None
    lead_gauge: Annotated[
        str | None,
        Column(
            Text("differential.lead_gauge"),
            Text("differential.lead_gauge.help"),
            kind="gauge",
            aliases=("Calibre", "Gauge"),
        ),
    ] = None
    lead_ohm_per_km: Annotated[
        float | None,
        Column(Text("differential.lead_25_c"), Text("differential.lead_25_c.help"), "Ω/km", least=0.05, most=100),
    ] = None
    lead_temp_c: Annotated[
        float | None,
        Column(
            Text("differential.lead_temperature"), Text("differential.lead_temperature.help"), "°C", least=-40, most=250
        ),
    ] = None
    fault_3ph_a: Annotated[float | None, FAULT_3PH] = None
    fault_1ph_a: Annotated[float | None, FAULT_1PH] = None


class Circuit(CtCircuit):
    """One circuit of a zone. What it leaves empty is taken from the zone's row."""

    circuit: Annotated[
        str,
        Column(
            Text("differential.circuit"), Text("differential.circuit.help"), kind="text", aliases=("name", "nombre")
        ),
    ] = ""


class Zone(CtCircuit):
    variant: Annotated[
        str | None, Column(Text("differential.variant"), Text("differential.variant.help"), kind="text")
    ] = None
    ct_count: Annotated[
        int | None,
        Column(Text("differential.number_cts"), Text("differential.number_cts.help"), kind="count", least=1, most=100),
    ] = None
    ct_curve: Annotated[str | None, _curve_name(Text("differential.ct_curve"), Text("differential.ct_curve.help"))] = (
        None
    )
    modified_curve: Annotated[
        str | None, _curve_name(Text("differential.modified_ct_curve"), Text("differential.modified_ct_curve.help"))
    ] = None
    excitation_a: Annotated[
        float | None,
        Column(
            Text("differential.excitation_current"),
            Text("differential.excitation_current.help"),
            "A",
            most=10,
            aliases=("Ie",),
        ),
    ] = None
    fault_min_a: Annotated[float | None, FAULT_MIN] = None
    breaker_rating_ka: Annotated[
        float | None,
        Column(
            Text("differential.breaker_rating"),
            Text("differential.breaker_rating.help"),
            "kA",
            least=0.5,
            most=300,
            cure_if_high=Text("differential.amperes_divide_1000"),
        ),
    ] = None
    method: Annotated[
        str | None,
        Column(Text("differential.method"), Text("differential.method.help"), kind="choice", choices=BUS_METHODS),
    ] = None
    k_factor: Annotated[
        float | None, Column(Text("differential.k_factor"), Text("differential.k_factor.help"), least=0.1, most=2)
    ] = None
    k_curve: Annotated[str | None, _curve_name(Text("differential.k_curve"), Text("differential.k_curve.help"))] = None
    varistor_curve: Annotated[
        str | None, _curve_name(Text("differential.varistor_curve"), Text("differential.varistor_curve.help"))
    ] = None
    high_set_curve: Annotated[
        str | None, _curve_name(Text("differential.87h_curve"), Text("differential.87h_curve.help"))
    ] = None
    arresters: Annotated[
        bool | None,
        Column(Text("differential.surge_arresters"), Text("differential.surge_arresters.help"), kind="flag"),
    ] = None
    taps_a: Annotated[
        tuple[float, ...] | None,
        Column(
            Text("differential.available_taps"),
            Text("differential.available_taps.help"),
            "A",
            kind="numbers",
            least=0.01,
            most=100,
        ),
    ] = None
    burden_va: Annotated[
        float | None, Column(Text("differential.relay_burden"), Text("differential.relay_burden.help"), "VA", most=50)
    ] = None
    peak_limit_v: Annotated[
        float | None,
        Column(Text("differential.peak_limit"), Text("differential.peak_limit.help"), "V", least=100, most=20_000),
    ] = None
    resistor_rating_w: Annotated[
        float | None,
        Column(
            Text("differential.resistor_rating"), Text("differential.resistor_rating.help"), "W", least=1, most=100_000
        ),
    ] = None
    fitted_varistor_c: Annotated[
        float | None,
        Column(Text("differential.fitted_varistor"), Text("differential.fitted_varistor.help"), least=50, most=5000),
    ] = None
    varistor_leakage_a: Annotated[
        float | None,
        Column(Text("differential.varistor_leakage"), Text("differential.varistor_leakage.help"), "A", most=1),
    ] = None
    scenario: Annotated[str, ONLY_SCENARIO] = ""
    existing_v: Annotated[
        float | None,
        Column(
            Text("differential.existing_voltage"), Text("differential.existing_voltage.help"), "V", least=1, most=5000
        ),
    ] = None
    existing_a: Annotated[
        float | None,
        Column(
            Text("differential.existing_current"), Text("differential.existing_current.help"), "A", least=0.01, most=200
        ),
    ] = None
    existing_ohm: Annotated[
        float | None,
        Column(Text("differential.existing_resistor"), Text("differential.existing_resistor.help"), "Ω", most=100_000),
    ] = None
