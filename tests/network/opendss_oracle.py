"""The same tables as a three-phase circuit in OpenDSS. Transformers are banks of single-phase units, wired to give
their clock numbers, so nothing here rests on symmetrical components of a transformer."""

import cmath
import math
import re
from itertools import permutations

import numpy as np
import opendssdirect as dss

BUS_KEYS = ("bus", "from_bus", "to_bus", "hv_bus", "lv_bus", "tertiary_bus")
_BREAKER_OHM = 1e-6j
_OPEN_OHM = 1e9
_FAULTS = {"three_phase": "10 20 30", "line_line": "23", "ground": "10", "double_ground": "20 30"}


def _turn(degrees):
    return cmath.rect(1, math.radians(degrees))


def _ohms(ohm):
    return f"[{ohm.real!r}, {ohm.imag!r}]"


def _in_phases(positive, zero):
    """OpenDSS's own conversion keeps six digits, too few where one sequence is open."""
    return complex(zero - positive) / 3 + positive * np.eye(3)


def _matrices(ohms):
    r, x = (
        " | ".join(" ".join(map(str, line[: at + 1])) for at, line in enumerate(each))
        for each in (ohms.real, ohms.imag)
    )
    return f"phases={len(ohms)} rmatrix=[{r}] xmatrix=[{x}]"


def ends_of(row):
    return [row[key] for key in BUS_KEYS if key in row]


