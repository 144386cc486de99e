//! The analogue channels of a sigrok session.

use std::io::{Read, Seek};

use zip::ZipArchive;

use crate::analog::{Channel, MAX_SAMPLES, Times, floats, too_large};
use crate::error::Failure;

fn member<R: Read + Seek>(
    archive: &mut ZipArchive<R>,
    name: &str,
    most_bytes: usize,
) -> Result<Option<Vec<u8>>, Failure> {
    let Ok(file) = archive.by_name(name) else { return Ok(None) };
    let mut bytes = Vec::new();
    let read = file.take(most_bytes as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|error| {
        Failure::malformed(format!("its member {name} is damaged ({error}); save the session again"))
    })?;
    if bytes.len() > most_bytes { Err(too_large()) } else { Ok(Some(bytes)) }
}

/// `channels` has the number and the name of each.
pub(super) fn read<R: Read + Seek>(
    archive: &mut ZipArchive<R>,
    channels: &[(u32, String)],
    rate_hz: Option<u64>,
) -> Result<Vec<Channel>, Failure> {
    let times =
        rate_hz.map_or(Times::Unknown, |rate_hz| Times::Even { start_s: 0.0, step_s: 1.0 / rate_hz as f64 });
    let mut room_bytes = 4 * MAX_SAMPLES;
    let channel = |(number, name): &(u32, String)| {
        let (mut bytes, mut chunk) = (Vec::new(), 1);
        while let Some(more) = member(archive, &format!("analog-1-{number}-{chunk}"), room_bytes)? {
            (room_bytes, chunk) = (room_bytes - more.len(), chunk + 1);
            bytes.extend(more);
        }
        Ok(Channel {
            name: name.clone(),
            times: times.clone(),
            volts: floats(&bytes).collect(),
            is_logic: false,
        })
    };
    channels.iter().map(channel).collect()
}
