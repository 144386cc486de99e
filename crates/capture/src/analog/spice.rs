//! ngspice's raw file, binary or text. Of several plots, the transient one is taken.

use std::sync::Arc;

use super::{Channel, MAX_SAMPLES, Times, too_large};
use crate::error::Failure;

pub(super) fn read(mut rest: &[u8]) -> Result<Vec<Channel>, Failure> {
    let broken = |what: &str| Failure::malformed(format!("{what}; have ngspice write the raw file again"));
    while !rest.trim_ascii().is_empty() {
        let (mut names, mut points, mut parts, mut listing) = (Vec::new(), 0_usize, 1, false);
        let is_binary = loop {
            let end = rest
                .iter()
                .position(|&byte| byte == b'\n')
                .ok_or_else(|| broken("it ends in its heading"))?;
            let line = String::from_utf8_lossy(&rest[..end]);
            rest = &rest[end + 1..];
            match line.trim().split_once(':').filter(|_| !line.starts_with(['\t', ' '])) {
                Some(("Binary", _)) => break true,
                Some(("Values", _)) => break false,
                Some(("Variables", _)) => listing = true,
                Some(("Flags", flags)) if flags.contains("complex") => parts = 2,
                Some(("No. Points", count)) => {
                    points = count.trim().parse().map_err(|_| broken("its number of points is no number"))?
                }
                None if listing => names.extend(line.split_whitespace().nth(1).map(str::to_owned)),
                _ => {}
            }
        };
        let width = names.len() * parts;
        // A run that was stopped has fewer points than it says, or says none.
        let wanted = if points == 0 { usize::MAX } else { points.saturating_mul(width) };
        let values: Vec<f64> = if is_binary {
            let (data, later) = rest.split_at(wanted.saturating_mul(8).min(rest.len()));
            rest = later;
            data.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect()
        } else {
            let (data, later) =
                rest.split_at(rest.windows(6).position(|word| word == b"Title:").unwrap_or(rest.len()));
            rest = later;
            let text = String::from_utf8_lossy(data);
            // Each point opens with its index.
            let mut words = text
                .split([' ', '\t', '\n', '\r', ','])
                .filter(|word| !word.is_empty())
                .enumerate()
                .filter(|(at, _)| at % (width + 1) != 0);
            let values: Vec<f64> =
                words.by_ref().map_while(|(_, word)| word.parse().ok()).take(MAX_SAMPLES + 1).collect();
            // Only the very last value may be cut.
            match words.next() {
                _ if values.len() > MAX_SAMPLES => return Err(too_large()),
                Some(_) if values.len() < wanted => {
                    return Err(broken(&format!(
                        "a value of point {} is no number",
                        values.len() / width.max(1)
                    )));
                }
                _ => values,
            }
        };
        if parts == 1 && names.first().is_some_and(|axis| axis == "time") {
            let column = |index: usize| values.chunks_exact(width).map(move |point| point[index]);
            let times = Times::Listed(column(0).collect::<Arc<[f64]>>());
            let is_current = |name: &str| name.starts_with("i(") || name.ends_with("#branch");
            let channel = |(index, name): (usize, &String)| Channel {
                name: name
                    .strip_prefix("v(")
                    .and_then(|node| node.strip_suffix(')'))
                    .unwrap_or(name)
                    .to_owned(),
                times: times.clone(),
                volts: column(index).map(|volts| volts as f32).collect(),
                is_logic: false,
            };
            return Ok(names
                .iter()
                .enumerate()
                .skip(1)
                .filter(|(_, name)| !is_current(name))
                .map(channel)
                .collect());
        }
    }
    Err(Failure::unsupported("it holds no transient analysis; add a .tran line to the deck"))
}
