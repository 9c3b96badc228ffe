"""PowerFactory's DGS export."""
