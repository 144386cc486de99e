//! InfoFrames (HDMI 1.4 §5.3.5, CTA-861 §6).

use core::fmt;

use super::{Packet, PacketKind};
use crate::timing::Aspect;

const PAYLOAD_BYTES: usize = 28;

/// An InfoFrame of any type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InfoFrame {
    /// Type, version, length, then PB0 (the checksum) to PB27.
    bytes: [u8; 3 + PAYLOAD_BYTES],
}

impl InfoFrame {
    /// An InfoFrame with the right checksum. `payload` starts at PB1; bytes past PB27 are dropped.
    pub fn new(kind: PacketKind, version: u8, payload: &[u8]) -> Self {
        let length = payload.len().min(PAYLOAD_BYTES - 1);
        let mut frame = Self { bytes: [0; 3 + PAYLOAD_BYTES] };
        frame.bytes[..3].copy_from_slice(&[kind.0, version, length as u8]);
        frame.bytes[4..4 + length].copy_from_slice(&payload[..length]);
        frame.bytes[3] = frame.sum().wrapping_neg();
        frame
    }

    /// The InfoFrame in a packet, if it is one.
    pub fn from_packet(packet: &Packet) -> Option<Self> {
        let byte =
            |i: usize| if i < 3 { packet.header[i] } else { packet.subpackets[(i - 3) / 7][(i - 3) % 7] };
        (packet.kind().0 >= 0x80).then(|| Self { bytes: core::array::from_fn(byte) })
    }

    /// The packet that carries it.
    pub fn to_packet(&self) -> Packet {
        let subpacket = |k: usize| core::array::from_fn(|i| self.bytes[3 + 7 * k + i]);
        Packet::new([self.bytes[0], self.bytes[1], self.bytes[2]], core::array::from_fn(subpacket))
    }

    /// Its type.
    pub const fn kind(&self) -> PacketKind {
        PacketKind(self.bytes[0])
    }

    /// Header, checksum and as much payload as the header declares.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..(4 + usize::from(self.bytes[2])).min(self.bytes.len())]
    }

    /// The sum of [`bytes`](Self::bytes), which the checksum should make 0.
    pub fn sum(&self) -> u8 {
        self.bytes().iter().fold(0, |sum, byte| sum.wrapping_add(*byte))
    }

    const fn pb(&self, index: usize) -> u8 {
        self.bytes[3 + index]
    }

    /// The fields of an AVI InfoFrame (CTA-861 §6.4).
    pub fn avi(&self) -> Option<Avi> {
        (self.kind() == PacketKind::AVI).then(|| Avi {
            format: match self.pb(1) >> 5 & 3 {
                0 => PixelFormat::Rgb,
                1 => PixelFormat::Ycbcr422,
                2 => PixelFormat::Ycbcr444,
                _ => PixelFormat::Ycbcr420,
            },
            colorimetry: match (self.pb(2) >> 6, self.pb(3) >> 4 & 7) {
                (0, _) => None,
                (1, _) | (3, 0 | 2 | 3) => Some(Colorimetry::Bt601),
                (3, 5 | 6) => Some(Colorimetry::Bt2020),
                _ => Some(Colorimetry::Bt709),
            },
            aspect: [None, Some((4, 3)), Some((16, 9)), None][usize::from(self.pb(2) >> 4 & 3)]
                .map(|(width, height)| Aspect { width, height }),
            rgb_full_range: [None, Some(false), Some(true), None][usize::from(self.pb(3) >> 2 & 3)],
            ycc_full_range: self.pb(5) >> 6 == 1,
            vic: self.pb(4),
            times_sent: (self.pb(5) & 0xF) + 1,
        })
    }

    /// The fields of an audio InfoFrame (CTA-861 §6.6).
    pub fn audio(&self) -> Option<AudioInfo> {
        let count = self.pb(1) & 7;
        let info = AudioInfo { channels: (count > 0).then_some(count + 1), speaker_allocation: self.pb(4) };
        (self.kind() == PacketKind::AUDIO_INFO).then_some(info)
    }

    /// The fields of a source product description (CTA-861 §6.5).
    pub fn product(&self) -> Option<ProductInfo<'_>> {
        fn text(bytes: &[u8]) -> &[u8] {
            bytes.split(|&byte| byte == 0).next().unwrap_or_default().trim_ascii()
        }
        let info = ProductInfo { vendor: text(&self.bytes[4..12]), product: text(&self.bytes[12..28]) };
        (self.kind() == PacketKind::PRODUCT).then_some(info)
    }
}

