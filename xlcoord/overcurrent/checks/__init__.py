"""Checks of one set of settings. The same ones judge those in service and those proposed."""
