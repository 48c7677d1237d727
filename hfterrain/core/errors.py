"""The errors that users are meant to see, and how errors and notes name a setting.

Below the front ends, a message names a setting in backticks, by its key in the station file: `range`, or
`range = 12km` with a value. The command line turns that into a flag, and the page into a field's label.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_SETTING = re.compile(r"`(?P<name>[a-z][a-z0-9_]*)(?: = (?P<value>[^`]+))?`")


class InputError(ValueError):
    """Something the user gave cannot be used. The message names the cause and the cure."""


class SettingError(InputError):
    """Bad input in one setting. `keys` lead to it, as in ("plans", 1, "antennas", 0, "bands")."""

    def __init__(self, message: str, keys: tuple[str | int, ...] = ()) -> None:
        super().__init__(message)
        self.keys = keys


@contextmanager
def about(*keys: str | int) -> Iterator[None]:
    """Bad input within the block belongs to this setting, so that a front end can show its line or its field."""
    try:
        yield
    except InputError as error:
        raise SettingError(str(error), (*keys, *getattr(error, "keys", ()))) from None


def respell_settings(message: str, spell: Callable[[str, str | None], str]) -> str:
    """Put the settings that a message names into a front end's own words.

    Args:
        message: An error or a note, which names settings as `range` or `range = 12km`, backticks included.
        spell: Takes a setting's name and its value, or None, and returns the words for them.
    """
    return _SETTING.sub(lambda match: spell(match["name"], match["value"]), message)
