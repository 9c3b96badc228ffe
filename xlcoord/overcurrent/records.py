"""The inputs of relays, reclosers and fuses."""

from dataclasses import replace
from typing import Annotated

from xlcoord.core.columns import BRANCH, CT_RATIO, KV, NAME, ONLY_SCENARIO, SUBSTATION, Column, Ratio, Record
from xlcoord.core.settings import MARGIN, MARGIN_FACTOR
from xlcoord.core.text import Text
from xlcoord.core.vector_group import VECTOR_GROUP, VectorGroup

ELEMENTS = {"phase": Text("phase", "fase"), "ground": Text("ground", "tierra")}
_ELEMENT_WORDS = {"ground": ("earth", "neutral", "neutro", "51N", "51G", "N", "G"), "phase": ("51", "51P", "fases")}
IN_KA = Text(" If this is in kA, multiply it by 1000.", " Si está en kA, multiplíquelo por 1000.")


def amperes(label: Text, help_text: Text, *aliases: str) -> Column:
    return Column(label, help_text, "A", positive=True, most=300_000, usually_whole=True, aliases=aliases)


def _dial(label: Text, help_text: Text, *aliases: str) -> Column:
    return Column(label, help_text, most=10_000, aliases=aliases)


def _name(label: Text, help_text: Text, *aliases: str) -> Column:
    return Column(label, help_text, kind="text", aliases=aliases)


DIAL_MIN = _dial(Text("Lowest dial", "Dial mínimo"), Text("No lower dial is proposed.", "No se propone un dial menor."))
DIAL_MAX = _dial(
    Text("Highest dial", "Dial máximo"), Text("No higher dial is proposed.", "No se propone un dial mayor.")
)
DIAL_STEP = Column(
    Text("Dial step", "Paso del dial"),
    Text("Dials are rounded up to this step.", "El dial se redondea hacia arriba a este paso."),
    least=1e-4,
    most=10,
)
_EXISTING_TAP = Column(
    Text("Existing tap", "Toma actual"),
    Text("Tap in service, in secondary amperes.", "Toma en servicio, en amperios secundarios."),
    "A",
    positive=True,
    most=10_000,
    aliases=("Tap actual",),
)


class Protective(Record):
    """What every device in the tree has."""

    substation: Annotated[str, SUBSTATION] = ""
    name: Annotated[str, NAME] = ""
    element: Annotated[
        str,
        Column(
            Text("Element", "Elemento"),
            Text(
                "Phase or ground: a row for each. Empty means phase.",
                "Fase o tierra: una fila para cada uno. Vacío significa fase.",
            ),
            kind="choice",
            choices=ELEMENTS,
            synonyms=_ELEMENT_WORDS,
        ),
    ] = "phase"
    upstream: Annotated[
        str,
        _name(
            Text("Upstream device", "Equipo aguas arriba"),
            Text(
                "Name of the next device towards the source; empty for the last. For another substation's, type "
                "Substation/Name.",
                "Nombre del siguiente equipo hacia la fuente; vacío en el último. Si es de otra subestación, escriba "
                "Subestación/Nombre.",
            ),
            "backup",
            "respaldo",
            "aguas arriba",
        ),
    ] = ""
    kv: Annotated[float | None, KV] = None
    load_a: Annotated[
        float | None,
        amperes(
            Text("Load", "Carga"),
            Text(
                "Largest load; for ground, largest unbalance. With no pickup typed, the pickup is this times the "
                "study's factor.",
                "Mayor carga; en tierra, mayor desbalance. Sin arranque escrito, el arranque es esto por el factor "
                "del estudio.",
            ),
        ),
    ] = None
    fault_max_a: Annotated[
        float | None,
        replace(
            amperes(
                Text("Maximum fault", "Falla máxima"),
                Text(
                    "Largest fault just beyond the device, in primary amperes at its own voltage.",
                    "Mayor falla justo después del equipo, en amperios primarios a su propia tensión.",
                ),
                "Max fault",
            ),
            positive=False,
            least=1,
            cure_if_low=IN_KA,
        ),
    ] = None
    fault_min_a: Annotated[
        float | None,
        amperes(
            Text("Minimum fault", "Falla mínima"),
            Text(
                "Smallest fault the device must clear, in primary amperes.",
                "Menor falla que el equipo debe despejar, en amperios primarios.",
            ),
            "Min fault",
        ),
    ] = None
    margin_s: Annotated[
        float | None,
        replace(
            MARGIN,
            help=Text(
                "Time this device must wait beyond those below it. Empty: the study's.",
                "Tiempo que este equipo debe esperar sobre los de aguas abajo. Vacío: el del estudio.",
            ),
        ),
    ] = None
    margin_factor: Annotated[float | None, MARGIN_FACTOR] = None
    vector_group: Annotated[
        VectorGroup | None,
        replace(
            VECTOR_GROUP,
            help=Text(
                "Of the transformer between this device and those below it, such as Dyn11.",
                "Del transformador entre este equipo y los de aguas abajo, por ejemplo Dyn11.",
            ),
        ),
    ] = None
    test_fault_a: Annotated[
        float | None,
        amperes(
            Text("Trial fault", "Falla de prueba"),
            Text(
                "A fault just beyond this device: the findings say who trips when.",
                "Una falla justo después de este equipo: los hallazgos dicen quién dispara y cuándo.",
            ),
        ),
    ] = None
    branch: Annotated[str, BRANCH] = ""
    scenario: Annotated[str, ONLY_SCENARIO] = ""
    bus: Annotated[
        str,
        _name(
            Text("Bus", "Barra"),
            Text(
                "The network bus where the device stands, to take empty fault currents from the network.",
                "Barra de la red donde está el equipo, para tomar de la red las corrientes de falla vacías.",
            ),
        ),
    ] = ""


