"""Checks of files and of arrays."""

from collections.abc import Iterable, Mapping, Sequence
from operator import index
from os import PathLike
from typing import SupportsBytes

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Path, Picture, from_picture, names, to_picture, whole_numbers
from ._report import Report


def _keywords(
    allow: str | Iterable[str], expect: Path | ArrayLike | None, **others: object
) -> dict[str, object]:
    unset: dict[str, object] = {"map": [], "point": "r", "sample_rate_hz": None, "settings": False}
    # A pathlib path has `__bytes__` too, for its name.
    if isinstance(edid := others["edid"], SupportsBytes) and not isinstance(edid, PathLike):
        others["edid"] = bytes(edid)
    return {**unset, **others, "allow": names(allow), "expect": from_picture("expect", expect)}


def check(
    path: Path | Sequence[Path] | bytes,
    *,
    map: Mapping[str, str] | None = None,
    mode: str | None = None,
    profile: str | None = None,
    allow: str | Iterable[str] = (),
    strict: bool = False,
    expect: Path | ArrayLike | None = None,
    edid: Path | bytes | SupportsBytes | None = None,
    panel: str | None = None,
    point: str = "r",
    sample_rate_hz: float | None = None,
    settings: Path | bool = True,
    max_frames: int | None = None,
) -> Report:
    """Checks whatever `pnd check` takes. The keywords are its options.

    `path` may be a file's content, or the files of one capture that hold a channel each. `map` goes from
    role to signal. `settings` is a `pnd.toml`, or whether to look for one. The report keeps the first
    `max_frames` frames; all are checked.

    Raises `Error` if there is nothing to check. A link with faults is a report.
    """
    keywords = _keywords(
        allow,
        expect,
        map=[f"{role}={signal}" for role, signal in (map or {}).items()],
        mode=mode,
        profile=profile,
        strict=strict,
        edid=edid,
        panel=panel,
        point=point,
        sample_rate_hz=sample_rate_hz,
        settings=settings,
    )
    report, frames = _native.check([path] if isinstance(path, str | PathLike) else path, keywords, max_frames)
    return Report(report, [to_picture(frame) for frame in frames])


class Monitor:
    """Takes one link as arrays, a stretch at a time. Each `push_` gives the frames that it completes.

    `clock_hz` is the rate of words or pixels. The keywords are those of `check`.
    """

    frames: list[Picture]
    """The first `max_frames`. A frame is complete at the Vsync after it; the first waits for the second."""
    frame_count: int
    """All so far, kept or not."""

    def __init__(
        self,
        clock_hz: float,
        *,
        mode: str | None = None,
        profile: str = "auto",
        allow: str | Iterable[str] = (),
        strict: bool = False,
        expect: Path | ArrayLike | None = None,
        edid: Path | bytes | SupportsBytes | None = None,
        panel: str | None = None,
        max_frames: int | None = None,
    ) -> None:
        keywords = _keywords(allow, expect, mode=mode, profile=profile, strict=strict, edid=edid, panel=panel)
        self._native = _native.Monitor(clock_hz, keywords)
        self._max_frames = None if max_frames is None else index(max_frames)
        if self._max_frames is not None and self._max_frames < 0:
            raise _native.Error(f"max_frames is {max_frames}; give 0 or more, or None for all")
        self._spare_bits: NDArray[np.uint8] = np.empty((3, 0), np.uint8)
        self.frames = []
        self.frame_count = 0

    def push_words(self, d0: ArrayLike, d1: ArrayLike, d2: ArrayLike) -> list[Picture]:
        """TMDS, a word of ten bits for each clock. `tmds.UNKNOWN` stands for one with an x."""
        lanes = [whole_numbers(f"d{n}", lane, 1024, np.uint16) for n, lane in enumerate((d0, d1, d2))]
        return self._keep(self._native.push_words([lane.tobytes() for lane in lanes]))

    def push_bits(self, d0: ArrayLike, d1: ArrayLike, d2: ArrayLike) -> list[Picture]:
        """Serial TMDS, a 0 or 1 for each bit. Words may start anywhere."""
        lanes = [whole_numbers(f"d{n}", lane, 1, np.uint8).ravel() for n, lane in enumerate((d0, d1, d2))]
        if len({lane.size for lane in lanes}) > 1:
            raise _native.Error(f"the lanes have {[lane.size for lane in lanes]} bits; give equally many")
        bits = np.hstack([self._spare_bits, lanes])
        whole, self._spare_bits = np.hsplit(bits, [bits.shape[1] // 8 * 8])
        packed = np.packbits(whole, axis=1, bitorder="little")
        return self._keep(self._native.push_bits([lane.tobytes() for lane in packed]))

    def push_vga(
        self,
        *,
        hsync: ArrayLike,
        vsync: ArrayLike,
        red: ArrayLike,
        green: ArrayLike,
        blue: ArrayLike,
        de: ArrayLike | None = None,
        colour_bits: int | Sequence[int] = 8,
    ) -> list[Picture]:
        """The pins of VGA at each clock. `colour_bits` is the width of the colours, or of each."""

        def content(name: str, values: ArrayLike, most: int) -> bytes:
            return whole_numbers(name, values, most, np.uint8).tobytes()

        frames = self._native.push_vga(
            [content("red", red, 255), content("green", green, 255), content("blue", blue, 255)],
            np.broadcast_to(colour_bits, 3).tolist(),
            [content("hsync", hsync, 1), content("vsync", vsync, 1)],
            None if de is None else content("de", de, 1),
        )
        return self._keep(frames)

    def finish(self) -> Report:
        """Ends the signal, and reports with the frames that were kept."""
        report, frames = self._native.finish()
        self._keep(frames)
        return Report(report, self.frames)

    def _keep(self, frames: list[tuple[int, bytearray]]) -> list[Picture]:
        pictures = [to_picture(frame) for frame in frames]
        room = None if self._max_frames is None else self._max_frames - len(self.frames)
        self.frames += pictures[:room]
        self.frame_count += len(pictures)
        return pictures
