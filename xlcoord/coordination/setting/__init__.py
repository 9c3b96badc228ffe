"""Finds settings that the judges pass."""