class Fuse(Protective):
    link: Annotated[
        str,
        _name(
            Text("Link", "Fusible"),
            Text(
                "Size and type, from 6K to 200K or 6T to 200T, for the generic band.",
                "Calibre y tipo, de 6K a 200K o de 6T a 200T, para la banda genérica.",
            ),
            "fuse",
            "eslabón",
        ),
    ] = ""
    clear_curve: Annotated[
        str,
        _name(
            Text("Clearing curve", "Curva de despeje"),
            Text(
                "Name on the Curves sheet of the maker's total clearing points.",
                "Nombre en la hoja Curvas de los puntos de despeje total del fabricante.",
            ),
        ),
    ] = ""
    melt_curve: Annotated[
        str,
        _name(
            Text("Melting curve", "Curva de fusión"),
            Text(
                "Name on the Curves sheet of the maker's minimum melting points.",
                "Nombre en la hoja Curvas de los puntos de fusión mínima del fabricante.",
            ),
        ),
    ] = ""


class Relay(Protective):
    model: Annotated[
        str,
        _name(
            Text("Model", "Modelo"),
            Text(
                "A listed model, or one of your own from the Models sheet.",
                "Un modelo de la lista, o uno propio de la hoja Modelos.",
            ),
        ),
    ] = ""
    curve: Annotated[
        str,
        _name(
            Text("Curve", "Curva"),
            Text(
                "A listed curve, or a name on the Curves sheet. DT is definite time, with the dial in seconds.",
                "Una curva de la lista, o un nombre de la hoja Curvas. DT es tiempo definido, con el dial en segundos.",
            ),
        ),
    ] = ""
    ct_ratio: Annotated[Ratio | None, CT_RATIO] = None
    pickup_a: Annotated[
        float | None,
        amperes(
            Text("Wanted pickup", "Arranque deseado"),
            Text(
                "In primary amperes; the nearest tap is taken. Empty: from the load, else from the rating.",
                "En amperios primarios; se toma la toma más cercana. Vacío: según la carga o, si no, la capacidad.",
            ),
        ),
    ] = None
    rating_a: Annotated[
        float | None,
        amperes(
            Text("Rating", "Capacidad"),
            Text(
                "Rated current of the conductor or transformer protected.",
                "Corriente nominal del conductor o transformador protegido.",
            ),
            "ampacity",
            "ampacidad",
        ),
    ] = None
    instantaneous_a: Annotated[
        float | None,
        amperes(
            Text("Wanted instantaneous", "Instantáneo deseado"),
            Text(
                "In primary amperes. Empty: by the rule, else as in service.",
                "En amperios primarios. Vacío: según la regla o, si no, como está en servicio.",
            ),
            "instantáneo",
        ),
    ] = None
    instantaneous_rule: Annotated[
        str | None,
        Column(
            Text("Instantaneous rule", "Regla del instantáneo"),
            Text(
                "Auto: above the next device's fault or, on a last feeder, a share of the local fault. Local: always "
                "that share. Off: none.",
                "Auto: sobre la falla del equipo siguiente o, en el último alimentador, una fracción de la falla "
                "local. Local: siempre esa fracción. Sin: ninguno.",
            ),
            kind="choice",
            choices={"auto": Text("auto", "auto"), "local": Text("local", "local"), "off": Text("off", "sin")},
        ),
    ] = None
    instantaneous_delay_s: Annotated[
        float,
        Column(
            Text("Instantaneous time", "Tiempo del instantáneo"),
            Text(
                "Operating time of the instantaneous element. Empty: 0.01 s.",
                "Tiempo de operación del instantáneo. Vacío: 0,01 s.",
            ),
            "s",
            most=60,
            aliases=("instantaneous_s", "instantaneous delay", "delay"),
        ),
    ] = 0.01
    stage_a: Annotated[
        float | None,
        amperes(
            Text("Definite-time stage", "Etapa de tiempo definido"),
            Text(
                "Pickup of a further definite-time stage, in primary amperes.",
                "Arranque de otra etapa de tiempo definido, en amperios primarios.",
            ),
        ),
    ] = None
    stage_s: Annotated[
        float | None,
        Column(
            Text("Stage time", "Tiempo de la etapa"),
            Text("Operating time of that stage.", "Tiempo de operación de esa etapa."),
            "s",
            most=3600,
        ),
    ] = None
    dial_min: Annotated[float | None, DIAL_MIN] = None
    dial_max: Annotated[float | None, DIAL_MAX] = None
    dial_step: Annotated[float | None, DIAL_STEP] = None
    max_multiple: Annotated[
        float | None,
        Column(
            Text("Flat beyond multiple", "Plana desde el múltiplo"),
            Text(
                "Multiple of pickup beyond which the time no longer falls.",
                "Múltiplo del arranque desde el cual el tiempo ya no baja.",
            ),
            least=2,
            most=1000,
        ),
    ] = None
    ct_limit_factor: Annotated[
        float,
        Column(
            Text("CT accuracy limit factor", "Factor límite del TC"),
            Text(
                "Multiple of the CT's rating up to which it is accurate. Empty: 20.",
                "Múltiplo de la corriente nominal hasta el que el TC es preciso. Vacío: 20.",
            ),
            least=1,
            most=1000,
            aliases=("ALF", "ct_alf", "accuracy limit"),
        ),
    ] = 20.0
    reset_s: Annotated[
        float | None,
        Column(
            Text("Disc reset at dial 1", "Reposición del disco con dial 1"),
            Text(
                "Time for an induction disc to run right back. Typing it marks the relay as a disc relay.",
                "Tiempo de retorno completo de un disco de inducción. Al escribirlo, el relé se trata como de disco.",
            ),
            "s",
            positive=True,
            most=1000,
        ),
    ] = None
    recloser_kva: Annotated[
        float | None,
        Column(
            Text("Installed beyond recloser", "Instalado tras el reconectador"),
            Text(
                "Transformers beyond the recloser's site, which is best near half the feeder's total. Gives the "
                "recloser's pickups.",
                "Transformadores tras el sitio del reconectador, mejor cerca de la mitad del total. Da los arranques "
                "del reconectador.",
            ),
            "kVA",
            positive=True,
            most=1e6,
        ),
    ] = None
    existing_tap: Annotated[float | None, _EXISTING_TAP] = None
    existing_dial: Annotated[
        float | None,
        _dial(
            Text("Existing dial", "Dial actual"),
            Text("Time dial or multiplier in service.", "Dial o multiplicador de tiempo en servicio."),
            "existing TMS",
        ),
    ] = None
    existing_instantaneous_a: Annotated[
        float | None,
        amperes(
            Text("Existing instantaneous", "Instantáneo actual"),
            Text("In service, in primary amperes. Empty: none.", "En servicio, en amperios primarios. Vacío: no hay."),
        ),
    ] = None
    existing_curve: Annotated[
        str,
        _name(
            Text("Existing curve", "Curva actual"),
            Text("Curve in service, if it differs from Curve.", "Curva en servicio, si difiere de Curva."),
        ),
    ] = ""
    locked: Annotated[
        bool,
        Column(
            Text("Locked", "Bloqueado"),
            Text(
                "Yes keeps the existing settings; the others are graded around them.",
                "Sí mantiene los ajustes actuales; los demás se coordinan con ellos.",
            ),
            kind="flag",
            aliases=("fijo",),
        ),
    ] = False


