"""Device facts, kept as data files beside this one. Every entry names its origin."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any, TypeVar

from pydantic import TypeAdapter

T = TypeVar("T")


@cache
def load(name: str) -> dict[str, Any]:
    return tomllib.loads(files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))


def read(name: str, shape: type[T]) -> T:
    """A file's facts, checked against their types."""
    return TypeAdapter(shape).validate_python(load(name))
