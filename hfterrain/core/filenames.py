"""File names that Windows, macOS and Linux all allow.

Windows is the strictest of the three, so its rules are applied everywhere: a folder written on Linux may be zipped
and sent to a friend. Every name that is made from a user's text passes through `portable_name`.
"""

import re

_FORBIDDEN_CHARACTER = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f\ud800-\udfff]')
# Windows takes whatever stands before the first dot for a device, if it has a device's name.
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE)

# A name may have 255 bytes on Linux and macOS, and a whole path 260 characters on Windows.
_LONGEST_STEM = 80
_LONGEST_STEM_BYTES = 200


def name_fault(name: str) -> str | None:
    """Say why Windows would refuse the name of a file or folder.

    Args:
        name: One part of a path, with its ending.

    Returns:
        The reason, as a clause for a message, or None if the name is allowed.
    """
    if character := _FORBIDDEN_CHARACTER.search(name):
        return f"Windows does not allow {character[0]!r} in a name"
    if device := _DEVICE.match(name):
        return f"Windows keeps the name {device[1].upper()} for a device"
    if name.endswith((".", " ")):
        return "Windows does not allow a name to end in a dot or a space"
    return None


def portable_name(name: str) -> str:
    """Change a name as little as it takes for every system to allow it.

    Args:
        name: The name of one file or folder, with its ending. A slash in it is replaced, so it is never a path.

    Returns:
        A name that is neither empty nor hidden, and in which `name_fault` finds nothing.
    """
    allowed = _FORBIDDEN_CHARACTER.sub("_", name).strip(". ") or "file"
    return f"_{allowed}" if _DEVICE.match(allowed) else allowed


def safe_name(site_name: str) -> str:
    """Make the start of a file's name from a site's name, such as K1AB_4 from "K1AB/4".

    Args:
        site_name: Any text.

    Returns:
        A portable name that stays so with any ending added, needs no quotes in a shell, and is not taken for an option.
    """
    name = re.sub(r"[^\w.+-]+", "_", site_name).strip("._")[:_LONGEST_STEM]
    name = name.encode()[:_LONGEST_STEM_BYTES].decode(errors="ignore") or "site"
    if name.startswith("-") or _DEVICE.match(name):
        name = f"site_{name}"
    return portable_name(name)
