"""Every table and column of a study, declared once for the readers, the writers and the docs."""
