//! DDC/CI on the wire: each command and reply in words, and their faults.

use plugdisplay_core::ddc::ci::{Packet, PacketError, Reply, Request, Sender, control_name};

use super::lines::rounded;
use super::traffic::Ending;
use super::{Message, some_bytes};
use crate::finding::{Ledger, Place, rules};
use crate::words::si;

rules! {
    CHECKSUM = Error "ddc/ci-checksum", "DDC/CI",
        "A command or a reply fails its checksum, so its receiver drops it.",
        "a command's checksum is the XOR of 6Eh and all its bytes; a reply's starts from 50h";
    FRAME = Warning "ddc/ci-frame", "DDC/CI",
        "A command or a reply is not framed as source, length, payload and checksum.",
        "a reply of FFh or 00h throughout means that the monitor was not ready, or has DDC/CI switched off";
    EARLY = Note "ddc/ci-early", "DDC/CI",
        "The host reads a reply or sends a command before the monitor's time for the last one is up.",
        "many monitors are quicker; if replies are null or commands are lost, wait 40 ms after a get, 50 ms after a set and 200 ms after a save";
}

/// A shorter message cannot hold even the null reply, and is a probe.
const LEAST_FRAME_BYTES: usize = 3;

#[derive(Default)]
pub(super) struct Commands {
    /// There has been a packet with a good checksum, which no other chip sends by chance.
    pub is_proven: bool,
    /// The last command that has not been waited for, with its time.
    pending: Option<(Request, f64)>,
}

impl Commands {
    pub fn take(&mut self, message: &Message, ending: Ending, ledger: &mut Ledger) -> Option<String> {
        if message.data.len() < LEAST_FRAME_BYTES {
            return None;
        }
        let place = Place::at(message.time_s);
        let (sender, kind) =
            if message.read { (Sender::Monitor, "reply") } else { (Sender::Host, "command") };
        if let Some((request, sent_s)) = self.pending.take() {
            let (gap_s, wait_ms) = (message.time_s - sent_s, request.wait_ms());
            if gap_s < f64::from(wait_ms) * 1e-3 {
                let text = || {
                    format!(
                        "a {kind} follows {} after `{}`, which may take {wait_ms} ms",
                        si(rounded(gap_s), "s"),
                        request_words(request)
                    )
                };
                ledger.tally(&EARLY, 1, "message", || (place, text()));
            }
        }
        let packet = match Packet::parse(sender, &message.data) {
            Ok(packet) => packet,
            Err(PacketError::Cut) if !ending.is_whole => return None,
            Err(error) => {
                let rule = if matches!(error, PacketError::Checksum { .. }) { &CHECKSUM } else { &FRAME };
                let text = format!("bad {kind} {}: {error}", some_bytes(&message.data));
                ledger.tally(rule, 1, "message", || (place, text.clone()));
                return Some(text);
            }
        };
        self.is_proven = true;
        let words = if message.read {
            Reply::parse(&packet).and_then(reply_words)
        } else {
            self.pending = Request::parse(&packet).map(|request| (request, message.time_s));
            self.pending.map(|(request, _)| request_words(request))
        };
        Some(words.unwrap_or_else(|| format!("{kind} {}", some_bytes(packet.payload()))))
    }
}

fn control(code: u8) -> String {
    format!("{} ({code:02X}h)", control_name(code).unwrap_or("control"))
}

fn request_words(request: Request) -> String {
    match request {
        Request::Get { code } => format!("get {}", control(code)),
        Request::Set { code, value } => format!("set {} to {value}", control(code)),
        Request::Save => "save settings".to_owned(),
        Request::Capabilities { offset } => format!("get capabilities from {offset}"),
        other => format!("command {}", some_bytes(other.to_packet().payload())),
    }
}

fn reply_words(reply: Reply<'_>) -> Option<String> {
    Some(match reply {
        Reply::Null => "null reply".to_owned(),
        Reply::Value { code, maximum, value, .. } => format!("{} is {value} of {maximum}", control(code)),
        Reply::Unsupported { code } => format!("{} is unsupported", control(code)),
        Reply::Capabilities { text: [], .. } => "end of capabilities".to_owned(),
        Reply::Capabilities { text, .. } => format!("capabilities \"{}\"", text.escape_ascii()),
        _ => return None,
    })
}
