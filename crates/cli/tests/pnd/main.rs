//! `pnd`, run as a user runs it.

mod bench;
mod check;
#[cfg(unix)]
mod ci;
mod connectors;
mod ddc;
mod edid;
mod examples;
#[cfg(unix)]
mod manual;
mod mode;
#[cfg(unix)]
mod running;
#[cfg(unix)]
mod shell;
mod simulate;
#[cfg(unix)]
mod slips;

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
