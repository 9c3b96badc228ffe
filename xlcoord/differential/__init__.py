"""High-impedance bus differential protection (87B)."""
