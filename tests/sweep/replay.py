"""A plain fault solver and time stepper that shares no code with xlcoord, to try its verdicts on.

Every fault is solved afresh, on dense sequence networks in per unit, with each breaker as a branch of its own and each
transformer as a complex ratio. It reads the tables that `sweep_studies` builds: sources, lines, two-winding
transformers at nominal ratio, scenarios, and buses above 1 kV.

A device is anything with `name`, `end` (branch, bus), `faces(into_branch, is_ground)`, `wait_s(primary, primary_s)`,
`breaker_s` and `stages(seen)`, which gives a `Timer` for each stage that picks up.
"""

import cmath
import math
import re
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

TURN = cmath.rect(1, 2 * math.pi / 3)
TO_PHASES = np.array([[1, 1, 1], [1, TURN**2, TURN], [1, TURN, TURN**2]])
KINDS = ("three_phase", "line_line", "ground", "double_ground")
LEAK = 1e-9  # per unit, from every node to earth, so that an island can be solved
FORWARD = cmath.rect(1, math.pi / 4)


class Fault(NamedTuple):
    place: str  # a bus or a branch
    bus: str | None  # of a branch: the end that `share` is measured from
    share: float
    kind: str
    ohm: float = 0.0
    case: str = "max"
    out: frozenset = frozenset()  # the elements out of service


class Seen(NamedTuple):
    """Zero, positive and negative sequence at one end of a branch; the current flows into the branch."""

    volts: np.ndarray
    amperes: np.ndarray
    memory_v: complex
    kind: str

    @property
    def phase_a(self):
        return float(abs(TO_PHASES @ self.amperes).max())

    @property
    def ground_a(self):
        return 3 * abs(self.amperes[0])

    def is_forward(self, by_zero=False):
        if "ground" not in self.kind:
            return (self.amperes[1] * self.memory_v.conjugate() * FORWARD).real > 0
        sequence = 0 if by_zero or abs(self.amperes[2]) < 1e-3 * abs(self.amperes[0]) else 2
        return (-self.amperes[sequence] * self.volts[sequence].conjugate() * FORWARD).real > 0