class PercentRelay(Relay):
    existing_tap: Annotated[
        float | None,
        replace(
            _EXISTING_TAP,
            unit="%",
            help=Text(
                "Tap in service, in percent of the CT primary, such as 91.",
                "Toma en servicio, en porcentaje del primario del TC, por ejemplo 91.",
            ),
        ),
    ] = None


def _shots(label: Text) -> Column:
    return Column(
        label,
        Text("Trips on this curve before lockout.", "Disparos en esta curva antes del bloqueo."),
        kind="count",
        most=5,
    )


class Recloser(Relay):
    fast_curve: Annotated[
        str,
        _name(
            Text("Fast curve", "Curva rápida"),
            Text(
                "Curve of the fast trips. Empty: the same as the slow one.",
                "Curva de los disparos rápidos. Vacío: la misma que la lenta.",
            ),
        ),
    ] = ""
    fast_dial: Annotated[
        float | None,
        replace(
            _dial(Text("Fast dial", "Dial rápido"), Text("Dial of the fast trips.", "Dial de los disparos rápidos.")),
            positive=True,
        ),
    ] = None
    fast_shots: Annotated[int | None, _shots(Text("Fast trips", "Disparos rápidos"))] = None
    slow_shots: Annotated[int | None, _shots(Text("Slow trips", "Disparos lentos"))] = None
    dead_times_s: Annotated[
        tuple[float, ...],
        Column(
            Text("Dead times", "Tiempos muertos"),
            Text(
                "Open time after each trip but the last, such as 1; 55. One value serves for all.",
                "Tiempo abierto tras cada disparo salvo el último, por ejemplo 1; 55. Un solo valor vale para todos.",
            ),
            "s",
            kind="numbers",
            most=3600,
        ),
    ] = ()
