//! An analogue channel of Saleae's binary export.

use crate::analog::{Channel, Times, floats};
use crate::error::Failure;

/// Of version 1's waveforms, the first is read.
pub(super) fn read(name: &str, bytes: &[u8]) -> Result<Channel, Failure> {
    let word = |at: usize| bytes.get(at..)?.first_chunk::<8>().copied();
    let (float, whole) =
        (|at| word(at).map(f64::from_le_bytes), |at| word(at).map(|bytes| u64::from_le_bytes(bytes) as f64));
    let (start_s, rate_hz, downsampling, count, data_at) = match bytes.get(8) {
        Some(0) => (float(16), whole(24), whole(32), whole(40), 48),
        _ => (float(24), float(40), whole(48), whole(56), 64),
    };
    let (Some(start_s), Some(rate_hz), Some(downsampling), Some(count)) =
        (start_s, rate_hz, downsampling, count)
    else {
        return Err(Failure::malformed(format!("{name} ends in its heading; export it again")));
    };
    let volts = floats(&bytes[data_at..]).take(count as usize).collect();
    Ok(Channel {
        name: name.to_owned(),
        times: Times::Even { start_s, step_s: downsampling / rate_hz },
        volts,
        is_logic: false,
    })
}
