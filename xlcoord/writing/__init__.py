"""Workbooks in the layout of the template."""
