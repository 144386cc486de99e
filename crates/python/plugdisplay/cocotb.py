"""A monitor, a source and a monitor's DDC for cocotb testbenches.

These run Python at every clock. For whole frames it is much faster to dump the pins and `check` the dump.
"""

from collections.abc import Sequence
from typing import Any, SupportsBytes

import cocotb
import cocotb.triggers
import numpy as np
from cocotb.triggers import Event, FallingEdge, First, RisingEdge
from cocotb.utils import get_sim_time

from . import _native, tmds
from ._arrays import Picture
from ._check import Monitor
from ._generate import Signal
from ._report import Report

__all__ = ["DdcMonitor", "Source", "TmdsMonitor", "VgaMonitor"]

# A signal of the design, or one bit of it. cocotb 1 and 2 have no class for it in common.
Pin = Any

_BATCH_CLOCKS = 4096
_UNKNOWN = -1


def _level(pin: Pin) -> int:
    # Text is the one form of a value that every version has, and it is the quickest too.
    try:
        return int(str(pin.value), 2)
    except ValueError:
        return _UNKNOWN


class _PinMonitor:
    """Samples pins as a register would, from when it is made until `finish`."""

    def __init__(self, clock: Pin, pins: Sequence[Pin], clocks_a_word: int, options: dict[str, Any]) -> None:
        # A wrong option fails here, and not when the first batch is full.
        Monitor(1, **options)
        self._options = options
        self._clocks_a_word = clocks_a_word
        self._monitor: Monitor | None = None
        self._rows: list[list[int]] = []
        self._first_edge_s = self._last_edge_s = 0.0
        self._has_started = False
        self._pushed = Event()
        self._task = cocotb.start_soon(self._sample(RisingEdge(clock), pins))

    @property
    def frames(self) -> list[Picture]:
        """As `Monitor.frames`: those so far, up to `max_frames`."""
        return self._monitor.frames if self._monitor else []

    async def wait_for_frames(self, count: int) -> list[Picture]:
        """Waits until so many have come, and gives `frames`. If none come, only a timeout ends it."""
        while (self._monitor.frame_count if self._monitor else 0) < count:
            self._pushed.clear()
            await self._pushed.wait()
        return self.frames

    def finish(self) -> Report:
        """Stops sampling, and reports."""
        (self._task.kill if cocotb.__version__.startswith("1.") else self._task.cancel)()
        return self._flush().finish()

    async def _sample(self, edge: RisingEdge, pins: Sequence[Pin]) -> None:
        while True:
            await edge
            self._rows.append([_level(pin) for pin in pins])
            if self._monitor is None:
                self._last_edge_s = get_sim_time("sec")
                if len(self._rows) == 1:
                    self._first_edge_s = self._last_edge_s
            if len(self._rows) == _BATCH_CLOCKS:
                self._flush()

    def _flush(self) -> Monitor:
        if self._monitor is None:
            if len(self._rows) < 2:
                raise _native.Error("the monitor has seen no clock; start it, and let some lines pass")
            period_s = (self._last_edge_s - self._first_edge_s) / (len(self._rows) - 1)
            self._monitor = Monitor(1 / (period_s * self._clocks_a_word), **self._options)
        if self._rows:
            self._push(self._monitor, np.array(self._rows).T)
        self._rows = []
        self._pushed.set()
        return self._monitor

    def _push(self, monitor: Monitor, levels: Any) -> None:
        raise NotImplementedError

    def _after_start_up(self, levels: Any, names: Sequence[str]) -> Any:
        """Drops the clocks before all pins are driven. A later x is an error, as no array can hold it."""
        is_known = (levels != _UNKNOWN).all(axis=0)
        if not self._has_started:
            self._has_started = bool(is_known.any())
            levels = levels[:, is_known.argmax() :] if self._has_started else levels[:, :0]
        for name, values in zip(names, levels, strict=False):
            if (values == _UNKNOWN).any():
                when = f"within {_BATCH_CLOCKS} clocks before {get_sim_time('ns'):.0f} ns"
                raise _native.Error(f"{name} is x or z {when}; `check` on a dump shows where")
        return levels


