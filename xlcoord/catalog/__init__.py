"""Device facts, kept as data files beside this one. Every entry names its origin."""

import tomllib
from importlib.resources import files
from typing import TypeVar

from pydantic import TypeAdapter

T = TypeVar("T")


def read(name: str, shape: type[T]) -> T:
    """A file's facts, checked against their types."""
    facts = tomllib.loads(files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))
    return TypeAdapter(shape).validate_python(facts)
