"""The inputs of relays, reclosers and fuses."""

from dataclasses import replace
from typing import Annotated

from xlcoord.core.columns import BRANCH, ELEMENT, KV, NAME, ONLY_SCENARIO, SUBSTATION, Column, Record, amperes
from xlcoord.core.text import Text
from xlcoord.core.vector_group import VECTOR_GROUP, VectorGroup
from xlcoord.instruments.records import CtCircuit
from xlcoord.overcurrent.criteria import MARGIN, MARGIN_FACTOR

IN_KA = Text("devices.ka_multiply_1000")


def _dial(label: Text, help_text: Text, *aliases: str) -> Column:
    return Column(label, help_text, most=10_000, aliases=aliases)


def _name(label: Text, help_text: Text, *aliases: str) -> Column:
    return Column(label, help_text, kind="text", aliases=aliases)


DIAL_MIN = _dial(Text("devices.lowest_dial"), Text("devices.lowest_dial.help"))
DIAL_MAX = _dial(Text("devices.highest_dial"), Text("devices.highest_dial.help"))
DIAL_STEP = Column(Text("devices.dial_step"), Text("devices.dial_step.help"), least=1e-4, most=10)
_EXISTING_TAP = Column(
    Text("devices.existing_tap"),
    Text("devices.existing_tap.help"),
    "A",
    positive=True,
    most=10_000,
    aliases=("Tap actual",),
)


class Protective(Record):
    """What every device in the tree has."""

    substation: Annotated[str, SUBSTATION] = ""
    name: Annotated[str, NAME] = ""
    element: Annotated[str, ELEMENT] = "phase"
    upstream: Annotated[
        str,
        _name(
            Text("devices.upstream_device"), Text("devices.upstream_device.help"), "backup", "respaldo", "aguas arriba"
        ),
    ] = ""
    upstream_share: Annotated[
        tuple[float, ...],
        Column(
            Text("overcurrent.upstream_share"),
            Text("overcurrent.upstream_share.help"),
            kind="numbers",
            positive=True,
            most=1,
            aliases=("share", "shares", "reparto"),
            cure_if_high=Text("overcurrent.percent_divide_100"),
        ),
    ] = ()
    kv: Annotated[float | None, KV] = None
    load_a: Annotated[float | None, amperes(Text("devices.load"), Text("devices.load.help"))] = None
    fault_max_a: Annotated[
        float | None,
        replace(
            amperes(Text("devices.maximum_fault"), Text("devices.maximum_fault.help"), "Max fault"),
            positive=False,
            least=1,
            cure_if_low=IN_KA,
        ),
    ] = None
    fault_min_a: Annotated[
        float | None, amperes(Text("devices.minimum_fault"), Text("devices.minimum_fault.help"), "Min fault")
    ] = None
    margin_s: Annotated[float | None, replace(MARGIN, help=Text("devices.time_device_must_wait"))] = None
    margin_factor: Annotated[float | None, MARGIN_FACTOR] = None
    vector_group: Annotated[
        VectorGroup | None, replace(VECTOR_GROUP, help=Text("devices.transformer_between_device_below"))
    ] = None
    test_fault_a: Annotated[float | None, amperes(Text("devices.trial_fault"), Text("devices.trial_fault.help"))] = None
    branch: Annotated[str, BRANCH] = ""
    scenario: Annotated[str, ONLY_SCENARIO] = ""
    bus: Annotated[str, _name(Text("devices.bus"), Text("devices.bus.help"))] = ""
    direction: Annotated[
        str | None,
        Column(
            Text("overcurrent.direction"),
            Text("overcurrent.direction.help"),
            kind="choice",
            choices={"forward": Text("overcurrent.forward"), "reverse": Text("overcurrent.reverse")},
            synonyms={"forward": ("fwd", "adelante", "directa"), "reverse": ("rev", "atrás", "inversa", "reversa")},
        ),
    ] = None


class Fuse(Protective):
    link: Annotated[str, _name(Text("devices.link"), Text("devices.link.help"), "fuse", "eslabón")] = ""
    clear_curve: Annotated[str, _name(Text("devices.clearing_curve"), Text("devices.clearing_curve.help"))] = ""
    melt_curve: Annotated[str, _name(Text("devices.melting_curve"), Text("devices.melting_curve.help"))] = ""


