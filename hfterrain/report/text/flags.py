"""Settings as the command line spells them."""

from hfterrain.core.errors import respell_settings

_OTHER_FLAGS = {"bands": "--band", "targets": "--to"}
_WITHOUT_FLAGS = ("location", "name", "plans", "corrections", "other_locations", "land")


def flag_of(key: str) -> str:
    """The flag for a setting of the station, or its own name if only the station file has it."""
    return key if key in _WITHOUT_FLAGS else _OTHER_FLAGS.get(key, "--" + key.replace("_", "-"))


def with_flags(message: str) -> str:
    """A message with each setting that it names spelt as its flag: `range = 12km` becomes --range 12km."""
    return respell_settings(message, lambda key, value: flag_of(key) if value is None else f"{flag_of(key)} {value}")
