"""The workbooks of results."""
