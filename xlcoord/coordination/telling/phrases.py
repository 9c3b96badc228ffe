"""The sweep's results in words. The writers use these without loading the sweep."""

import cmath
import math
from collections.abc import Sequence

from xlcoord.core.results import Clearance, Seen
from xlcoord.core.text import Text, by_language, first_few, literal

KIND_WORDS = {
    "three_phase": Text("sweep.three_phase"),
    "line_line": Text("sweep.line_line"),
    "ground": Text("sweep.ground"),
    "double_ground": Text("sweep.double_ground"),
}
_STAGES = {
    "time": Text("sweep.by_curve"),
    "instantaneous": Text("sweep.by_instantaneous"),
    "definite": Text("sweep.by_definite"),
    "slow": Text("sweep.by_slow"),
    "fast": Text("sweep.by_fast"),
    "clearing": Text("sweep.by_clearing"),
    "melting": Text("sweep.by_melting"),
    "differential": Text("sweep.by_differential"),
}
_MOST_NAMED = 8


def stage_words(stage: str) -> Text:
    return _STAGES.get(stage) or Text("sweep.by_zone", zone=stage.removeprefix("zone "))


def earlier_words(seen: Seen) -> list[Text]:
    return [
        Text("sweep.not_picked_up_until", until=round(until_s, 3))
        if current_a is None or takes_s is None
        else Text("sweep.until", until=round(until_s, 3), current=float(round(current_a)), takes=round(takes_s, 3))
        for until_s, current_a, takes_s in seen.earlier
    ]


def brief_words(seen: Seen) -> Text:
    """For a table, whose heading names the device."""
    measure = literal("{amperes} A", amperes=float(round(seen.current_a)))
    if seen.r_ohm is not None and seen.x_ohm is not None:
        ohm, radians = cmath.polar(complex(seen.r_ohm, seen.x_ohm))
        measure = literal("{ohm} Ω ∠{degrees}°", ohm=round(ohm, 3), degrees=round(math.degrees(radians), 1))
    if seen.stage is None or seen.time_s is None:
        return Text("sweep.brief_no_trip", measure=measure)
    return Text("sweep.brief", measure=measure, stage=stage_words(seen.stage), time=round(seen.time_s, 3))


def ending_words(clearance: Clearance) -> Text:
    said = [Text("sweep.not_cleared")]
    if clearance.cleared_s is not None:
        said = [Text("sweep.cleared", time=round(clearance.cleared_s, 3))]
    if waiting := clearance.waiting:
        said.append(Text("sweep.next_to_trip", name=waiting.device, time=round(waiting.seen.time_s or 0.0, 3)))
    if any(each.seen.stage == "slow" for each in (*clearance.openings, *filter(None, [waiting]))):
        said.append(Text("sweep.slow_shot_only"))
    if clearance.left_out:
        said.append(Text("sweep.left_out", names=first_few(list(clearance.left_out), _MOST_NAMED)))
    return sentences(said)


def sentences(said: Sequence[Text]) -> Text:
    return by_language(lambda lang: " ".join(each.render(lang) for each in said))
