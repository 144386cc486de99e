//! An InfoFrame's fields in words.

use std::collections::BTreeMap;

use plugdisplay_core::hdmi::{InfoFrame, PacketKind, PixelFormat};
use serde::{Serialize, Serializer};

use crate::words::{as_hex, hex};

/// One InfoFrame.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct InfoFrameReport {
    /// Its type, as the keys of `packets` give it.
    #[serde(serialize_with = "as_kind")]
    pub kind: u8,
    /// Its type in words.
    pub name: String,
    /// What it says.
    pub summary: String,
    /// Header, checksum and payload.
    #[serde(rename = "hex", serialize_with = "as_hex")]
    pub bytes: Vec<u8>,
}

/// `0x82`.
pub(super) fn kind_code(kind: u8) -> String {
    format!("{kind:#04x}")
}

fn as_kind<S: Serializer>(kind: &u8, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&kind_code(*kind))
}

pub(super) fn by_kind<S: Serializer>(counts: &BTreeMap<u8, u64>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(counts.iter().map(|(kind, count)| (kind_code(*kind), count)))
}

impl InfoFrameReport {
    pub(crate) fn new(frame: &InfoFrame) -> Self {
        let kind = frame.kind();
        Self {
            kind: kind.0,
            name: kind.to_string(),
            summary: summary(frame).join(", "),
            bytes: frame.bytes().to_vec(),
        }
    }
}

fn summary(frame: &InfoFrame) -> Vec<String> {
    const VENDOR: PacketKind = PacketKind(0x81);
    const DYNAMIC_RANGE: PacketKind = PacketKind(0x87);
    let payload = frame.bytes().get(4..).unwrap_or_default();
    if let Some(avi) = frame.avi() {
        let full_range =
            if avi.format == PixelFormat::Rgb { avi.rgb_full_range } else { Some(avi.ycc_full_range) };
        let parts = [
            Some(if avi.vic == 0 { "no VIC".to_owned() } else { format!("VIC {}", avi.vic) }),
            Some(avi.format.to_string()),
            avi.colorimetry.map(|colorimetry| colorimetry.to_string()),
            full_range.map(|full| if full { "full range" } else { "limited range" }.to_owned()),
            avi.aspect.map(|aspect| aspect.to_string()),
            (avi.times_sent > 1).then(|| format!("each pixel sent {} times", avi.times_sent)),
        ];
        parts.into_iter().flatten().collect()
    } else if let Some(audio) = frame.audio() {
        let channels = audio
            .channels
            .map_or("channels as in the stream".to_owned(), |count| format!("{count} channels"));
        vec![channels, format!("speaker allocation {:#04x}", audio.speaker_allocation)]
    } else if let Some(info) = frame.product() {
        [info.vendor, info.product].iter().map(|text| format!("\"{}\"", text.escape_ascii())).collect()
    } else if let (VENDOR, &[low, middle, high, ref rest @ ..]) = (frame.kind(), payload) {
        let vendor = match [high, middle, low] {
            [0x00, 0x0C, 0x03] => "HDMI Licensing".to_owned(),
            [0xC4, 0x5D, 0xD8] => "HDMI Forum".to_owned(),
            other => format!("OUI {}", hex(&other)),
        };
        vec![vendor, hex(rest)]
    } else if let (DYNAMIC_RANGE, Some(curve)) = (frame.kind(), payload.first()) {
        let curves = ["SDR gamma", "HDR gamma", "SMPTE ST 2084", "hybrid log-gamma"];
        vec![curves.get(usize::from(curve & 7)).unwrap_or(&"a reserved curve").to_string()]
    } else {
        vec![hex(payload)]
    }
}