class Relay(CtCircuit, Protective):
    model: Annotated[str, _name(Text("devices.model"), Text("devices.relay_model.help"))] = ""
    curve: Annotated[str, _name(Text("devices.curve"), Text("devices.curve.help"))] = ""
    pickup_a: Annotated[float | None, amperes(Text("devices.wanted_pickup"), Text("devices.wanted_pickup.help"))] = None
    rating_a: Annotated[
        float | None, amperes(Text("devices.rating"), Text("devices.rating.help"), "ampacity", "ampacidad")
    ] = None
    instantaneous_a: Annotated[
        float | None,
        amperes(Text("devices.wanted_instantaneous"), Text("devices.wanted_instantaneous.help"), "instantáneo"),
    ] = None
    instantaneous_rule: Annotated[
        str | None,
        Column(
            Text("devices.instantaneous_rule"),
            Text("devices.instantaneous_rule.help"),
            kind="choice",
            choices={"auto": Text("devices.auto"), "local": Text("devices.local"), "off": Text("devices.off")},
        ),
    ] = None
    instantaneous_delay_s: Annotated[
        float,
        Column(
            Text("devices.instantaneous_time"),
            Text("devices.instantaneous_time.help"),
            "s",
            most=60,
            aliases=("instantaneous_s", "instantaneous delay", "delay"),
        ),
    ] = 0.01
    stage_a: Annotated[
        float | None, amperes(Text("devices.definite_time_stage"), Text("devices.definite_time_stage.help"))
    ] = None
    stage_s: Annotated[
        float | None, Column(Text("devices.stage_time"), Text("devices.stage_time.help"), "s", most=3600)
    ] = None
    dial_min: Annotated[float | None, DIAL_MIN] = None
    dial_max: Annotated[float | None, DIAL_MAX] = None
    dial_step: Annotated[float | None, DIAL_STEP] = None
    max_multiple: Annotated[
        float | None,
        Column(Text("devices.flat_beyond_multiple"), Text("devices.flat_beyond_multiple.help"), least=2, most=1000),
    ] = None
    ct_limit_factor: Annotated[
        float,
        Column(
            Text("devices.ct_accuracy_limit_factor"),
            Text("devices.ct_accuracy_limit_factor.help"),
            least=1,
            most=1000,
            aliases=("ALF", "ct_alf", "accuracy limit"),
        ),
    ] = 20.0
    reset_s: Annotated[
        float | None,
        Column(
            Text("devices.disc_reset_dial_1"), Text("devices.disc_reset_dial_1.help"), "s", positive=True, most=1000
        ),
    ] = None
    recloser_kva: Annotated[
        float | None,
        Column(
            Text("devices.installed_beyond_recloser"),
            Text("devices.installed_beyond_recloser.help"),
            "kVA",
            positive=True,
            most=1e6,
        ),
    ] = None
    existing_tap: Annotated[float | None, _EXISTING_TAP] = None
    existing_pickup_a: Annotated[
        float | None, amperes(Text("devices.existing_pickup"), Text("devices.existing_pickup.help"))
    ] = None
    existing_dial: Annotated[
        float | None, _dial(Text("devices.existing_dial"), Text("devices.existing_dial.help"), "existing TMS")
    ] = None
    existing_instantaneous_a: Annotated[
        float | None, amperes(Text("devices.existing_instantaneous"), Text("devices.existing_instantaneous.help"))
    ] = None
    existing_curve: Annotated[str, _name(Text("devices.existing_curve"), Text("devices.existing_curve.help"))] = ""
    locked: Annotated[
        bool, Column(Text("devices.locked"), Text("devices.locked.help"), kind="flag", aliases=("fijo",))
    ] = False


class PercentRelay(Relay):
    existing_tap: Annotated[
        float | None, replace(_EXISTING_TAP, unit="%", help=Text("devices.tap_service_percent_ct"))
    ] = None


def _shots(label: Text) -> Column:
    return Column(label, Text("devices.trips_curve_before_lockout"), kind="count", most=5)


class Recloser(Relay):
    fast_curve: Annotated[str, _name(Text("devices.fast_curve"), Text("devices.fast_curve.help"))] = ""
    fast_dial: Annotated[
        float | None, replace(_dial(Text("devices.fast_dial"), Text("devices.fast_dial.help")), positive=True)
    ] = None
    fast_shots: Annotated[int | None, _shots(Text("devices.fast_trips"))] = None
    slow_shots: Annotated[int | None, _shots(Text("devices.slow_trips"))] = None
    dead_times_s: Annotated[
        tuple[float, ...],
        Column(Text("devices.dead_times"), Text("devices.dead_times.help"), "s", kind="numbers", most=3600),
    ] = ()
