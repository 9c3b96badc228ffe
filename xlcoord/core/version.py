"""The version of xlcoord."""

__version__ = "1.0.0"
