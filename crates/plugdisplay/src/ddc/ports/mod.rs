//! The monitors of this computer, as Linux shows them: DRM connectors and I2C devices.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(test)]
mod tests;

use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use plugdisplay_core::ddc::{self, Bus, BusError, Shortfall};
use serde::Serialize;

use super::address_name;
use crate::Error;
use crate::edid::{Dump, Identity};
use crate::terminal::{BOLD, DIM};
use crate::words::{listed, printable};

/// A place that an EDID can be read from.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Port {
    /// What [`Ports::read`] takes: `card0-HDMI-A-1`, `i2c-3`.
    pub name: String,
    /// A connector's state, such as `connected`, or the name of an I2C device's adapter.
    pub description: String,
    /// The I2C device of a connector, if its driver tells.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub i2c: Option<String>,
    /// The monitor on a connector.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub monitor: Option<Identity>,
}

/// An EDID, fresh from its port.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fetched {
    /// Its bytes.
    pub dump: Dump,
    /// The file that it was read from.
    pub path: PathBuf,
    /// Why the bus did not give all of it, sound.
    pub shortfall: Option<Shortfall>,
}

/// The ports of a Linux system. Elsewhere there are none.
#[derive(Clone, Debug)]
pub struct Ports {
    root: PathBuf,
}

impl Default for Ports {
    /// Those of this computer.
    fn default() -> Self {
        Self::under("/")
    }
}

impl Ports {
    /// Those of the system whose `sys` and `dev` are in `root`.
    fn under(root: impl Into<PathBuf>) -> Self {
        Self { root: root.into() }
    }

    fn class(&self, class: &str) -> PathBuf {
        self.root.join("sys/class").join(class)
    }

    /// The connectors, and then the I2C devices but for SMBus. Listing sends nothing on any bus.
    pub fn list(&self) -> Vec<Port> {
        let device = |name: String| Port { description: self.adapter(&name), name, i2c: None, monitor: None };
        let devices = names_in(&self.class("i2c-dev"))
            .into_iter()
            .map(device)
            .filter(|port| !is_smbus(&port.description));
        self.connectors().into_iter().map(|name| self.connector(name)).chain(devices).collect()
    }

    /// [`list`](Self::list) for a terminal, with ANSI styles.
    ///
    /// # Errors
    ///
    /// If there is no port.
    pub fn text(&self) -> Result<String, Error> {
        let ports = self.list();
        let width = ports.iter().map(|port| port.name.chars().count()).max().ok_or_else(|| self.none())?;
        let row = |port: &Port| {
            let what = port
                .monitor
                .as_ref()
                .map_or_else(|| format!("{DIM}{}{DIM:#}", printable(&port.description)), Identity::title);
            let bus = port
                .i2c
                .as_ref()
                .map(|name| format!("{DIM}, on {}{DIM:#}", printable(name)))
                .unwrap_or_default();
            format!("{BOLD}{:width$}{BOLD:#}   {what}{bus}\n", printable(&port.name))
        };
        Ok(ports.iter().map(row).collect())
    }

    fn none(&self) -> Error {
        let why = "there is no DRM connector and no I2C device\n  help: they need Linux with a graphics driver or \
                   `modprobe i2c-dev`; on any system, `pnd edid show` reads a registry export or an `ioreg` listing";
        failure(&self.root.join("sys/class").display().to_string(), why)
    }

    fn connectors(&self) -> Vec<String> {
        let drm = self.class("drm");
        names_in(&drm).into_iter().filter(|name| drm.join(name).join("edid").exists()).collect()
    }

    fn connector(&self, name: String) -> Port {
        let folder = self.class("drm").join(&name);
        // DisplayPort's adapter is a child of the connector, and the others' is a link.
        let linked = fs::read_link(folder.join("ddc"))
            .ok()
            .and_then(|target| Some(target.file_name()?.to_str()?.to_owned()));
        Port {
            description: attribute(&folder.join("status")),
            i2c: linked.or_else(|| names_in(&folder).into_iter().find(|name| bus_number(name).is_some())),
            monitor: read_connector(&name, &folder).ok().map(|fetched| fetched.dump.identity()),
            name,
        }
    }

    fn adapter(&self, device: &str) -> String {
        attribute(&self.class("i2c-dev").join(device).join("name"))
    }

    /// Reads the EDID of a connector (`HDMI-A-1`, `card0-HDMI-A-1` or its folder) or of an I2C device (`3`,
    /// `i2c-3` or `/dev/i2c-3`).
    ///
    /// A connector gives the copy that the kernel holds. An I2C device asks the monitor itself, at the 7-bit
    /// `address`, or else at A0h and then A2h. Nothing is written but offsets and segments.
    ///
    /// # Errors
    ///
    /// If there is no such port, or no EDID on it.
    pub fn read(&self, device: &str, address: Option<u8>) -> Result<Fetched, Error> {
        // To another chip, an offset could be a command.
        if address.is_some_and(|address| super::Device::at(address) != Some(super::Device::Edid)) {
            return Err(failure(
                device,
                "an EDID lies at A0h, A2h or A6h, which are 0x50, 0x51 and 0x53 in 7 bits",
            ));
        }
        let path = Path::new(device);
        let path = path.parent().filter(|_| path.ends_with("edid")).unwrap_or(path);
        let last = path.file_name().map(|name| name.to_string_lossy()).unwrap_or_default();
        if let Some(number) = bus_number(&last).or(device.parse().ok()) {
            return self.read_device(&format!("i2c-{number}"), address);
        }
        let folder =
            if path.join("edid").exists() { path.to_owned() } else { self.find_connector(device, &last)? };
        if address.is_some() {
            return Err(failure(
                device,
                "a connector has only the EDID that the kernel read\n  help: to choose the address, name its I2C device",
            ));
        }
        read_connector(device, &folder)
    }

