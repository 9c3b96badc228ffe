"""What the plots share with the sheets that show them, without loading matplotlib."""

from xlcoord.network.model import Network

PNG_DPI = 130
# Told apart in colour, and by their dashes and markers in black and white.
COLOURS = ("#0B5CAD", "#C0392B", "#1E7B45", "#7D3C98", "#B9650A", "#11777F", "#5D4037", "#AD1457")


def drawn_buses(network: Network) -> list[int]:
    """With no sources there are no levels beyond the transformers, so the lines alone are drawn."""
    buses = range(len(network.nodes))
    return [bus for bus in buses if network.has_sources or any(each.table == "Lines" for each in network.at[bus])]
