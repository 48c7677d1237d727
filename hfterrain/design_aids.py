"""The design aids of `hfterrain calc`, for Python programs."""

from typing import Any

import typer

from hfterrain.commands.calc import calc
from hfterrain.commands.calc.options import COLLECTED
from hfterrain.core.errors import InputError


def design_aid(name: str, **options: Any) -> dict[str, Any]:
    """Work out a wire's length, a coil, a trap or phasing lines.

    Args:
        name: One of the commands of `hfterrain calc`, such as "length" or "coax-trap".
        **options: Its options, without their dashes, as in `design_aid("length", freq=7.1, wire="2mm")`. A switch takes
            True, and an option that can be repeated takes a list.

    Returns:
        What the command prints with --json, and its first sentence as "headline".
    """
    words = [name.replace("_", "-")]
    for key, value in options.items():
        flag = "--" + key.replace("_", "-")
        for each in value if isinstance(value, list | tuple) else [value]:
            if each is not None and each is not False:
                words.append(flag if each is True else f"{flag}={each}")
    answers: list[dict[str, Any]] = []
    token = COLLECTED.set(answers)
    try:
        typer.main.get_command(calc).main(words, "hfterrain calc", standalone_mode=False)
    except Exception as error:
        if hasattr(error, "format_message"):  # an option that is unknown or missing
            raise InputError(error.format_message()) from None
        raise
    finally:
        COLLECTED.reset(token)
    return answers[0]
