"""Time-overcurrent protection: relays, fuses and reclosers graded as a tree."""
