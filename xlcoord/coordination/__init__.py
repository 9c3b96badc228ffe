"""Puts devices on the network and judges them together."""
