"""Bad input as the page shows it: a message, and the field beside which it stands."""

from typing import Any

from hfterrain.core.errors import InputError, SettingError
from hfterrain.web.form import for_page
from hfterrain.web.spelling import field_of


def refusal_json(error: InputError) -> dict[str, Any]:
    """`keys` lead to the very entry at fault, such as ["plans", 1, "antennas", 0, "bands"]."""
    keys = list(error.keys) if isinstance(error, SettingError) else []
    field = field_of(str(keys[0])) if keys else getattr(error, "field", None)
    if len(keys) > 1 and field in ("plans", "corrections"):
        field = f"{field}-{keys[1]}"
    return {"message": for_page(str(error)), "field": field, "keys": keys}
