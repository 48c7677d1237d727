"""Numbers as JSON holds them."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from hfterrain.core.arrays import FloatArray

if TYPE_CHECKING:
    pass


def rounded(value_db: FloatArray | float | None) -> Any:
    """For JSON: a number, nested lists of them, or None."""
    return None if value_db is None else np.round(np.asarray(value_db, float), 4).tolist()


def impedance_json(bays: Sequence[Sequence[complex]]) -> dict[str, Any]:
    return {"impedance_ohm": rounded(np.array([[z.real, z.imag] for feeds in bays for z in feeds]))} if bays else {}
