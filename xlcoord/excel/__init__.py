"""The live workbook: xlwings functions and macros, and the building of .xlsm files."""
