//! HDMI's framing, InfoFrames and sound.

use plugdisplay::output::Files;
use plugdisplay::{Capture, Options};
use plugdisplay_core::hdmi::{InfoFrame, Packet, PacketKind, TERC4};

use crate::source::*;

const CONTROL: [u16; 4] = [0x354, 0x0AB, 0x154, 0x2AB];
/// Where each line's island preamble starts, past the picture's width.
pub const ISLAND_AT: usize = 4;

/// A preamble and guard band before every line, and an island of `packets(line)` after it.
pub fn hdmi(
    raster: Raster,
    pixels: &[Pixel],
    mut packets: impl FnMut(usize) -> Vec<Packet>,
) -> Vec<[u16; 3]> {
    let mut words = encode(pixels);
    for (line, start) in (0..pixels.len()).step_by(raster.line()).enumerate() {
        if pixels[start].de && start > 0 {
            words[start - 10..start - 2].iter_mut().for_each(|word| word[1] = CONTROL[1]);
            words[start - 2..start].fill([0x2CC, 0x133, 0x2CC]);
        }
        let nibbles: Vec<[u8; 3]> = packets(line).iter().flat_map(Packet::to_nibbles).collect();
        let preamble = start + raster.h[0] as usize + ISLAND_AT;
        for (offset, at) in
            (preamble..preamble + 12 + nibbles.len()).enumerate().filter(|_| !nibbles.is_empty())
        {
            let syncs = usize::from(pixels[at].hsync) | usize::from(pixels[at].vsync) << 1;
            words[at] = match offset.checked_sub(10).and_then(|index| nibbles.get(index)) {
                _ if offset < 8 => [CONTROL[syncs], CONTROL[1], CONTROL[1]],
                None => [TERC4[12 | syncs], 0x133, 0x133],
                Some(nibbles) => [
                    usize::from(nibbles[0]) | syncs | usize::from(offset > 10) << 3,
                    nibbles[1].into(),
                    nibbles[2].into(),
                ]
                .map(|nibble| TERC4[nibble]),
            };
        }
    }
    words
}

pub fn avi(format: u8, vic: u8) -> Packet {
    InfoFrame::new(PacketKind::AVI, 2, &[format << 5, 0x48, 0, vic, 0, 0, 0, 0, 0, 0, 0, 0, 0]).to_packet()
}

/// [`small`], with one packet in each vertical blanking.
pub fn small_with(packet: Packet) -> Vec<[u16; 3]> {
    hdmi(SMALL, &small(), |line| if line % 60 == 50 { vec![packet] } else { Vec::new() })
}

/// A sample of a ramp every `lines`, with channel status saying 48 kHz, and a clock packet now and then.
pub fn sound(n: u32, cts: u32, spoil: impl Fn(usize, &mut [u8; 7])) -> Vec<[u16; 3]> {
    let ([_, c2, c1, c0], [_, n2, n1, n0]) = (cts.to_be_bytes(), n.to_be_bytes());
    hdmi(SMALL, &SMALL.frames(20, |_, _| [9; 3]), |line| {
        let number = |line: usize| line * LINE * 48 / 25_000;
        let mut packets = Vec::from_iter(
            (line % 100 == 7).then(|| Packet::new([1, 0, 0], [[0, c2, c1, c0, n2, n1, n0]; 4])),
        );
        if number(line + 1) > number(line) {
            let number = number(line);
            let ([l0, l1, l2, _], [r0, r1, r2, _]) =
                ((number as i32 * 1000).to_le_bytes(), (number as i32 * -1000).to_le_bytes());
            let status = u8::from(number % 192 == 25);
            let side = |bytes: [u8; 3]| {
                status << 2
                    | ((bytes.iter().map(|byte| byte.count_ones()).sum::<u32>() as u8 + status) & 1) << 3
            };
            let mut sample = [l0, l1, l2, r0, r1, r2, side([l0, l1, l2]) | side([r0, r1, r2]) << 4];
            spoil(number, &mut sample);
            packets.push(Packet::new(
                [2, 1, u8::from(number % 192 == 0) << 4],
                [sample, [0; 7], [0; 7], [0; 7]],
            ));
        }
        packets
    })
}

#[test]
fn islands_carry_packets_and_syncs() {
    let words = hdmi(SMALL, &small(), |_| vec![Packet::default(), avi(0, 0)]);
    for dump in [parallel(&words), serial(&serialise(&words), [5000; 3])] {
        let seen = dump.check().matches_small();
        assert!(seen.video().hdmi);
        assert_eq!(seen.report.packets, [(0x00, 240), (0x82, 240)].into());
        assert_eq!(seen.report.infoframes[0].summary, "no VIC, RGB, BT.601");
    }
}

#[test]
fn hdmi_shows_an_inverted_lane_0() {
    let words: Vec<_> =
        small_with(avi(0, 0)).iter().map(|&[blue, green, red]| [blue ^ 0x3FF, green, red]).collect();
    parallel(&words).check().has_faults(&["tmds/inverted"]).measures(SMALL).shows(4, &SMALL.picture(noise));
}

#[test]
fn ycbcr_is_shown_in_colour() {
    // BT.601's colour bars at 100 %: white, red, green and blue.
    const BARS: [([u8; 3], [u8; 3]); 4] = [
        ([235, 128, 128], [255; 3]),
        ([81, 90, 240], [255, 0, 0]),
        ([145, 54, 34], [0, 255, 0]),
        ([41, 240, 110], [0, 0, 255]),
    ];
    for format in [1, 2] {
        let pixels = SMALL.frames(3, |x, _| {
            let [luma, cb, cr] = BARS[x as usize / 16].0;
            if format == 2 { [cr, luma, cb] } else { [[cb, cr][x as usize % 2], luma, 0] }
        });
        let seen =
            parallel(&hdmi(SMALL, &pixels, |line| Vec::from_iter((line % 60 == 55).then(|| avi(format, 0)))))
                .check()
                .has_faults(&[]);
        assert_eq!(seen.frames.len(), 3);
        for (frame, x) in seen.frames.iter().flat_map(|frame| (0..64).map(move |x| (frame, x))) {
            let (shown, wanted) = (frame.picture.pixel(x, 7).unwrap(), BARS[x as usize / 16].1);
            assert!(
                (0..3).all(|colour| shown[colour].abs_diff(wanted[colour]) <= 1),
                "{shown:?} for {wanted:?}"
            );
        }
    }
}

#[test]
fn sound_goes_to_a_wav_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut files = Files::default();
    files.audio = Some(folder.path().join("sound.wav"));
    let capture =
        Capture::from_reader("made", std::io::Cursor::new(parallel(&sound(6144, 25_000, |_, _| {})).text()))
            .unwrap();
    let report = plugdisplay::check(capture, &Options::default(), &mut files).unwrap();
    assert!(files.finish(&report).unwrap().audio);
    Seen { report, frames: Vec::new() }.has_faults(&[]);
    let mut wav = hound::WavReader::open(folder.path().join("sound.wav")).unwrap();
    assert_eq!((wav.spec().channels, wav.spec().sample_rate), (2, 48_000));
    let samples: Vec<i32> = wav.samples().map(Result::unwrap).collect();
    assert_eq!(samples, (0..442).flat_map(|number| [number * 1000, number * -1000]).collect::<Vec<_>>());
}

#[test]
fn the_right_video_code_is_no_fault() {
    let words =
        hdmi(VGA, &VGA.frames(2, |_, _| [0x10; 3]), |line| Vec::from_iter((line == 500).then(|| avi(0, 1))));
    parallel(&words).check().has_faults(&[]).measures(VGA);
}
