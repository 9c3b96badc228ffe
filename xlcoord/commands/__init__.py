"""What each command does. `cli.py` only declares them, so that `--help` imports none of this."""
