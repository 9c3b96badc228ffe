"""Turns what the sweep found into checks, pairs, working and sentences."""
