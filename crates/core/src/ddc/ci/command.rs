//! What packets mean, and the names of the controls of MCCS.

use super::{Frame, MAX_PAYLOAD_BYTES, Packet};

const GET: u8 = 0x01;
const GET_REPLY: u8 = 0x02;
const SET: u8 = 0x03;
const SAVE: u8 = 0x0c;
const CAPABILITIES: u8 = 0xf3;
const CAPABILITIES_REPLY: u8 = 0xe3;

/// A host's command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// Asks for a control's value.
    Get {
        /// The control's MCCS code.
        code: u8,
    },
    /// Sets a control. There is no reply.
    Set {
        /// The control's MCCS code.
        code: u8,
        /// Its new value.
        value: u16,
    },
    /// Makes the present settings last. There is no reply.
    Save,
    /// Asks for a piece of the text that lists the controls.
    Capabilities {
        /// Where in the text the piece starts.
        offset: u16,
    },
}

impl Request {
    /// `None` for any other command.
    pub fn parse(packet: &Packet) -> Option<Self> {
        Some(match *packet.payload() {
            [GET, code] => Self::Get { code },
            [SET, code, high, low] => Self::Set { code, value: u16::from_be_bytes([high, low]) },
            [SAVE] => Self::Save,
            [CAPABILITIES, high, low] => Self::Capabilities { offset: u16::from_be_bytes([high, low]) },
            _ => return None,
        })
    }

    /// The inverse of [`parse`](Self::parse).
    pub fn to_packet(self) -> Packet {
        Packet(match self {
            Self::Get { code } => Frame::joined(&[&[GET, code]]),
            Self::Set { code, value } => Frame::joined(&[&[SET, code], &value.to_be_bytes()]),
            Self::Save => Frame::joined(&[&[SAVE]]),
            Self::Capabilities { offset } => Frame::joined(&[&[CAPABILITIES], &offset.to_be_bytes()]),
        })
    }

    /// How long the monitor may take before the host reads its reply or sends another command.
    pub const fn wait_ms(self) -> u32 {
        match self {
            Self::Get { .. } => 40,
            Self::Set { .. } | Self::Capabilities { .. } => 50,
            Self::Save => 200,
        }
    }
}

/// A monitor's answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply<'a> {
    /// It has nothing to say, or is not ready.
    Null,
    /// A control's state.
    Value {
        /// The control's MCCS code.
        code: u8,
        /// Whether the control starts an action, and holds no setting.
        momentary: bool,
        /// Its highest value.
        maximum: u16,
        /// Its present value.
        value: u16,
    },
    /// It has no such control.
    Unsupported {
        /// The control's MCCS code.
        code: u8,
    },
    /// A piece of the text that lists the controls.
    Capabilities {
        /// Where in the text the piece starts.
        offset: u16,
        /// Empty at the end. The first 32 bytes are sent, and the host asks for the rest.
        text: &'a [u8],
    },
}

impl<'a> Reply<'a> {
    /// `None` for any other reply.
    pub fn parse(packet: &'a Packet) -> Option<Self> {
        let word = |high, low| u16::from_be_bytes([high, low]);
        Some(match *packet.payload() {
            [] => Self::Null,
            [GET_REPLY, 0, code, kind, a, b, c, d] => {
                Self::Value { code, momentary: kind == 1, maximum: word(a, b), value: word(c, d) }
            }
            [GET_REPLY, 1, code, _, _, _, _, _] => Self::Unsupported { code },
            [CAPABILITIES_REPLY, high, low, ref text @ ..] => {
                Self::Capabilities { offset: word(high, low), text }
            }
            _ => return None,
        })
    }

    /// The inverse of [`parse`](Self::parse).
    pub fn to_packet(self) -> Packet {
        Packet(match self {
            Self::Null => return Packet::NULL,
            Self::Value { code, momentary, maximum, value } => Frame::joined(&[
                &[GET_REPLY, 0, code, u8::from(momentary)],
                &maximum.to_be_bytes(),
                &value.to_be_bytes(),
            ]),
            Self::Unsupported { code } => Frame::joined(&[&[GET_REPLY, 1, code], &[0; 5]]),
            Self::Capabilities { offset, text } => Frame::joined(&[
                &[CAPABILITIES_REPLY],
                &offset.to_be_bytes(),
                &text[..text.len().min(MAX_PAYLOAD_BYTES - 3)],
            ]),
        })
    }
}

/// The MCCS control for brightness, from 0 to 100.
pub const BRIGHTNESS: u8 = 0x10;
/// The MCCS control whose values are those of [`Power`](crate::hotplug::Power).
pub const POWER_MODE: u8 = 0xd6;

/// The name of a common MCCS control.
pub const fn control_name(code: u8) -> Option<&'static str> {
    Some(match code {
        0x02 => "new control value",
        0x04 => "factory reset",
        0x0e => "clock",
        BRIGHTNESS => "brightness",
        0x12 => "contrast",
        0x14 => "colour preset",
        0x16 => "red gain",
        0x18 => "green gain",
        0x1a => "blue gain",
        0x1e => "auto set-up",
        0x20 => "horizontal position",
        0x30 => "vertical position",
        0x3e => "clock phase",
        0x60 => "input",
        0x62 => "volume",
        0x8d => "mute",
        0xac => "horizontal frequency",
        0xae => "vertical frequency",
        0xb6 => "display technology",
        0xc0 => "usage time",
        0xc9 => "firmware level",
        POWER_MODE => "power mode",
        0xdf => "MCCS version",
        _ => return None,
    })
}
