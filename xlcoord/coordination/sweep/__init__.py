"""The fault sweep: places faults everywhere, asks every device what it measures, and keeps each check's worst."""
