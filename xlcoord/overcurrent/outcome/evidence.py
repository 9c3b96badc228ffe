"""The working behind the checks of equipment and of reclosing sequences."""

import math

from xlcoord.core.text import Text
from xlcoord.overcurrent.characteristic import NEVER_S, Protection
from xlcoord.overcurrent.checks.duty import exposures
from xlcoord.overcurrent.checks.reclosing import fuse_saving
from xlcoord.overcurrent.criteria import OvercurrentCriteria
from xlcoord.overcurrent.disc import most_travel
from xlcoord.overcurrent.explain import SETTINGS, record_currents, record_shots, record_time, record_travel
from xlcoord.overcurrent.node import Link, Node
from xlcoord.overcurrent.proposing.pickup import criterion


def record_duty(node: Node, which: str, protection: Protection, criteria: OvercurrentCriteria) -> None:
    work = node.work

    def record_limit(what: Text, current_a: float, limit_s: float) -> None:
        work.found(Text("overcurrent.current_of", which=SETTINGS[which], what=what), "I", current_a, "A")
        work.found(Text("overcurrent.its_limit"), "t_lim", limit_s, "s")

    for ride in node.duty.rides:
        if protection.fastest and protection.fastest.time_s(ride.current_a) < NEVER_S:
            with work.part(Text("overcurrent.inrush_and_starting"), SETTINGS[which], ride.label):
                record_limit(ride.label, ride.current_a, ride.time_s)
                record_time(work, node, protection.fastest, "I", ride.current_a, "e")
    for _, withstand, current_a, lasts_s, limit_s in exposures(node, protection, criteria):
        if lasts_s < NEVER_S:
            with work.part(Text("overcurrent.damage"), SETTINGS[which], withstand.label):
                record_limit(withstand.label, current_a, limit_s)
                _record_whole_time(node, protection, current_a, lasts_s, criteria)


def _record_whole_time(
    node: Node, protection: Protection, current_a: float, lasts_s: float, criteria: OvercurrentCriteria
) -> None:
    work, label = node.work, Text("overcurrent.whole_clearing_time")
    if node.unit and node.is_recloser:
        record_shots(work, node, protection, "I", current_a)
        shots = node.unit.shots if any(node.unit.shots) else (0, 1)
        counts = {f"n_{letter}": float(count) for letter, count in zip("fs", shots, strict=True) if count}
        formula = " + ".join(f"{count} * (t_{count[-1]} + t_int)" for count in counts)
        work.step(label, "t_c", formula, lasts_s, "s", t_int=criterion(criteria, "recloser_interrupt_s"), **counts)
        return
    record_time(work, node, protection.clearing, "I", current_a, "e")
    if node.unit:
        cycles, frequency = criterion(criteria, "breaker_cycles"), criterion(criteria, "frequency_hz")
        work.step(label, "t_c", "t_e + n_b / f", lasts_s, "s", n_b=cycles, f=frequency)


def record_sequence(link: Link, which: str, down: Protection, up: Protection, criteria: OvercurrentCriteria) -> None:
    work, name = link.up.work, link.down.name
    if link.down.is_recloser and up.relay and (travel := most_travel(link, down, up.relay)):
        with work.part(Text("overcurrent.disc_travel"), SETTINGS[which], name):
            record_travel(link, which, down, up.relay, travel.case, travel.current_a)
    if (saving := fuse_saving(link, down, up, criteria)) and 0 < saving.ratio < math.inf:
        with work.part(Text("overcurrent.fuse_saving"), SETTINGS[which], name):
            label, case = Text("overcurrent.worst_current_saving", which=SETTINGS[which], name=name), link.cases[0]
            upstream = record_currents(link, case, saving.current_a, label)
            record_time(work, link.up, saving.fast, upstream, saving.current_a * case.ratio, "f")
            record_time(work, link.down, saving.melting, "I_d", saving.current_a, "melt")
