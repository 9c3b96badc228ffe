"""The inputs of a protected transformer, conductor or motor."""

from dataclasses import replace
from typing import Annotated

from xlcoord.core.columns import NAME, SUBSTATION, Column, Record, amperes
from xlcoord.core.text import Text
from xlcoord.core.vector_group import VECTOR_GROUP, VectorGroup


def _number(label: Text, help_text: Text, unit: str, most: float) -> Column:
    return Column(label, help_text, unit, positive=True, most=most)


class Equipment(Record):
    substation: Annotated[str, SUBSTATION] = ""
    name: Annotated[str, NAME] = ""
    kind: Annotated[
        str | None,
        Column(
            Text("overcurrent.kind"),
            Text("overcurrent.kind.help"),
            kind="choice",
            choices={
                "transformer": Text("overcurrent.transformer"),
                "conductor": Text("overcurrent.conductor"),
                "motor": Text("overcurrent.motor"),
            },
            synonyms={"conductor": ("cable", "line", "línea")},
            aliases=("type",),
        ),
    ] = None
    protected_by: Annotated[
        str, Column(Text("overcurrent.protected_by"), Text("overcurrent.protected_by.help"), kind="text")
    ] = ""
    rating_kva: Annotated[
        float | None,
        _number(Text("overcurrent.rated_power_column"), Text("overcurrent.rated_power.help"), "kVA", 2e6),
    ] = None
    z_percent: Annotated[
        float | None, Column(Text("overcurrent.impedance"), Text("overcurrent.impedance.help"), "%", least=1, most=50)
    ] = None
    source_z_percent: Annotated[
        float, Column(Text("overcurrent.source_impedance"), Text("overcurrent.source_impedance.help"), "%", most=50)
    ] = 0.0
    vector_group: Annotated[
        VectorGroup | None, replace(VECTOR_GROUP, help=Text("overcurrent.equipment_group.help"))
    ] = None
    load_side: Annotated[
        bool, Column(Text("overcurrent.device_load_side"), Text("overcurrent.device_load_side.help"), kind="flag")
    ] = False
    own_protection: Annotated[
        bool, Column(Text("overcurrent.own_protection"), Text("overcurrent.own_protection.help"), kind="flag")
    ] = False
    single_phase: Annotated[
        bool, Column(Text("overcurrent.single_phase"), Text("overcurrent.single_phase.help"), kind="flag")
    ] = False
    inrush_multiple: Annotated[
        float | None, _number(Text("overcurrent.inrush_multiple"), Text("overcurrent.inrush_multiple.help"), "", 50)
    ] = None
    area_mm2: Annotated[
        float | None,
        _number(Text("overcurrent.cross_section_column"), Text("overcurrent.cross_section.help"), "mm²", 10_000),
    ] = None
    material: Annotated[
        str | None,
        Column(
            Text("overcurrent.material"),
            Text("overcurrent.material.help"),
            kind="choice",
            choices={"copper": Text("overcurrent.copper"), "aluminium": Text("overcurrent.aluminium")},
            synonyms={"copper": ("Cu",), "aluminium": ("Al", "aluminum", "AAC", "AAAC", "ACSR", "Arvidal")},
        ),
    ] = None
    insulation: Annotated[
        str | None,
        Column(
            Text("overcurrent.insulation"),
            Text("overcurrent.insulation.help"),
            kind="choice",
            choices={
                "bare": Text("overcurrent.bare"),
                "pvc": Text("overcurrent.pvc"),
                "xlpe": Text("overcurrent.xlpe"),
            },
            synonyms={"xlpe": ("EPR",)},
        ),
    ] = None
    initial_temp_c: Annotated[
        float | None,
        _number(Text("overcurrent.working_temperature"), Text("overcurrent.working_temperature.help"), "°C", 250),
    ] = None
    final_temp_c: Annotated[
        float | None,
        _number(Text("overcurrent.damage_temperature"), Text("overcurrent.damage_temperature.help"), "°C", 1100),
    ] = None
    full_load_a: Annotated[
        float | None, amperes(Text("overcurrent.full_load_column"), Text("overcurrent.full_load.help"))
    ] = None
    locked_rotor_multiple: Annotated[
        float | None,
        _number(Text("overcurrent.locked_rotor_multiple"), Text("overcurrent.locked_rotor_multiple.help"), "", 20),
    ] = None
    start_s: Annotated[
        float | None, _number(Text("overcurrent.starting_time"), Text("overcurrent.starting_time.help"), "s", 300)
    ] = None
    stall_s: Annotated[
        float | None, _number(Text("overcurrent.safe_stall_time"), Text("overcurrent.safe_stall_time.help"), "s", 600)
    ] = None
