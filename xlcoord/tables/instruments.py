"""The results of CT saturation, on the sheets of overcurrent and distance relays."""

from xlcoord.core.text import Text
from xlcoord.tables.table import Output

CT_OUTPUTS = (
    Output("ct_ks", Text("instruments.ks_column"), "", 2, since=2),
    Output("ct_saturation_ms", Text("instruments.time_column"), "ms", 1, since=2),
    Output("ct_saturation_remanent_ms", Text("instruments.time_remanent_column"), "ms", 1, since=2),
)
