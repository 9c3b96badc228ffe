"""The sheets of a live workbook: formulas that look into the results array, with their cached values."""
