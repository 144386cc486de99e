//! DDC/CI: a host's commands to the monitor's controls, at 6Eh.
//!
//! ```
//! use plugdisplay_core::ddc::ci::{Request, Sender};
//!
//! let request = Request::Get { code: 0x10 };
//! assert_eq!(request.to_packet().frame(Sender::Host).bytes(), [0x51, 0x82, 0x01, 0x10, 0xac]);
//! assert_eq!(request.wait_ms(), 40);
//! ```
//!
//! A host calls [`send`], waits, and calls [`receive`] if the request has a reply.

mod command;

pub use command::{BRIGHTNESS, POWER_MODE, Reply, Request, control_name};

use super::{Bus, BusError, CI, Operation};

/// The most bytes between a frame's length and its checksum.
pub const MAX_PAYLOAD_BYTES: usize = 35;
const MAX_FRAME_BYTES: usize = MAX_PAYLOAD_BYTES + 3;
const LENGTH_FLAG: u8 = 0x80;

/// Who sends a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sender {
    /// It writes its packets.
    Host,
    /// Its packets are read.
    Monitor,
}

impl Sender {
    /// The first byte of its frames.
    const fn source(self) -> u8 {
        if matches!(self, Self::Host) { 0x51 } else { CI << 1 }
    }

    /// The XOR starts from the receiver's address, which for the host is a virtual 50h.
    fn checksum(self, bytes: &[u8]) -> u8 {
        bytes.iter().fold(if self == Self::Host { CI << 1 } else { 0x50 }, |sum, byte| sum ^ byte)
    }
}

/// Why bytes are no [`Packet`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PacketError {
    /// A monitor's frame does not start with its address.
    #[error("it starts with {0:02X}h, not 6Eh")]
    Source(u8),
    /// The length is more than a packet holds.
    #[error("it declares {0} bytes, and a packet holds 35")]
    TooLong(u8),
    /// The bytes end before the checksum.
    #[error("it ends before its checksum")]
    Cut,
    /// The checksum is wrong.
    #[error("its checksum is {found:02X}h, not {expected:02X}h")]
    Checksum {
        /// As sent.
        found: u8,
        /// As the other bytes give it.
        expected: u8,
    },
}

/// The bytes of a message after its address: source, length, payload and checksum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    bytes: [u8; MAX_FRAME_BYTES],
    length: u8,
}

impl Frame {
    const EMPTY: Self = Self { bytes: [0; MAX_FRAME_BYTES], length: 0 };

    /// In the order of the wire.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.length)]
    }

    /// `false` if it is full.
    pub(super) fn push(&mut self, byte: u8) -> bool {
        let Some(free) = self.bytes.get_mut(usize::from(self.length)) else { return false };
        (*free, self.length) = (byte, self.length + 1);
        true
    }

    fn joined(parts: &[&[u8]]) -> Self {
        let mut frame = Self::EMPTY;
        parts.iter().copied().flatten().for_each(|&byte| _ = frame.push(byte));
        frame
    }
}

impl Default for Frame {
    fn default() -> Self {
        Self::EMPTY
    }
}

/// A command or a reply, understood or not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packet(Frame);

impl Packet {
    /// The monitor has nothing to say, or is not ready.
    pub const NULL: Self = Self(Frame::EMPTY);

    /// `None` if the payload is longer than [`MAX_PAYLOAD_BYTES`].
    pub fn new(payload: &[u8]) -> Option<Self> {
        (payload.len() <= MAX_PAYLOAD_BYTES).then(|| Self(Frame::joined(&[payload])))
    }

    /// Reads the frame at the start of `bytes`. A host reads more than it needs, so the rest is ignored.
    ///
    /// # Errors
    ///
    /// If there is no whole frame with a good checksum.
    pub fn parse(sender: Sender, bytes: &[u8]) -> Result<Self, PacketError> {
        let bytes = match (sender, bytes) {
            // Some monitors send their address twice.
            (Sender::Monitor, [0x6e, 0x6e, ..]) => &bytes[1..],
            (Sender::Monitor, &[source, ..]) if source != sender.source() => {
                return Err(PacketError::Source(source));
            }
            _ => bytes,
        };
        let length = bytes.get(1).ok_or(PacketError::Cut)? & !LENGTH_FLAG;
        if usize::from(length) > MAX_PAYLOAD_BYTES {
            return Err(PacketError::TooLong(length));
        }
        let Some((summed, &[found, ..])) = bytes.split_at_checked(2 + usize::from(length)) else {
            return Err(PacketError::Cut);
        };
        match sender.checksum(summed) {
            expected if expected == found => Ok(Self(Frame::joined(&[&summed[2..]]))),
            expected => Err(PacketError::Checksum { found, expected }),
        }
    }

    /// The operation's code and its arguments.
    pub fn payload(&self) -> &[u8] {
        self.0.bytes()
    }

    /// What `sender` puts on the wire for it.
    pub fn frame(&self, sender: Sender) -> Frame {
        let mut frame = Frame::joined(&[&[sender.source(), LENGTH_FLAG | self.0.length], self.payload()]);
        frame.push(sender.checksum(frame.bytes()));
        frame
    }
}

/// Sends a command. The monitor then needs [`Request::wait_ms`].
///
/// # Errors
///
/// If the monitor has no DDC/CI, or the controller fails.
pub fn send<B: Bus>(bus: &mut B, packet: &Packet) -> Result<(), BusError<B::Error>> {
    bus.transfer(&mut [Operation::Write(CI, packet.frame(Sender::Host).bytes())])
}

/// Reads a reply. The inner error is a damaged one, for which a host sends its command again.
///
/// # Errors
///
/// As for [`send`].
pub fn receive<B: Bus>(bus: &mut B) -> Result<Result<Packet, PacketError>, BusError<B::Error>> {
    // One more, for a monitor that doubles its address.
    let mut bytes = [0; MAX_FRAME_BYTES + 1];
    bus.transfer(&mut [Operation::Read(CI, &mut bytes)])?;
    Ok(Packet::parse(Sender::Monitor, &bytes))
}
