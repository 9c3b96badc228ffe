"""Instrument transformers: whether a CT can drive its burden through a fault."""
