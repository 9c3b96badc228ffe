"""The entries of fuses."""

from pydantic import Field

from xlcoord.catalog.entries import Caveat, Entry, Sourced


class Edge(Entry):
    amperes: tuple[float, ...]
    seconds: tuple[float, ...]


class Size(Entry):
    melting: Edge
    clearing: Edge | None = None  # None where `melting` is an average


class Limits(Entry):
    time_s: tuple[float, ...]
    min_melt_a: tuple[float, ...]
    max_melt_a: tuple[float, ...]


class Continuous(Entry):
    factor: float = 1.0
    confirmed: bool = False
    recalled_a: dict[float, float] = Field(default_factory=dict)


class Family(Sourced):
    name: str
    pattern: str
    caveat: Caveat
    sizes: dict[float, Size] = Field(default_factory=dict)
    limits: dict[float, Limits] = Field(default_factory=dict)
    derived: tuple[float, ...] = ()
    continuous: Continuous = Field(default_factory=Continuous)
    arcing_s: float = 0.0
    spread: float = 0.0
    clears_below_points: bool = True

    @property
    def ratings(self) -> list[float]:
        return sorted({*self.sizes, *self.limits, *self.derived})

    def named(self, rating: float) -> str:
        return self.name.format(size=f"{rating:g}")
