"""Review protection relay settings. The names in `__all__` are the public API; see docs/python.md."""

from typing import TYPE_CHECKING, Any

from xlcoord.core.version import __version__ as __version__

__all__ = ["calculate", "fit_curve"]

if TYPE_CHECKING:
    from xlcoord.api import calculate, fit_curve


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command line starts without the engine.
    if name in __all__:
        from xlcoord import api

        return getattr(api, name)
    raise AttributeError(f"module 'xlcoord' has no attribute {name!r}")
