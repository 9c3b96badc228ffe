"""Distance relays and coupled lines for the plain solver of `replay`, which shares no code with xlcoord."""

import cmath
import math
from dataclasses import dataclass

import numpy as np
from replay import TO_PHASES, Grid, Timer


class CoupledGrid(Grid):
    """The two lines of a row of `Couplings` join the same buses, and are coupled all the way."""

    def _paths(self, fault):
        paths = list(super()._paths(fault))
        for row in self.tables.get("Couplings", ()):
            names = row["line"], row["other_line"]
            own = [path for path in paths if path[0] == 0 and self._line_of(path) in names]
            paths = [path for path in paths if path not in own]
            length_km = next(each["length_km"] for each in self.tables["Lines"] if each["name"] == names[0])
            start = fault.bus if fault.place in names else self.ends[names[0]][0]
            mutual = length_km * complex(row["r0m_ohm_per_km"], row["x0m_ohm_per_km"]) / self.kv[start] ** 2
            pieces = [(near, far) if near == "fault" or near[1] == start else (far, near) for _, near, far, *_ in own]
            shares = [
                1 - fault.share if near == "fault" else fault.share if far == "fault" else 1 for near, far in pieces
            ]
            z = np.diag([path[3] for path in own])
            for i, j in np.ndindex(z.shape):
                if self._line_of(own[i]) != self._line_of(own[j]):
                    z[i, j] = mutual * shares[i] * shares[j]
            # Each mutual admittance is a lattice of four plain ones.
            for (i, j), y in np.ndenumerate(np.linalg.inv(z)):
                (a, b), (c, d) = pieces[i], pieces[j]
                lattice = [(a, b, y)] if i == j else [(a, d, y), (b, c, y), (a, c, -y), (b, d, -y)] * (i < j)
                paths += [(0, near, far, 1 / each, 1) for near, far, each in lattice if near != far]
        return paths

    @staticmethod
    def _line_of(path):
        return next((node[0] for node in path[1:3] if isinstance(node, tuple)), None)


@dataclass(eq=False)
class Distance:
    """From the `existing_` columns of its row, which must give every reach, angle and time, and K0."""

    row: dict
    margin_s: float = 0.3
    breaker_s = 5 / 60

    def __post_init__(self):
        row = self.row
        self.name, self.end = row["name"], (row["line"], row["bus"])
        (self.ct_a, ct_low), (vt_high, vt_low) = (map(float, row[key].split("/")) for key in ("ct_ratio", "vt_ratio"))
        self.to_primary = vt_high / vt_low * ct_low / self.ct_a
        self.k0 = cmath.rect(row["existing_k0"], math.radians(row["existing_k0_deg"]))

    def faces(self, into_branch, is_ground):
        return into_branch

    def wait_s(self, primary, primary_s):
        return primary_s + self.margin_s

    def current_a(self, seen):
        return seen.phase_a

    def ohm(self, seen):
        """Primary, in the faulted loop."""
        volts, amperes = TO_PHASES @ seen.volts, TO_PHASES @ seen.amperes
        if seen.kind == "ground":
            return volts[0] / (amperes[0] + 3 * self.k0 * seen.amperes[0])
        return (volts[1] - volts[2]) / (amperes[1] - amperes[2])

    def encloses(self, zone, ohm, size=1.0):
        row, ohm = self.row, ohm / self.to_primary / size
        reach = cmath.rect(row[f"existing_zone{zone}_ohm"], math.radians(row[f"existing_zone{zone}_deg"]))
        if row["shape"] == "mho":
            return abs(ohm - reach / 2) <= abs(reach) / 2
        width = row.get(f"existing_zone{zone}_resistive_ohm") or row["existing_resistive_ohm"]
        beside = ohm.real - ohm.imag / math.tan(cmath.phase(reach))
        return ohm.imag <= reach.imag and abs(beside) <= width and ohm.real + ohm.imag >= 0

    def zones(self, seen):
        if seen.phase_a < 0.05 * self.ct_a:
            return []
        ohm, is_forward = self.ohm(seen), seen.is_forward()
        facing = {1: True, 2: True, 3: self.row.get("zone3_direction") != "reverse"}
        return [
            zone for zone in facing if facing[zone] == is_forward and self.encloses(zone, ohm if is_forward else -ohm)
        ]

    def stages(self, seen):
        return {zone: Timer(self.row.get(f"existing_zone{zone}_s", 1e-9)) for zone in self.zones(seen)}
