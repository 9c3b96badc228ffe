"""Fault levels: from a list, or calculated from the network."""
