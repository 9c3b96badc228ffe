"""The audit reports, typeset with Typst."""
