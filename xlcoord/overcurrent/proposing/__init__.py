"""Choosing settings. Nothing here vouches for its own answer: the checks do."""
