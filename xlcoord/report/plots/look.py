"""What the plots share with the sheets that show them."""

PNG_DPI = 130
# Told apart in colour, and by their dashes and markers in black and white.
COLOURS = ("#0B5CAD", "#C0392B", "#1E7B45", "#7D3C98", "#B9650A", "#11777F", "#5D4037", "#AD1457")
