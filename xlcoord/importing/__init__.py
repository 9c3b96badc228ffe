"""Networks exported by other programs, as the tables of a study."""