class Grid:
    def __init__(self, tables):
        self.tables, self.study = tables, tables.get("Study", {})
        self.kv = {row["name"]: row["kv"] for row in tables["Buses"]}
        self.ends = {row["name"]: (row["from_bus"], row["to_bus"]) for row in tables["Lines"]}
        self.ends |= {row["name"]: (row["hv_bus"], row["lv_bus"]) for row in tables.get("Transformers", ())}
        self.lines = {row["name"] for row in tables["Lines"]}
        self._columns = cache(self._columns)

    def states(self):
        """The elements out of service in each scenario, and in each outage if the study asks for them."""
        rows = [row for table in ("Sources", "Lines", "Transformers") for row in self.tables.get(table, ())]
        base = frozenset(row["name"] for row in rows if row.get("in_service") is False)
        found = {"base": base}
        for row in self.tables.get("Scenarios", ()):
            out = found.get(row["scenario"], base)
            found[row["scenario"]] = out - {row["element"]} if row["in_service"] else out | {row["element"]}
        if self.study.get("outages"):
            found |= {f"{row['name']} out": base | {row["name"]} for row in rows if row["name"] not in base}
        return found

    def _factor(self, case):
        return 1.1 if case == "max" and self.study.get("fault_method") != "classical" else 1.0

    def _paths(self, fault):
        """(sequence, node, node or None for earth, per-unit impedance, ratio) on a base of 1 MVA."""
        c = self._factor(fault.case)
        for row in self.tables["Sources"]:
            if row["name"] not in fault.out:
                mva = (
                    row["fault_3ph_mva"] if fault.case == "max" else row.get("fault_3ph_min_mva", row["fault_3ph_mva"])
                )
                z = c / mva * complex(row["rx_ratio"], 1) / math.hypot(row["rx_ratio"], 1)
                yield from ((sequence, row["bus"], None, z, 1) for sequence in (1, 2))
                yield 0, row["bus"], None, z * row.get("x0_x1_ratio", 1), 1
        for row in self.tables["Lines"]:
            name, (near, far) = row["name"], self.ends[row["name"]]
            z = row["length_km"] * complex(row["r1_ohm_per_km"], row["x1_ohm_per_km"]) / self.kv[near] ** 2
            pieces = [((name, near), (name, far), 1)]
            if name == fault.place:
                far = far if fault.bus == near else near
                pieces = [((name, fault.bus), "fault", fault.share), ("fault", (name, far), 1 - fault.share)]
            for first, second, share in pieces:
                for sequence, factor in enumerate((row["z0_factor"], 1, 1)):
                    yield sequence, first, second, z * factor * max(share, 1e-7), 1
        for row in self.tables.get("Transformers", ()):
            high, low = ((row["name"], bus) for bus in self.ends[row["name"]])
            r, x = row["r_percent"] / 100, math.sqrt(row["z_percent"] ** 2 - row["r_percent"] ** 2) / 100
            z = complex(r, x) / row["mva"] * (0.95 * c / (1 + 0.6 * x) if c > 1 else 1)
            windings, clock = re.fullmatch(r"(\D+)(\d+)", row["vector_group"]).groups()
            shift = cmath.rect(1, int(clock) * math.pi / 6)
            yield from ((1, high, low, z, shift), (2, high, low, z, shift.conjugate()))
            zero = {"Dyn": (low, None, z, 1), "YNd": (high, None, z, 1), "YNyn": (high, low, z, shift**3)}
            if windings in zero:
                yield 0, *zero[windings]

    def _columns(self, fault, opened):
        """Volts at each node and amperes in each closed breaker, for one ampere drawn at the fault, by sequence."""
        ends = [(name, bus) for name, buses in self.ends.items() for bus in buses]
        closed = [end for end in ends if end not in opened and end[0] not in fault.out]
        index = {node: at for at, node in enumerate([*self.kv, *ends, "fault"])}
        breakers = {end: at for at, end in enumerate(closed, len(index))}
        size = len(index) + len(closed)
        matrix = np.zeros((3, size, size), complex)
        matrix[:, range(size), range(size)] = [LEAK] * len(index) + [-1e-13] * len(closed)
        for sequence, first, second, z, ratio in self._paths(fault):
            y, near = matrix[sequence], index[first]
            y[near, near] += 1 / z
            if second:
                far = index[second]
                y[far, far] += 1 / z
                y[near, far] -= ratio / z
                y[far, near] -= 1 / ratio / z
        for end, at in breakers.items():
            for node, sign in ((end[1], 1), (end, -1)):
                matrix[:, index[node], at] = matrix[:, at, index[node]] = sign
        node = index["fault" if fault.place in self.lines else (fault.place, fault.bus) if fault.bus else fault.place]
        drawn = np.zeros((3, size, 1), complex)
        drawn[:, node] = -1
        return np.linalg.solve(matrix, drawn)[..., 0], index, breakers, node

    def solve(self, fault, opened=frozenset()):
        """What each closed end sees; nothing at all once the fault is no longer fed."""
        columns, index, breakers, node = self._columns(fault._replace(kind="", ohm=0), frozenset(opened))
        z0, z1, z2 = -columns[:, node]
        if abs(z1) > 1e5:
            return {}
        e, earth = self._factor(fault.case), 3 * fault.ohm / self.kv[fault.bus or fault.place] ** 2
        if fault.kind == "three_phase":
            drawn = (0, e / z1, 0)
        elif fault.kind == "line_line":
            drawn = (0, e / (z1 + z2), -e / (z1 + z2))
        elif fault.kind == "ground":
            drawn = (e / (z0 + z1 + z2 + earth),) * 3
        else:
            positive = e / (z1 + z2 * (z0 + earth) / (z2 + z0 + earth))
            drawn = (-positive * z2 / (z2 + z0 + earth), positive, -positive * (z0 + earth) / (z2 + z0 + earth))
        solved, degrees = columns * np.array(drawn)[:, None], self._degrees(fault.bus or fault.place)
        found = {}
        for end, at in breakers.items():
            kv, before = self.kv[end[1]], cmath.rect(e, math.radians(degrees.get(end[1], 0)))
            volts = (solved[:, index[end[1]]] + (0, before, 0)) * 1000 * kv / math.sqrt(3)
            found[end] = Seen(volts, solved[:, at] * 1000 / kv / math.sqrt(3), before, fault.kind)
        return found

    def _degrees(self, start):
        """Of each bus before the fault, with no load."""
        clocks = {
            row["name"]: int(re.sub(r"\D", "", row["vector_group"])) for row in self.tables.get("Transformers", ())
        }
        found, pending = {start: 0}, [start]
        for bus in pending:
            for name, buses in self.ends.items():
                if bus in buses and (other := buses[buses[0] == bus]) not in found:
                    found[other] = found[bus] + 30 * clocks.get(name, 0) * (-1 if bus == buses[0] else 1)
                    pending.append(other)
        return found

    def primaries(self, fault, devices):
        """The devices at the first end on each way out from the fault that has one able to see it."""
        found, parts, devices = [], [fault.place], concerned(devices, fault)
        for part in parts:
            is_branch = part in self.ends
            for end in ((name, bus) for name, buses in self.ends.items() for bus in buses if part in (name, bus)):
                if end[0] in fault.out or (onward := end[is_branch]) in parts:
                    continue
                there = [each for each in devices if each.end == end and each.faces(is_branch, "ground" in fault.kind)]
                found += there
                parts += [] if there else [onward]
        return list(dict.fromkeys(found))


