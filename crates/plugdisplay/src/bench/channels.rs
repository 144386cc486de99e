//! The channels of a waveform, and the roles that their names or the user give them.

use plugdisplay_capture::analog::Waveforms;

use super::wave::{Wave, plain_name};
use crate::{Error, Mapping, Options, Role};

pub(super) struct Channels {
    pub waves: Vec<Wave>,
    /// The user's first, with an index of `waves`; `None` leaves the role empty.
    roles: Vec<(Role, Option<usize>)>,
}

fn role_by_name(name: &str) -> Option<Role> {
    const PLACES: &[&str] = &["vga", "hdmi", "dvi", "ddc", "out", "in", "o", "i", "pin", "n", "p"];
    let lower = name.to_ascii_lowercase();
    let words: String = lower.split('_').filter(|word| !PLACES.contains(word)).collect();
    Some(match words.as_str() {
        "red" | "r" => Role::Red,
        "green" | "grn" | "g" => Role::Green,
        "blue" | "blu" | "b" => Role::Blue,
        "mono" | "composite" | "cvbs" => Role::Mono,
        "luma" => Role::Luma,
        "chroma" => Role::Chroma,
        "hsync" | "hs" => Role::Hsync,
        "vsync" | "vs" => Role::Vsync,
        "csync" => Role::Csync,
        "scl" => Role::Scl,
        "sda" => Role::Sda,
        "audio" => Role::Audio,
        other => crate::discover::pins::pin_role(other)?,
    })
}

impl Channels {
    pub fn new(waveforms: Waveforms, options: &Options) -> Result<Self, Error> {
        let name = waveforms.name;
        let waves: Option<Vec<Wave>> = waveforms
            .channels
            .into_iter()
            .map(|channel| Wave::new(channel, options.sample_rate_hz))
            .collect();
        let Some(mut waves) = waves else {
            return Err(Error::Bench {
                name,
                why: "it has voltages but no times\n  help: give the rate, such as --sample-rate 2.5G"
                    .to_owned(),
            });
        };
        for index in 1..waves.len() {
            while waves[..index].iter().any(|earlier| earlier.name == waves[index].name) {
                waves[index].name += &format!("_{}", index + 1);
            }
        }
        let mut roles = Vec::new();
        for Mapping { role, signal } in &options.map {
            let index = waves.iter().position(|wave| wave.name.eq_ignore_ascii_case(&plain_name(signal)));
            // A lane or a clock may be a pair, which has a name of its own.
            if index.is_none() && signal != "none" && !Role::LANES.contains(role) && *role != Role::Clock {
                let names: Vec<&str> = waves.iter().map(|wave| wave.name.as_str()).collect();
                return Err(Error::Mapping {
                    name,
                    why: format!(
                        "--map {role}={signal}: there is no such channel; it has {}",
                        names.join(", ")
                    ),
                });
            }
            roles.push((*role, index));
        }
        // A, B, C and D are a PicoScope's inputs.
        let lettered = waves.iter().any(|wave| wave.name.eq_ignore_ascii_case("a"));
        for (index, wave) in waves.iter().enumerate().filter(|(_, wave)| !lettered || wave.name.len() > 1) {
            let is_free = |role: &Role| !roles.iter().any(|(taken, of)| taken == role || *of == Some(index));
            roles.extend(role_by_name(&wave.name).filter(is_free).map(|role| (role, Some(index))));
        }
        Ok(Self { waves, roles })
    }

    pub fn of(&self, role: Role) -> Option<&Wave> {
        self.roles.iter().find(|(known, _)| *known == role)?.1.map(|index| &self.waves[index])
    }

    /// The channels whose role only their behaviour can tell.
    pub fn nameless(&self) -> impl Iterator<Item = &Wave> {
        self.waves
            .iter()
            .enumerate()
            .filter(|(index, _)| !self.roles.iter().any(|(_, of)| *of == Some(*index)))
            .map(|(_, wave)| wave)
    }

    /// The user's mappings that logic knows, under the names that the channels have there.
    pub fn logic_map(&self, options: &Options) -> Vec<Mapping> {
        let renamed = |Mapping { role, signal }: &Mapping| Mapping {
            role: *role,
            signal: self.of(*role).map_or_else(|| plain_name(signal), |wave| wave.name.clone()),
        };
        options.map.iter().filter(|mapping| !Role::ANALOGUE.contains(&mapping.role)).map(renamed).collect()
    }
}