/// What the three lanes carry during video.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PixelFormat {
    /// Blue, green and red.
    Rgb,
    /// The low nibbles, luma, and Cb and Cr in turn.
    Ycbcr422,
    /// Cb, luma and Cr.
    Ycbcr444,
    /// Cb or Cr by line, and the luma of two pixels.
    Ycbcr420,
}

impl fmt::Display for PixelFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Rgb => "RGB",
            Self::Ycbcr422 => "YCbCr 4:2:2",
            Self::Ycbcr444 => "YCbCr 4:4:4",
            Self::Ycbcr420 => "YCbCr 4:2:0",
        })
    }
}

/// Which matrix relates YCbCr to RGB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colorimetry {
    /// ITU-R BT.601, for standard definition.
    Bt601,
    /// ITU-R BT.709, for high definition.
    Bt709,
    /// ITU-R BT.2020.
    Bt2020,
}

impl Colorimetry {
    /// The shares of red and of blue in luma.
    pub const fn luma_weights(self) -> (f32, f32) {
        match self {
            Self::Bt601 => (0.299, 0.114),
            Self::Bt709 => (0.2126, 0.0722),
            Self::Bt2020 => (0.2627, 0.0593),
        }
    }
}

impl fmt::Display for Colorimetry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Bt601 => "BT.601",
            Self::Bt709 => "BT.709",
            Self::Bt2020 => "BT.2020",
        })
    }
}

/// What a source says about its picture. `None` means that it does not say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Avi {
    /// What the lanes carry.
    pub format: PixelFormat,
    /// The matrix for YCbCr.
    pub colorimetry: Option<Colorimetry>,
    /// Width to height.
    pub aspect: Option<Aspect>,
    /// Whether RGB spans 0 to 255, not 16 to 235.
    pub rgb_full_range: Option<bool>,
    /// Whether YCbCr spans 0 to 255.
    pub ycc_full_range: bool,
    /// The CTA-861 video code, or 0.
    pub vic: u8,
    /// How often each pixel is sent.
    pub times_sent: u8,
}

/// What a source says about its sound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AudioInfo {
    /// The number of channels, unless it is left to the stream.
    pub channels: Option<u8>,
    /// CTA-861's code for where the speakers stand.
    pub speaker_allocation: u8,
}

/// What a source calls itself, in ASCII if it keeps to the standard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ProductInfo<'a> {
    /// Who made it.
    pub vendor: &'a [u8],
    /// What it is.
    pub product: &'a [u8],
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_avi_infoframe_is_read_field_by_field() {
        let frame = InfoFrame::new(PacketKind::AVI, 2, &[0x40, 0xA8, 0x08, 6, 0x01, 0, 0, 0, 0, 0, 0, 0, 0]);
        // 0x82 + 2 + 13 + 0x40 + 0xA8 + 8 + 6 + 1 = 0x188.
        assert_eq!(frame.bytes()[..5], [0x82, 2, 13, 0x78, 0x40]);
        assert_eq!(frame.to_packet().subpackets[0][..7], [0x78, 0x40, 0xA8, 0x08, 6, 1, 0]);
        let avi = InfoFrame::from_packet(&frame.to_packet()).and_then(|frame| frame.avi()).unwrap();
        assert_eq!((avi.format, avi.colorimetry), (PixelFormat::Ycbcr444, Some(Colorimetry::Bt709)));
        assert_eq!(
            (avi.aspect, avi.rgb_full_range, avi.vic, avi.times_sent),
            (Some(Aspect { width: 16, height: 9 }), Some(true), 6, 2)
        );
    }

    #[test]
    fn a_length_past_the_packet_is_clipped() {
        let frame = InfoFrame::from_packet(&Packet::new([0x81, 1, 255], [[1; 7]; 4])).unwrap();
        assert_eq!(frame.bytes().len(), 31);
    }

    #[test]
    fn a_product_loses_its_padding() {
        let frame = InfoFrame::new(PacketKind::PRODUCT, 1, b"Acme\0\0\0\0Probe           \0");
        let info = frame.product().unwrap();
        assert_eq!((info.vendor, info.product), (&b"Acme"[..], &b"Probe"[..]));
    }
}