class TmdsMonitor(_PinMonitor):
    """Watches three lanes: words on the pixel clock, or single bits on the bit clock.

    Make it once the design is out of reset. `options` are the keywords of `Monitor`.
    """

    def __init__(self, clock: Pin, d0: Pin, d1: Pin, d2: Pin, **options: Any) -> None:
        self._is_serial = len(str(d0.value)) == 1
        super().__init__(clock, [d0, d1, d2], 10 if self._is_serial else 1, options)

    def _push(self, monitor: Monitor, levels: Any) -> None:
        if self._is_serial:
            monitor.push_bits(*self._after_start_up(levels, ["d0", "d1", "d2"]))
        else:
            monitor.push_words(*np.where(levels == _UNKNOWN, tmds.UNKNOWN, levels))


class VgaMonitor(_PinMonitor):
    """Watches syncs and colours of 1 to 8 bits, on the pixel clock or a multiple of it.

    Make it once the design is out of reset. `options` are the keywords of `Monitor`.
    """

    def __init__(
        self,
        clock: Pin,
        *,
        hsync: Pin,
        vsync: Pin,
        red: Pin,
        green: Pin,
        blue: Pin,
        de: Pin = None,
        **options: Any,
    ) -> None:
        pins = {"red": red, "green": green, "blue": blue, "hsync": hsync, "vsync": vsync}
        pins |= {} if de is None else {"de": de}
        self._names = list(pins)
        self._bits = [len(str(colour.value)) for colour in (red, green, blue)]
        super().__init__(clock, list(pins.values()), 1, options)

    def _push(self, monitor: Monitor, levels: Any) -> None:
        if "de" in self._names:
            # Nobody looks at the colours while DE is low.
            levels[:3][(levels[:3] == _UNKNOWN) & (levels[-1] == 0)] = 0
        levels = self._after_start_up(levels, self._names)
        monitor.push_vga(**dict(zip(self._names, levels, strict=True)), colour_bits=self._bits)


class Source:
    """Drives a receiver's pins. The keywords are some of `Signal.pins`, as in `d0=dut.serial`."""

    def __init__(self, clock: Pin, **pins: Pin) -> None:
        self._edge = FallingEdge(clock)
        self._pins = pins

    async def send(self, signal: Signal) -> None:
        """Sets a value at each falling edge of the clock. A narrow colour gets the high bits."""
        lanes = []
        for name, pin in self._pins.items():
            if name not in signal.pins:
                raise _native.Error(f"the signal has no pin {name}; it has {', '.join(signal.pins)}")
            spare_bits = 8 - len(str(pin.value)) if name in ("red", "green", "blue") else 0
            lanes.append((signal[name] >> max(spare_bits, 0)).tolist())
        for values in zip(*lanes, strict=True):
            await self._edge
            for pin, value in zip(self._pins.values(), values, strict=True):
                pin.value = value
        await self._edge


class DdcMonitor:
    """Answers a host on DDC, with E-DDC's segments, from when it is made.

    `scl` and `sda` are the lines. `sda_drive` is a register of the testbench that pulls SDA low while it is
    0. `edid` is served at A0h, and `pnd_edid` at A2h.
    """

    def __init__(
        self,
        scl: Pin,
        sda: Pin,
        sda_drive: Pin,
        edid: bytes | SupportsBytes = b"",
        *,
        pnd_edid: bytes | SupportsBytes = b"",
    ) -> None:
        sda_drive.value = 1
        cocotb.start_soon(
            self._answer(_native.DdcResponder(bytes(edid), bytes(pnd_edid)), scl, sda, sda_drive)
        )

    @staticmethod
    async def _answer(responder: _native.DdcResponder, scl: Pin, sda: Pin, sda_drive: Pin) -> None:
        change = getattr(cocotb.triggers, "ValueChange", None) or cocotb.triggers.Edge
        while True:
            await First(change(scl), change(sda))
            # A line that nobody drives is high.
            level = responder.update(_level(scl) != 0, _level(sda) != 0)
            if level is not None:
                sda_drive.value = int(level)