class Circuit:
    """Each end of each element stands behind a breaker, named (element, bus), whose current is what a relay sees."""

    def __init__(self, tables, clocks, fault_bus):
        self.tables, self.clocks, self.reference, self.count = tables, clocks, clocks[fault_bus], 0
        self.kv = {row["name"]: row["kv"] for row in tables["Buses"]}
        self.rows = {
            row["name"]: (table, row)
            for table, rows in tables.items()
            if table not in ("Study", "Buses", "Couplings")
            for row in rows
        }

    def live_buses(self, opened):
        closed = {
            name: [bus for bus in ends_of(row) if (name, bus) not in opened] for name, (_, row) in self.rows.items()
        }
        live = {
            bus for name, (table, _) in self.rows.items() if table in ("Sources", "Generators") for bus in closed[name]
        }
        for _ in self.kv:
            live |= {bus for buses in closed.values() if live & set(buses) for bus in buses}
        return live

    def solve(self, place, share, kind, ohm, opened, injected):
        """`place` is a bus, or an end. Gives the phase amperes of each closed end, and the phase volts of each bus."""
        dss.Text.Commands("clear\nset defaultbasefrequency=50\nnew circuit.c bus1=unused basekv=1")
        self.place, self.share = place, share
        live, closed = self.live_buses(opened), []
        for name, (table, row) in self.rows.items():
            if table not in ("Motors", "Converters") or (row["bus"] in live and (name, row["bus"]) not in opened):
                getattr(self, f"_{table.lower()}")(row, *[injected] * (table == "Converters"))
            for bus in ends_of(row):
                self._impedance(f"{name}_{bus}", None, _OPEN_OHM, _OPEN_OHM)
                if (name, bus) not in opened:
                    closed.append((name, bus, self._impedance(bus, f"{name}_{bus}", _BREAKER_OHM, _BREAKER_OHM)))
        at = place if isinstance(place, str) else "point" if self.rows[place[0]][0] == "Lines" else "_".join(place)
        if kind == "double_ground":
            self._new("fault", f"phases=1 bus1={at}.2 bus2={at}.3 r=1e-7")
        for near, far in _FAULTS[kind].split()[: 1 if kind == "double_ground" else 3]:
            self._new("fault", f"phases=1 bus1={at}.{near} bus2={at}.{far} r={ohm or 1e-7}")
        dss.Text.Command("solve")
        amperes, volts = {}, {}
        for name, bus, breaker in closed:
            dss.Circuit.SetActiveElement(breaker)
            amperes[name, bus] = np.array(dss.CktElement.Currents()).view(complex)[:3]
            volts[bus] = np.array(dss.CktElement.Voltages()).view(complex)[:3]
        return amperes, volts

    def _new(self, kind, words):
        self.count += 1
        dss.Text.Command(f"new {kind}.e{self.count} {words}")
        return f"{kind}.e{self.count}"

    def _impedance(self, near, far, positive, zero):
        to = f"bus2={far}" if far else ""
        return self._new("reactor", f"bus1={near} {to} {_matrices(_in_phases(positive, zero))}")

    def _angle(self, bus):
        return 30 * (self.reference - self.clocks[bus])

    def _behind(self, row, positive, zero):
        bus = row["bus"]
        zero += 3 * row.get("neutral_r_ohm", 0)
        ohms = f"z1={_ohms(positive)} z2={_ohms(positive)} z0={_ohms(complex(zero))}"
        self._new("vsource", f"bus1={row['name']}_{bus} basekv={self.kv[bus]} angle={self._angle(bus)} {ohms}")

    def _sources(self, row):
        x = self.kv[row["bus"]] ** 2 / row["fault_3ph_mva"] / math.hypot(1, row["rx_ratio"])
        self._behind(row, x * complex(row["rx_ratio"], 1), x * row["x0_x1_ratio"] * complex(row["r0_x0_ratio"], 1))

    def _generators(self, row):
        base = self.kv[row["bus"]] ** 2 / row["mva"] / 100
        self._behind(row, *(base * complex(row["r_percent"], row[key]) for key in ("xd_percent", "x0_percent")))

    def _motors(self, row):
        mva = row["count"] * row["mw"] / row["power_factor"] / (row["efficiency_percent"] / 100)
        angle = complex(row["rx_ratio"], 1)
        self._behind(row, self.kv[row["bus"]] ** 2 / mva / row["locked_rotor_ratio"] * angle / abs(angle), 1e8)

    def _converters(self, row, degrees):
        amperes = 1000 * row["mva"] * row["current_ratio"] / (math.sqrt(3) * self.kv[row["bus"]])
        self._new("isource", f"bus1={row['name']}_{row['bus']} amps={amperes} angle={degrees[row['name']]}")

    def _ties(self, row):
        self._impedances(row | {"r1_ohm": 0, "x1_ohm": 1e-6})

    def _impedances(self, row):
        ohm = complex(row["r1_ohm"], row["x1_ohm"])
        self._impedance(*(f"{row['name']}_{bus}" for bus in ends_of(row)), ohm, ohm)

    def _shunts(self, row):
        ohm = complex(row["r0_ohm"] + 3 * row["neutral_r_ohm"], row["x0_ohm"] + 3 * row["neutral_x_ohm"])
        self._impedance(f"{row['name']}_{row['bus']}", None, _OPEN_OHM, ohm)

    def _lines(self, row):
        """A double circuit is one line of six conductors, cut in two at the fault."""
        for bus in ends_of(row):
            farads = 1e-9 * row["c0_nf_per_km"] * row["length_km"] * row.get("count", 1) / 2
            self._impedance(f"{row['name']}_{bus}", None, _OPEN_OHM, 1 / (100j * math.pi * farads))
        (coupling,) = self.tables["Couplings"]
        if row["name"] == coupling["other_line"]:
            return
        rows = [row, *[self.rows[coupling["other_line"]][1]] * (row["name"] == coupling["line"])]
        per_km = np.full((3 * len(rows),) * 2, complex(coupling["r0m_ohm_per_km"], coupling["x0m_ohm_per_km"]) / 3)
        for index, each in enumerate(rows):
            z1, z0 = (complex(each[f"r{k}_ohm_per_km"], each[f"x{k}_ohm_per_km"]) / each.get("count", 1) for k in "10")
            per_km[3 * index : 3 * index + 3, 3 * index : 3 * index + 3] = _in_phases(z1, z0)
        nodes = ".".join(map(str, range(1, len(per_km) + 1)))
        for bus in ends_of(row):
            part = 0.5
            for index, each in enumerate(rows):
                own = ".".join(str(3 * index + phase) for phase in (1, 2, 3))
                self._impedance(f"{each['name']}_{bus}", f"{row['name']}_{bus}_all.{own}", _BREAKER_OHM, _BREAKER_OHM)
                if self.place[0] == each["name"]:
                    part = self.share if self.place[1] == bus else 1 - self.share
                    if self.place[1] == bus:
                        self._impedance("point", f"{row['name']}_cut.{own}", _BREAKER_OHM, _BREAKER_OHM)
            ends = f"bus1={row['name']}_{bus}_all.{nodes} bus2={row['name']}_cut.{nodes}"
            self._new("reactor", f"{ends} {_matrices(per_km * part * row['length_km'])}")

    def _transformers(self, row):
        windings = re.findall(r"([dya]n?)(\d*)", row["vector_group"].lower())
        buses = [*ends_of(row), "buried"][: len(windings)]
        kvs = [self.kv.get(bus, 10) for bus in buses]
        ratings = [row["mva"], row.get("lv_mva", row["mva"]), row.get("tertiary_mva")]
        pairs = {(0, 1): "", (0, 2): "hv_tertiary_", (1, 2): "lv_tertiary_"}
        z = []  # in percent of its rated power
        for (i, j), key in list(pairs.items())[: 2 * len(windings) - 3]:
            r, size = row[f"r_{key}percent"], row[f"z_{key}percent"]
            z.append(complex(r, math.sqrt(size**2 - r**2)) * row["mva"] / min(ratings[i], ratings[j]))
        name, is_auto = row["name"], windings[1][0] == "a"
        neutrals = [
            complex(row.get(f"{side}_neutral_r_ohm", 0), row.get(f"{side}_neutral_x_ohm", 0)) for side in ("hv", "lv")
        ]
        neutrals[windings[1][0] != "d"] += complex(row.get("neutral_r_ohm", 0), row.get("neutral_x_ohm", 0))
        for bus, (letters, _), ohm in zip(buses, windings, neutrals, strict=False):
            if letters in ("yn", "a"):
                self._new("reactor", f"phases=1 bus1={name}_{bus}.4 z={_ohms(ohm or 1e-7j)}")
        self._impedance(f"{name}_buried", None, _OPEN_OHM, _OPEN_OHM)
        if is_auto:  # a series and a common winding, whose leakages give the pairs on the nameplate
            common = kvs[1] / kvs[0]
            series = 1 - common
            legs = np.linalg.solve([[series**2, series**2, 0], [series**2, common**2, 1], [0, 1, 1]], z)
            z = [legs[0] + legs[1], legs[0] + legs[2], legs[1] + legs[2]]
        resistances = [z[0].real / 2] * 2 if len(z) == 1 else [sum(z).real / 2 - each.real for each in reversed(z)]
        for limb in range(3):
            flux = _turn(-120 * limb + 30 * (windings[0][0] == "d"))
            words = f"phases=1 windings={len(windings)} ppm_antifloat=0"
            for index, (bus, kv, (letters, clock)) in enumerate(zip(buses, kvs, windings, strict=True)):
                volts = {phase + 1: _turn(-120 * phase - 30 * int(clock or 0)) for phase in range(3)} | {4: 0}
                options = [ends for ends in permutations(volts, 2) if (4 in ends) == (letters != "d")]
                p, q = min(options, key=lambda ends: abs(cmath.phase((volts[ends[0]] - volts[ends[1]]) / flux)))
                coil_kv = kv if letters == "d" else (kv - kvs[1] * (is_auto and index == 0)) / math.sqrt(3)
                if is_auto and index == 0:  # from the HV terminal to the LV one
                    q = 5 + limb
                    self._new("reactor", f"phases=1 bus1={name}_{bus}.{q} bus2={name}_{buses[1]}.{p} z=[0, 1e-7]")
                words += f" wdg={index + 1} bus={name}_{bus}.{p}.{q} kv={coil_kv} kva={1000 * row['mva'] / 3}"
                words += f" %r={resistances[index]}"
            self._new("transformer", f"{words} xscarray=[{' '.join(str(each.imag) for each in z)}]")