    fn find_connector(&self, device: &str, wanted: &str) -> Result<PathBuf, Error> {
        let all = self.connectors();
        // X11 leaves the `A` out of `HDMI-A-1`.
        let plain = |name: &str| name.to_lowercase().replace("hdmi-a-", "hdmi-");
        let fits = |name: &&String| {
            [Some(name.as_str()), name.split_once('-').map(|(_, own)| own)]
                .into_iter()
                .flatten()
                .any(|name| plain(name) == plain(wanted))
        };
        let found: Vec<String> = all.iter().filter(fits).cloned().collect();
        match &found[..] {
            [name] => Ok(self.class("drm").join(name)),
            [] if all.is_empty() => Err(failure(
                device,
                "there is no such connector, nor any other\n  help: `pnd edid read` lists the ports, and `pnd edid show` reads a file",
            )),
            [] => Err(failure(
                device,
                format!("there is no such connector\n  help: there are {}", listed(&all)),
            )),
            _ => Err(failure(
                device,
                format!("several cards have that connector\n  help: name one of {}", listed(&found)),
            )),
        }
    }

    fn read_device(&self, name: &str, address: Option<u8>) -> Result<Fetched, Error> {
        let (path, adapter) = (self.root.join("dev").join(name), self.adapter(name));
        let name = path.display().to_string();
        if is_smbus(&adapter) {
            let why = format!(
                "this is `{adapter}`, which has memory modules at the EDID's address\n  help: `pnd edid read` lists the other buses"
            );
            return Err(failure(&name, why));
        }
        #[cfg(target_os = "linux")]
        return read_bus(&name, &mut linux::Device::open(&path).map_err(|why| failure(&name, why))?, address);
        #[cfg(not(target_os = "linux"))]
        return Err(failure(
            &name,
            format!("I2C devices are read only on Linux, at {}", address_name(address.unwrap_or(ddc::EDID))),
        ));
    }
}

fn read_connector(name: &str, folder: &Path) -> Result<Fetched, Error> {
    let bytes = fs::read(folder.join("edid"))
        .map_err(|error| failure(name, format!("its EDID cannot be read: {error}")))?;
    if bytes.is_empty() {
        return Err(failure(
            name,
            match attribute(&folder.join("status")).as_str() {
                "connected" => {
                    "a monitor is connected, but the kernel has no EDID from it\n  help: it drops a broken one; read the connector's I2C device to see the bytes"
                }
                _ => "no monitor is connected\n  help: `pnd edid read` lists the connectors that have one",
            },
        ));
    }
    Ok(Fetched { dump: Dump::new(name, bytes)?, path: folder.join("edid"), shortfall: None })
}

#[cfg_attr(not(target_os = "linux"), allow(dead_code))]
fn read_bus<B: Bus<Error: Display>>(name: &str, bus: &mut B, address: Option<u8>) -> Result<Fetched, Error> {
    let addresses = address.map_or(vec![ddc::EDID, ddc::EDID_PND], |address| vec![address]);
    let mut buffer = vec![0; ddc::MAX_EDID_BYTES];
    for &address in &addresses {
        match ddc::read_edid(bus, address, &mut buffer) {
            Ok(reading) => {
                let dump =
                    Dump::new(&format!("{name} at {}", address_name(address)), reading.bytes.to_vec())?;
                return Ok(Fetched { dump, path: name.into(), shortfall: reading.shortfall });
            }
            Err(BusError::NoAnswer) => {}
            Err(error) => {
                return Err(failure(
                    name,
                    format!(
                        "the transfer failed: {error}\n  help: some drivers say this when nothing is plugged in"
                    ),
                ));
            }
        }
    }
    let tried: Vec<String> = addresses.into_iter().map(address_name).collect();
    Err(failure(
        name,
        format!(
            "nothing answers at {}\n  help: check the cable, and that this is the monitor's bus",
            tried.join(" or ")
        ),
    ))
}

fn failure(name: &str, why: impl Into<String>) -> Error {
    Error::Edid { name: name.to_owned(), line: None, why: why.into() }
}

fn is_smbus(adapter: &str) -> bool {
    adapter.to_lowercase().contains("smbus")
}

fn bus_number(name: &str) -> Option<u32> {
    name.strip_prefix("i2c-")?.parse().ok()
}

fn attribute(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_default().trim().to_owned()
}

/// In order, with `i2c-2` before `i2c-10`.
fn names_in(folder: &Path) -> Vec<String> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    let mut names: Vec<String> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort_by_cached_key(|name| {
        (name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned(), name.len(), name.clone())
    });
    names
}