class Timer(NamedTuple):
    seconds: float  # from rest
    clears: bool = True  # it opens the breaker for good
    waits: bool = True  # it must outlast the primaries


CURVES = {"IEC SI": (0.14, 0.02), "IEC VI": (13.5, 1), "IEC EI": (80, 2)}


@dataclass(eq=False)
class Relay:
    """An overcurrent relay or recloser, from the `existing_` columns of its row."""

    row: dict
    margin_s: float = 0.3

    def __post_init__(self):
        self.name, self.end = self.row["name"], (self.row["branch"], self.row["bus"])
        self.is_ground, self.direction = self.row.get("element") == "ground", self.row.get("direction")
        self.breaker_s = 0.045 if "slow_shots" in self.row else 5 / 60

    def faces(self, into_branch, is_ground):
        return (is_ground or not self.is_ground) and self.direction != ("reverse" if into_branch else "forward")

    def wait_s(self, primary, primary_s):
        return primary_s + self.margin_s

    def current_a(self, seen):
        return seen.ground_a if self.is_ground else seen.phase_a

    def stages(self, seen):
        row, amperes, found = self.row, self.current_a(seen), {}
        if self.direction and seen.is_forward(self.is_ground) != (self.direction == "forward"):
            return found
        if (multiple := amperes / row["existing_pickup_a"]) > 1:
            a, p = CURVES.get(row["curve"], (None, None))
            seconds = max(0.02, row["existing_dial"] * a / (multiple**p - 1)) if a else row["existing_dial"]
            found["time"] = Timer(seconds)
        if amperes > (row.get("existing_instantaneous_a") or math.inf):
            found["instantaneous"] = Timer(0.01)
        if amperes > row.get("stage_a", math.inf):
            found["definite"] = Timer(row["stage_s"])
        return found


@dataclass(eq=False)
class Fuse:
    """With straight lines on log-log axes between the (amperes, seconds) of its two curves."""

    name: str
    end: tuple
    melting: list
    clearing: list
    breaker_s = 0.0
    is_ground = False

    def faces(self, into_branch, is_ground):
        return True

    def wait_s(self, primary, primary_s):
        return primary_s / 0.75 if isinstance(primary, Fuse) else primary_s + 0.3

    def current_a(self, seen):
        return seen.phase_a

    def stages(self, seen):
        curves = {"melting": self.melting, "clearing": self.clearing}
        return {
            name: Timer(
                math.exp(np.interp(math.log(seen.phase_a), *np.log(points).T)), name == "clearing", name == "melting"
            )
            for name, points in curves.items()
            if seen.phase_a >= points[0][0]
        }


