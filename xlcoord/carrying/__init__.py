"""Carry the user's own work from an old workbook into the new one: comments, formulas, sheets and their looks."""
