import doctest
import re
import shutil
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from conftest import ROOT, SMALL
from PIL import Image

import plugdisplay
from plugdisplay import edid, tmds

PICTURE = np.random.default_rng(1).integers(0, 256, (48, 64, 3))


def test_a_file_gives_its_verdict_timing_and_frames(tmp_path):
    Image.fromarray(PICTURE.astype(np.uint8)).save(tmp_path / "golden.png")
    plugdisplay.generate_file(tmp_path / "sim.fst", SMALL, picture=PICTURE, faults="tmds/bit-order")
    report = plugdisplay.check(tmp_path / "sim.fst", expect=tmp_path / "golden.png", allow="timing")
    assert (report.verdict, report.findings[0].rule) == ("fail", "tmds/bit-order")
    assert report.timing.h == plugdisplay.Axis(active=64, front=8, sync=16, back=24, positive=False)
    assert [frame.dtype for frame in report.frames] == [np.uint8] * 2 and (report.frames[1] == PICTURE).all()
    with pytest.raises(AssertionError, match="tmds/bit-order"):
        report.assert_ok()

    (tmp_path / "pnd.toml").write_text('allow = ["tmds"]\nprofile = "pnd"')
    given = (plugdisplay.check(tmp_path / "sim.fst", profile=profile) for profile in (None, "auto"))
    assert [report.data["profile"] for report in given] == ["pnd", "auto"]
    kept = plugdisplay.check(str(tmp_path / "sim.fst"), profile="auto", max_frames=1)
    assert (kept.verdict, len(kept.frames), kept.data["video"]["frames"]) == ("warn", 1, 2)
    assert plugdisplay.check((tmp_path / "sim.fst").read_bytes(), expect=PICTURE[::-1]).verdict == "fail"


@pytest.mark.parametrize("link", ["tmds-parallel", "tmds-serial", "vga"])
def test_a_monitor_takes_stretches_of_any_length_and_type(link):
    signal = plugdisplay.generate(SMALL, link, picture=PICTURE, frames=5)
    monitor = plugdisplay.Monitor(signal.clock_hz, expect=PICTURE, allow="timing/unknown", max_frames=2)
    arrived = []
    push = {"tmds-parallel": monitor.push_words, "tmds-serial": monitor.push_bits, "vga": monitor.push_vga}[
        link
    ]
    pins = {name: values for name, values in signal.pins.items() if name != "clk"}
    for number, start in enumerate(range(0, len(next(iter(pins.values()))), 1237)):
        convert = [np.ndarray.tolist, np.int64, lambda values: np.repeat(values, 2)[::2]][number % 3]
        arrived += push(**{name: convert(values[start : start + 1237]) for name, values in pins.items()})
    report = monitor.finish()
    assert (report.verdict, len(report.frames), monitor.frame_count) == ("pass", 2, 5) and len(arrived) >= 4
    assert report.timing.pixel_clock_hz == pytest.approx(25e6)


def test_the_code_is_that_of_the_standard():
    assert tmds.CONTROL_WORDS == (0b1101010100, 0b0010101011, 0b0101010100, 0b1010101011)
    words = tmds.encode(PICTURE[..., 0])
    assert (tmds.decode(words) == PICTURE[..., 0]).all() and tmds.is_data(range(1024)).sum() == 460
    ones = (words[..., None] >> np.arange(10) & 1).sum(axis=-1).astype(int)
    assert abs((2 * ones - 10).cumsum(axis=1)).max() <= 8


def test_modes_and_edids():
    timing = plugdisplay.mode("vic:16").timing
    assert (timing.pixel_clock_hz, timing.v) == (
        148_500_000,
        plugdisplay.Axis(active=1080, front=4, sync=5, back=36, positive=True),
    )
    assert "DMT 0x04" in [mode.name for mode in plugdisplay.modes("640x480")]
    monitor = edid.build('name = "Panel"\nmodes = ["720p", "640x480@60"]')
    assert sum(bytes(monitor)[:128]) % 256 == 0 and edid.read(bytes(monitor).hex().encode()).name == "Panel"
    assert bytes(edid.build(monitor.toml)) == bytes(monitor)
    assert monitor.check(mode="1080p").findings[0].rule == "edid/mode-unsupported"


