"""The zone 1 of the relays on the next lines, which limits a relay's zone 2."""

from collections import defaultdict
from collections.abc import Mapping

from xlcoord.core.ledger import Ledger
from xlcoord.core.rows import BadInput, Row
from xlcoord.core.text import name_key
from xlcoord.distance.surroundings import Beyond, Surroundings
from xlcoord.network.model import Network

_FACTOR = "zone1_factor"


class Neighbours:
    def __init__(self, ledger: Ledger, usual_factor: float, network: Network) -> None:
        self._ledger, self._usual_factor, self._network = ledger, usual_factor, network
        self._rows: dict[tuple[str, str], list[Row]] = defaultdict(list)
        for row in ledger.study.rows("Distance"):
            self._rows[name_key(row.text("line")), name_key(row.text("bus"))].append(row)

    def _place(self, beyond: Beyond) -> tuple[str, str]:
        return name_key(beyond.element.name), name_key(self._network.nodes[beyond.bus].name)

    def zone1_factor(self, beyond: Beyond) -> float:
        """Of two relays on one line end, the shorter reach is the limit."""
        usual, rows = self._usual_factor, self._rows.get(self._place(beyond), [])
        for row in rows:
            if row.text(_FACTOR) and row.cell(_FACTOR) in self._ledger.bad_cells(row):
                raise BadInput(row.place)
        return min((row.values.get(_FACTOR, usual) for row in rows), default=usual)

    def warn_of_strays(self, calculated: Mapping[Row, Surroundings]) -> None:
        """A row with a zone 1 of its own, but a bad line or bus, may stand at any line end that it half names."""
        for (line, bus), rows in self._rows.items():
            for row in rows:
                if row.text(_FACTOR) and {row.cell("line"), row.cell("bus")} & self._ledger.bad_cells(row):
                    for other, around in calculated.items():
                        if any(line == at[0] or bus == at[1] for at in map(self._place, around.lines)):
                            self._ledger.doubt(other, row.place)
