"""Test signals, sound or with chosen faults."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Path, Picture, from_picture, names, to_picture

# The lowest bit and the width of each pin, in a value of a .raw file.
_PINS = {
    "tmds-parallel": {"d0": (0, 10), "d1": (10, 10), "d2": (20, 10)},
    "tmds-serial": {"d0": (0, 1), "d1": (1, 1), "d2": (2, 1), "clk": (3, 1)},
    "vga": {
        "blue": (0, 8),
        "green": (8, 8),
        "red": (16, 8),
        "hsync": (24, 1),
        "vsync": (25, 1),
        "de": (26, 1),
    },
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Signal:
    """A generated link. `signal["d0"]` is short for `signal.pins["d0"]`."""

    pins: dict[str, NDArray[np.uint16]]
    """A value for each clock, or for each serial bit."""
    clock_hz: float
    """The rate of words or pixels."""
    picture: Picture
    """What it shows."""

    def __getitem__(self, pin: str) -> NDArray[np.uint16]:
        return self.pins[pin]


def _wanted(
    picture: Path | ArrayLike | None, faults: str | Iterable[str], **others: object
) -> dict[str, object]:
    return {**others, "picture": from_picture("picture", picture), "faults": names(faults)}


def generate(
    mode: str,
    link: Literal["tmds-parallel", "tmds-serial", "vga"] = "tmds-parallel",
    *,
    pattern: str = "card",
    picture: Path | ArrayLike | None = None,
    frames: int | None = None,
    hdmi: bool = False,
    tone: bool = False,
    faults: str | Iterable[str] = (),
    seed: int = 0,
) -> Signal:
    """A signal as arrays. The keywords are the options of `pnd generate`."""
    if link not in _PINS:
        raise _native.Error(f"arrays hold {', '.join(_PINS)}; generate_file writes other links than those")
    wanted = _wanted(
        picture, faults, mode=mode, link=link, pattern=pattern, frames=frames, hdmi=hdmi, tone=tone, seed=seed
    )
    shown, clock_hz, raw = _native.generate(wanted, None)
    values = np.frombuffer(raw, "<u4")
    pins = {
        pin: (values >> low & (1 << width) - 1).astype(np.uint16) for pin, (low, width) in _PINS[link].items()
    }
    return Signal(pins=pins, clock_hz=clock_hz, picture=to_picture(shown))


def generate_file(
    path: Path,
    mode: str,
    link: str = "tmds-parallel",
    *,
    pattern: str = "card",
    picture: Path | ArrayLike | None = None,
    frames: int | None = None,
    hdmi: bool = False,
    tone: bool = False,
    faults: str | Iterable[str] = (),
    seed: int = 0,
) -> Picture:
    """Writes a signal in the format that the suffix names, and gives the picture that it shows."""
    wanted = _wanted(
        picture, faults, mode=mode, link=link, pattern=pattern, frames=frames, hdmi=hdmi, tone=tone, seed=seed
    )
    return to_picture(_native.generate(wanted, path)[0])
