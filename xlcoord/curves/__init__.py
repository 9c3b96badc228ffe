"""Curves from points: regression, interpolation and CT knee points."""
