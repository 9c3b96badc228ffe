"""The fault solver. It loads scipy, so it is imported only for a study with sources."""
