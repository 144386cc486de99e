"""Display modes, and timing as it is measured."""

import json
from dataclasses import dataclass
from typing import Any

from . import _native


@dataclass(frozen=True, kw_only=True)
class Axis:
    """A line in pixels, or a field in lines. What could not be measured is None."""

    active: int | None
    front: int | None
    sync: int | None
    back: int | None
    positive: bool | None


@dataclass(frozen=True, kw_only=True)
class Timing:
    """A raster and its clock. `v` is for one field, with half lines dropped."""

    pixel_clock_hz: float
    interlaced: bool
    h: Axis
    v: Axis


@dataclass(frozen=True, kw_only=True)
class Mode:
    """A mode of a standard or of a formula."""

    name: str
    timing: Timing
    data: dict[str, Any]
    """All of `pnd mode show --json`."""


def timing_of(data: dict[str, Any]) -> Timing:
    keys = ("active", "front", "sync", "back", "positive")
    h, v = (Axis(**{key: data[axis].get(key) for key in keys}) for axis in "hv")
    return Timing(pixel_clock_hz=data["pixel_clock_hz"], interlaced=data["interlaced"], h=h, v=v)


def _mode_of(data: dict[str, Any]) -> Mode:
    return Mode(name=data["name"], timing=timing_of(data), data=data)


def mode(spec: str) -> Mode:
    """The mode that `640x480@60`, `vic:16`, `cvt:1280x800@60` or an X modeline names."""
    return _mode_of(json.loads(_native.mode(spec)))


def modes(containing: str = "") -> list[Mode]:
    """The modes of DMT, CTA-861 and IBM, filtered as `pnd mode list` does."""
    return [_mode_of(data) for data in json.loads(_native.modes(containing))]
