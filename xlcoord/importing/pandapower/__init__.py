"""pandapower's JSON, read as data: the package itself is never imported."""
