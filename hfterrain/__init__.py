"""How the ground around a station shapes its HF signal, and how high to put the antennas.

The names in `__all__` are the public interface. Every submodule is private, and may change.
"""

from typing import TYPE_CHECKING, Any

from hfterrain.core.errors import InputError

if TYPE_CHECKING:
    from hfterrain.api import Merit, Pattern, pattern, rank

__all__ = ["InputError", "Merit", "Pattern", "pattern", "rank"]


def __getattr__(name: str) -> Any:
    """Loaded on first use, so that the command line starts quickly."""
    if name not in __all__:
        raise AttributeError(f"module 'hfterrain' has no attribute '{name}'")
    from hfterrain import api

    return getattr(api, name)
