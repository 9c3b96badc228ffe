"""The inputs of a protected transformer, conductor or motor."""

from dataclasses import replace
from typing import Annotated

from xlcoord.core.columns import NAME, SUBSTATION, Column, Record
from xlcoord.core.text import Text
from xlcoord.core.vector_group import VECTOR_GROUP, VectorGroup
from xlcoord.overcurrent.records import amperes


def _number(label: Text, help_text: Text, unit: str, most: float) -> Column:
    return Column(label, help_text, unit, positive=True, most=most)


class Equipment(Record):
    substation: Annotated[str, SUBSTATION] = ""
    name: Annotated[str, NAME] = ""
    kind: Annotated[
        str | None,
        Column(
            Text("Kind", "Tipo"),
            Text("What it is.", "Qué es."),
            kind="choice",
            choices={
                "transformer": Text("transformer", "transformador"),
                "conductor": Text("conductor", "conductor"),
                "motor": Text("motor", "motor"),
            },
            synonyms={"conductor": ("cable", "line", "línea")},
            aliases=("type",),
        ),
    ] = None
    protected_by: Annotated[
        str,
        Column(
            Text("Protected by", "Protegido por"),
            Text(
                "Name of its phase relay, recloser or fuse. Repeat the row for a second device.",
                "Nombre de su relé de fase, reconectador o fusible. Repita la fila para un segundo equipo.",
            ),
            kind="text",
        ),
    ] = ""
    rating_kva: Annotated[
        float | None,
        _number(
            Text("Rated power", "Potencia nominal"),
            Text(
                "Transformer: its self-cooled rating. Motor: 1 hp is about 1 kVA.",
                "Transformador: su potencia sin ventilación. Motor: 1 hp es cerca de 1 kVA.",
            ),
            "kVA",
            2e6,
        ),
    ] = None
    z_percent: Annotated[
        float | None,
        Column(
            Text("Impedance", "Impedancia"),
            Text("Transformer: on that rating.", "Transformador: en base a esa potencia."),
            "%",
            least=1,
            most=50,
        ),
    ] = None
    source_z_percent: Annotated[
        float,
        Column(
            Text("Source impedance", "Impedancia de la fuente"),
            Text(
                "Transformer above 5 MVA: on its rating. Empty: 0.",
                "Transformador de más de 5 MVA: en base a su potencia. Vacío: 0.",
            ),
            "%",
            most=50,
        ),
    ] = 0.0
    vector_group: Annotated[
        VectorGroup | None,
        replace(
            VECTOR_GROUP,
            help=Text(
                "Transformer, if the device is on its high side. Dyn shifts the damage curve to 58 %.",
                "Transformador, si el equipo está en su lado de alta. Dyn desplaza la curva de daño al 58 %.",
            ),
        ),
    ] = None
    load_side: Annotated[
        bool,
        Column(
            Text("Device on load side", "Equipo en el lado de carga"),
            Text(
                "Transformer: yes if the device is on its load side, where no inrush flows.",
                "Transformador: sí, si el equipo está en su lado de carga, donde no hay corriente de energización.",
            ),
            kind="flag",
        ),
    ] = False
    own_protection: Annotated[
        bool,
        Column(
            Text("Has its own protection", "Tiene protección propia"),
            Text(
                "Transformer: yes if a nearer device guards it, so that only its inrush matters here.",
                "Transformador: sí, si lo cuida un equipo más cercano y aquí solo importa su energización.",
            ),
            kind="flag",
        ),
    ] = False
    single_phase: Annotated[
        bool,
        Column(
            Text("Single-phase", "Monofásico"),
            Text(
                "Transformer: yes for one connected phase to neutral.",
                "Transformador: sí, si está conectado entre fase y neutro.",
            ),
            kind="flag",
        ),
    ] = False
    inrush_multiple: Annotated[
        float | None,
        _number(
            Text("Inrush multiple", "Múltiplo de energización"),
            Text(
                "Transformer: times rated current, for 0.1 s. Empty: 8, 10 or 12 by size.",
                "Transformador: veces la corriente nominal, durante 0,1 s. Vacío: 8, 10 o 12 según el tamaño.",
            ),
            "",
            50,
        ),
    ] = None
    area_mm2: Annotated[
        float | None,
        _number(
            Text("Cross-section", "Sección"), Text("Conductor: of one phase.", "Conductor: de una fase."), "mm²", 10_000
        ),
    ] = None
    material: Annotated[
        str | None,
        Column(
            Text("Material", "Material"),
            Text("Conductor: its metal.", "Conductor: su metal."),
            kind="choice",
            choices={"copper": Text("copper", "cobre"), "aluminium": Text("aluminium", "aluminio")},
            synonyms={"copper": ("Cu",), "aluminium": ("Al", "aluminum", "AAC", "AAAC", "ACSR", "Arvidal")},
        ),
    ] = None
    insulation: Annotated[
        str | None,
        Column(
            Text("Insulation", "Aislamiento"),
            Text(
                "Conductor: sets its temperatures unless they are typed.",
                "Conductor: fija sus temperaturas si no se escriben.",
            ),
            kind="choice",
            choices={"bare": Text("bare", "desnudo"), "pvc": Text("PVC", "PVC"), "xlpe": Text("XLPE", "XLPE")},
            synonyms={"xlpe": ("EPR",)},
        ),
    ] = None
    initial_temp_c: Annotated[
        float | None,
        _number(
            Text("Working temperature", "Temperatura de trabajo"),
            Text("Conductor: before the fault.", "Conductor: antes de la falla."),
            "°C",
            250,
        ),
    ] = None
    final_temp_c: Annotated[
        float | None,
        _number(
            Text("Damage temperature", "Temperatura de daño"),
            Text("Conductor: the most it may reach.", "Conductor: la máxima que puede alcanzar."),
            "°C",
            1100,
        ),
    ] = None
    full_load_a: Annotated[
        float | None,
        amperes(
            Text("Full load", "Plena carga"),
            Text("Motor. Empty: from its rated power.", "Motor. Vacío: según su potencia nominal."),
        ),
    ] = None
    locked_rotor_multiple: Annotated[
        float | None,
        _number(
            Text("Locked-rotor multiple", "Múltiplo de rotor bloqueado"),
            Text("Motor: times full load. Empty: 6.", "Motor: veces la plena carga. Vacío: 6."),
            "",
            20,
        ),
    ] = None
    start_s: Annotated[
        float | None,
        _number(
            Text("Starting time", "Tiempo de arranque"), Text("Motor. Empty: 10 s.", "Motor. Vacío: 10 s."), "s", 300
        ),
    ] = None
    stall_s: Annotated[
        float | None,
        _number(
            Text("Safe stall time", "Tiempo admisible bloqueado"),
            Text("Motor: the device must trip within it.", "Motor: el equipo debe disparar antes."),
            "s",
            600,
        ),
    ] = None