@dataclass(eq=False)
class Differential:
    """At one end of a branch, for the faults on one bus or on one branch."""

    zone: str
    end: tuple
    seconds: float
    breaker_s = 5 / 60

    @property
    def name(self):
        return f"87 {self.zone}"

    def faces(self, into_branch, is_ground):
        return True

    def current_a(self, seen):
        return seen.phase_a

    def stages(self, seen):
        return {"differential": Timer(self.seconds)}


def concerned(devices, fault):
    return [each for each in devices if getattr(each, "zone", fault.place) == fault.place]


class Early(NamedTuple):
    """A device that is no primary, and trips `short_s` sooner than it may."""

    device: object
    short_s: float
    fault: Fault
    opened: frozenset


class Played(NamedTuple):
    early: list
    trips_s: dict  # by device: when it trips, if the last state that it was in lasts
    still_fed: dict  # what each end sees, if no primary can operate


def play(grid, devices, fault, opened=frozenset(), until=None):
    """Open the primaries as they trip, and compare every other device with the next of them, in each state passed.

    `until` is a set of open ends at which to stop.
    """
    primaries, now_s, opened = grid.primaries(fault, devices), 0.0, frozenset(opened)
    travel, due_s, tripped_s, early, trips_s = {}, {}, {}, [], {}
    while seen := grid.solve(fault, opened):
        timers = {
            (device, name): timer
            for device in concerned(devices, fault)
            if device.end in seen
            for name, timer in device.stages(seen[device.end]).items()
            if timer.seconds < 1e5
        }
        travel = {key: travel.get(key, 0.0) for key in timers}  # what drops out starts again
        due_s = {
            key: due_s[key] if travel[key] == 1 else now_s + (1 - travel[key]) * timer.seconds
            for key, timer in timers.items()
        }
        clear_s = {each: time_s for each, time_s in tripped_s.items() if each.end not in opened}
        wait_s = {}
        for (device, name), time_s in due_s.items():
            is_primary, timer = device in primaries, timers[device, name]
            if timer.clears if is_primary else timer.waits:
                times_s = clear_s if is_primary else wait_s
                times_s[device] = min(time_s, times_s.get(device, math.inf))
        trips_s |= clear_s | wait_s
        for device, time_s in wait_s.items():
            needed_s = min((device.wait_s(*each) for each in clear_s.items()), default=math.inf)
            if time_s < needed_s and all(device.end != each.end for each in primaries):
                early.append(Early(device, needed_s - time_s, fault, opened))
        if not clear_s or opened == until:
            return Played(early, trips_s, seen)
        next_s = min(time_s + each.breaker_s for each, time_s in clear_s.items())
        tripped_s = {each: time_s for each, time_s in clear_s.items() if time_s <= next_s}
        opened |= {each.end for each, time_s in clear_s.items() if time_s + each.breaker_s <= next_s + 1e-6}
        travel = {key: min(1.0, travel[key] + (next_s - now_s) / timer.seconds) for key, timer in timers.items()}
        now_s = next_s
    return Played(early, trips_s, {})


def random_faults(grid, rng, count):
    """Anywhere, of any kind, in any state; so almost none is a fault that the sweep tried."""
    has_ground = grid.study.get("ground_faults") not in ("no", False)
    states = list(grid.states().values())
    for _ in range(count):
        out, kind = rng.choice([states[0], *states]), rng.choice(KINDS[: 4 if has_ground else 2])
        place = rng.choice([*grid.kv, *[name for name in grid.ends if name not in out] * 3])
        bus = rng.choice(grid.ends[place]) if place in grid.ends else None
        share = rng.choice([rng.random(), rng.random(), 0.001 + 0.02 * rng.random()]) * (place in grid.lines)
        ohm = rng.choice([0, rng.random(), rng.random() ** 3]) * grid.study.get("fault_ohm", 0) * ("ground" in kind)
        yield Fault(place, bus, share, kind, ohm, rng.choice(["max", "min"]), out)


def replay(grid, devices, faults):
    """Each fault from all closed, and with each primary closed alone."""
    for fault in faults:
        ends = dict.fromkeys(each.end for each in grid.primaries(fault, devices))
        for opened in dict.fromkeys([frozenset(), *(frozenset(ends) - {end} for end in ends)]):
            yield fault, opened, play(grid, devices, fault, opened)
