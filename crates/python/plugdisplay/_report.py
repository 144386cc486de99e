"""What a check found."""

import html
import json
from dataclasses import dataclass
from typing import Any, Literal

from . import _native
from ._arrays import Picture
from ._modes import Timing, timing_of


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One fault or remark, however often it occurred. The last four say where it first did."""

    rule: str
    severity: Literal["error", "warning", "note"]
    clause: str
    message: str
    help: str
    count: int
    time_s: float | None
    frame: int | None
    line: int | None
    pixel: int | None


def _finding_of(data: dict[str, Any]) -> Finding:
    place = {key: data["first"].get(key) for key in ("time_s", "frame", "line", "pixel")}
    own = {key: data[key] for key in ("rule", "severity", "clause", "message", "help", "count")}
    return Finding(**own, **place)


class Report:
    """What a check returns; its constructor is private. It prints as `pnd check` does, and a notebook shows
    its page."""

    data: dict[str, Any]
    """All of `pnd check --json`."""
    verdict: Literal["pass", "warn", "fail"]
    findings: list[Finding]
    """The worst first."""
    timing: Timing | None
    """None if there is no video."""
    frames: list[Picture]
    """Each is height × width × 3."""

    def __init__(self, native: _native.Report, frames: list[Picture]) -> None:
        self._native = native
        self.data = json.loads(native.json())
        self.verdict = self.data["verdict"]
        self.findings = [_finding_of(finding) for finding in self.data["findings"]]
        self.timing = timing_of(self.data["video"]) if "video" in self.data else None
        self.frames = frames

    def assert_ok(self) -> None:
        """Raises AssertionError, with the whole report, if the verdict is "fail"."""
        __tracebackhide__ = True
        if self.verdict == "fail":
            raise AssertionError(f"\n{self}")

    def html(self) -> str:
        """The page of `pnd check --html`."""
        return self._native.html()

    def junit(self) -> str:
        """The XML of `pnd check --junit`."""
        return self._native.junit()

    def __str__(self) -> str:
        return self._native.text()

    def __repr__(self) -> str:
        rules = [finding.rule for finding in self.findings]
        return f"<Report {self.verdict}, frames={len(self.frames)}, findings={rules}>"

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and the notebook's apart.
        style = "width:100%;height:720px;border:0"
        return (
            f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.html())}"></iframe>'
        )