def test_a_generated_clock_fault_and_a_built_edid_reach_a_monitor():
    signal = plugdisplay.generate("640x480@60", "vga", frames=2, faults="timing/clock-offset")
    monitor = plugdisplay.Monitor(signal.clock_hz, edid=edid.build('name = "M"\nmodes = ["640x480@60"]'))
    monitor.push_vga(**signal.pins, colour_bits=np.int64(8))
    assert "timing/clock-offset" in [finding.rule for finding in monitor.finish().findings]
    assert signal.clock_hz == 25_175_000 * 1005 // 1000 and tmds.encode(np.zeros((3, 0), int)).shape == (3, 0)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: plugdisplay.check("none.vcd"), plugdisplay.Error, "none.vcd"),
        (lambda: plugdisplay.check([]), plugdisplay.Error, "empty"),
        (lambda: plugdisplay.check(b"hello", profile="dvi"), plugdisplay.Error, "auto, pnd"),
        (lambda: plugdisplay.check(b"0.1\n0.7\n" * 50, sample_rate_hz=0), plugdisplay.Error, "sample rate"),
        (lambda: plugdisplay.mode("641x"), plugdisplay.Error, "not a mode"),
        (lambda: edid.build("nmae = 1"), plugdisplay.Error, "nmae"),
        (lambda: plugdisplay.Monitor(25e6).finish(), plugdisplay.Error, "nothing"),
        (lambda: plugdisplay.Monitor(25e6, max_frames=-1), plugdisplay.Error, "0 or more"),
        (lambda: plugdisplay.Monitor(0).push_words([1], [1], [1]), plugdisplay.Error, "no clock"),
        (lambda: plugdisplay.Monitor(25e6).push_words([1], [1], []), plugdisplay.Error, "equally many"),
        (lambda: plugdisplay.Monitor(25e6).push_words([1], [-1], [1]), ValueError, "d1"),
        (lambda: tmds.encode([0.5]), TypeError, "whole numbers"),
        (lambda: plugdisplay.generate(SMALL, picture=[[1]]), ValueError, "shape"),
    ],
)
def test_mistakes_are_ordinary_exceptions(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_other_threads_run_during_a_check(tmp_path):
    # The check waits for a pipe that only this process can fill.
    plugdisplay.generate_file(tmp_path / "sim.vcd", SMALL)
    subprocess.run(["mkfifo", tmp_path / "live"], check=True)
    writer = threading.Timer(
        0.2, lambda: (tmp_path / "live").write_bytes((tmp_path / "sim.vcd").read_bytes())
    )
    writer.start()
    assert len(plugdisplay.check(tmp_path / "live").frames) == 2


def test_ctrl_c_ends_a_check(tmp_path):
    subprocess.run(["mkfifo", tmp_path / "live"], check=True)
    endless = ["-m", "plugdisplay", "generate", f"--mode={SMALL}", "--link=vga", "--frames=100000", "-o", "-"]
    source = subprocess.Popen(["sh", "-c", 'exec "$@" > live', "-", sys.executable, *endless], cwd=tmp_path)
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        plugdisplay.check(tmp_path / "live", max_frames=0)
    signal.signal(signal.SIGINT, earlier)
    assert source.poll() in (None, 0)
    source.kill()


@pytest.mark.parametrize("module", [plugdisplay, tmds, edid])
def test_the_examples_in_docstrings(module):
    failed, attempted = doctest.testmod(module)
    assert attempted and not failed


def test_the_examples_in_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Image.fromarray(plugdisplay.generate_file("sim.fst", "640x480@60")).save("golden.png")
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    names = {}
    # Those for cocotb run as examples/cocotb.
    for example in [example for example in examples if "cocotb" not in example]:
        exec(example, names)
    assert names["report"].verdict == "pass"


@pytest.mark.tools
@pytest.mark.parametrize("bench", ["dvi_core", "vga_core", "tmds_receiver", "edid_reader", "dump"])
def test_the_cocotb_examples(bench, monkeypatch):
    assert shutil.which("iverilog")
    monkeypatch.delenv("PYTEST_CURRENT_TEST")
    command = [sys.executable, ROOT / "examples/cocotb/run.py", bench]
    done = subprocess.run(command, capture_output=True, text=True)
    assert f"{bench} passes" in done.stdout, done.stdout[-3000:] + done.stderr[-3000:]
