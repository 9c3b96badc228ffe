"""Distance relays: zone reaches, timers and the check of settings in service."""
