"""The version of xlcoord."""

__version__ = "1.1.0"
