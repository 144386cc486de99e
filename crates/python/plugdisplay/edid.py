"""EDIDs: read from any form, shown, checked and built.

>>> monitor = build('name = "Panel"\\nmodes = ["1280x720@60", "640x480@60"]')
>>> monitor.name, monitor.check(mode="720p").verdict
('Panel', 'pass')
"""

import json
from typing import Any

from . import _check, _native
from ._arrays import Path
from ._report import Report

__all__ = ["Edid", "build", "read", "read_all"]


class Edid:
    """One monitor's EDID, from `read` or `build`; its constructor is private.

    `bytes(edid)` is its content, and it prints as `pnd edid show` does.
    """

    data: dict[str, Any]
    """All of `pnd edid show --json`."""
    name: str | None
    toml: str
    """Its fields, from which `build` makes the same bytes."""

    def __init__(self, forms: tuple[str, str, str]) -> None:
        record, self._text, self.toml = forms
        self.data = json.loads(record)
        self.name = self.data["name"]

    def check(self, *, mode: str | None = None, profile: str = "auto") -> Report:
        """What is wrong with it, and whether `mode` works on this monitor."""
        return _check.check(bytes(self), mode=mode, profile=profile, settings=False)

    def __bytes__(self) -> bytes:
        return bytes.fromhex(self.data["hex"])

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"<Edid {self.data['version']} of {self.name or self.data['manufacturer']!r}>"


def read_all(source: Path | bytes) -> list[Edid]:
    """Every EDID in a file or its content: bytes, a hex dump, a log, or a capture of DDC."""
    return [Edid(forms) for forms in _native.edid_find(source)]


def read(source: Path | bytes) -> Edid:
    """The first of `read_all`."""
    return read_all(source)[0]


def build(toml: str) -> Edid:
    """An EDID from the text that `pnd edid build` takes: all fields, or a name and some modes."""
    return Edid(_native.edid_build(toml))
