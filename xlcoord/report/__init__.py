"""Results as JSON, console text, workbooks, plots and printouts."""
