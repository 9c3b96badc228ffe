"""The criteria of the `Study` table that more than one family of relays follows."""

from typing import Annotated

from xlcoord.core.columns import Column, Record
from xlcoord.core.text import Text


class ProposalCriteria(Record):
    proposals: Annotated[
        str,
        Column(
            Text("core.proposals"),
            Text("core.proposals.help"),
            kind="choice",
            choices={"keep-sound": Text("core.keep_sound"), "fastest": Text("core.fastest")},
        ),
    ] = "keep-sound"


class SystemCriteria(Record):
    frequency_hz: Annotated[
        float, Column(Text("network.frequency_hz"), Text("network.frequency_hz.help"), least=16, most=400)
    ] = 60.0
