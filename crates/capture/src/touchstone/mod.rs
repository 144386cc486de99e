//! Touchstone 1 and 2: a network's scattering parameters over frequency.

mod modes;

use crate::Error;
use crate::error::{Failure, quote};
use modes::Mode;

const MAX_PORTS: usize = 64;

/// A network analyser's measurement.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Network {
    /// The path or name that it was read with.
    pub name: String,
    reference_ohm: Vec<f64>,
    /// For mixed-mode data that lacks a mode, whether each port is a differential one. Otherwise empty: whole
    /// mixed-mode data is converted to that of single wires.
    pub differential: Vec<bool>,
    frequencies_hz: Vec<f64>,
    /// For each frequency the whole matrix, row by row.
    values: Vec<[f64; 2]>,
}

#[derive(Default)]
struct Layout {
    version_2: bool,
    ports: Option<usize>,
    unit_hz: f64,
    form: String,
    reference_ohm: Vec<f64>,
    row_by_row: bool,
    /// `lower`, `upper`, or anything else for a full matrix.
    matrix: String,
    modes: Vec<Mode>,
}

impl Network {
    /// The number of ports.
    pub fn ports(&self) -> usize {
        self.reference_ohm.len()
    }

    /// The impedance that each port is referred to.
    pub fn reference_ohm(&self) -> &[f64] {
        &self.reference_ohm
    }

    /// Rising.
    pub fn frequencies_hz(&self) -> &[f64] {
        &self.frequencies_hz
    }

    /// The real and imaginary part of what comes out of port `to` for what goes into port `from`, at the
    /// frequency with this index. Ports count from 0.
    ///
    /// # Panics
    ///
    /// If it has no such frequency or port.
    pub fn s(&self, frequency: usize, to: usize, from: usize) -> [f64; 2] {
        assert!(to.max(from) < self.ports(), "the network has {} ports", self.ports());
        self.values[(frequency * self.ports() + to) * self.ports() + from]
    }

    /// Reads a Touchstone file. `None` says that `bytes` are none. Version 1 has its number of ports in a
    /// name such as `cable.s4p`; failing that, it is taken from the data.
    ///
    /// # Errors
    ///
    /// If it is one, but damaged or of other parameters than S.
    pub fn parse(name: &str, bytes: &[u8]) -> Result<Option<Self>, Error> {
        let suffix = name.rsplit('.').next().unwrap_or_default().to_lowercase();
        let named_ports = suffix.strip_prefix('s').and_then(|rest| rest.strip_suffix('p')?.parse().ok());
        let head = crate::decode_text(&bytes[..bytes.len().min(1 << 16)]).to_lowercase();
        let opening = head
            .lines()
            .map(|line| line.split('!').next().unwrap_or_default().trim())
            .find(|line| !line.is_empty())
            .unwrap_or_default();
        let is_option = |word: &str| {
            ["hz", "khz", "mhz", "ghz", "s", "y", "z", "g", "h", "ma", "db", "ri", "r"].contains(&word)
                || word.parse::<f64>().is_ok()
        };
        let has_options = opening.strip_prefix('#').is_some_and(|rest| {
            rest.split_whitespace().all(is_option)
                && (rest.contains(char::is_alphabetic) || named_ports.is_some())
        });
        if !(has_options || opening.starts_with("[version]") || named_ports.is_some()) {
            return Ok(None);
        }
        read(name, &crate::decode_text(bytes).to_lowercase(), named_ports)
            .map(Some)
            .map_err(|failure| failure.in_file(name))
    }
}

fn read(name: &str, text: &str, named_ports: Option<usize>) -> Result<Network, Failure> {
    let mut layout =
        Layout { ports: named_ports, unit_hz: 1e9, reference_ohm: vec![50.0], ..Layout::default() };
    let (mut numbers, mut line_starts, mut section) = (Vec::new(), Vec::new(), "network data");
    for (index, line) in text.lines().enumerate() {
        let wrong = |why: &str| Failure::malformed(format!("line {}: {why}", index + 1));
        let mut line = line.split('!').next().unwrap_or_default().trim();
        if let Some(options) = line.strip_prefix('#') {
            layout.take_options(options).map_err(|why| wrong(&why))?;
            continue;
        }
        if let Some((keyword, rest)) = line.strip_prefix('[').and_then(|line| line.split_once(']')) {
            (section, line) = (keyword.trim(), rest.trim());
            layout.take_keyword(section, line);
        }
        if section == "mixed-mode order" {
            for word in line.replace(", ", ",").split_whitespace() {
                let why = || {
                    wrong(&format!(
                        "{} is no mode; write D1,2 or C1,2 for a pair, and S3 for a wire",
                        quote(word.as_bytes())
                    ))
                };
                layout.modes.push(Mode::parse(word).ok_or_else(why)?);
            }
        }
        let target = match section {
            "network data" => &mut numbers,
            "reference" => &mut layout.reference_ohm,
            _ => continue,
        };
        line_starts.extend((section == "network data" && !line.is_empty()).then_some(target.len()));
        for word in line.split_whitespace() {
            let number = word.replace(',', ".").parse().ok().filter(|number: &f64| !number.is_nan());
            target.push(number.ok_or_else(|| {
                wrong(&format!("{} is no number; mend or delete it", quote(word.as_bytes())))
            })?);
        }
    }
    // A line with an odd count of numbers opens a point.
    let opens = |pair: &&[usize]| (pair[1] - pair[0]) % 2 == 1;
    let second_point = line_starts.windows(2).filter(opens).nth(1).map_or(numbers.len(), |pair| pair[0]);
    let ports = layout.ports.unwrap_or((second_point.saturating_sub(1) / 2).isqrt());
    if !(1..=MAX_PORTS).contains(&ports) {
        return Err(Failure::malformed(
            "the number of ports is not from 1 to 64; name the file for it, as in cable.s4p",
        ));
    }
    layout.network(name, ports, &numbers)
}

impl Layout {
    fn take_options(&mut self, options: &str) -> Result<(), String> {
        for word in options.split_whitespace() {
            match (["hz", "khz", "mhz", "ghz"].iter().position(|unit| *unit == word), word) {
                (Some(thousands), _) => self.unit_hz = 1e3_f64.powi(thousands as i32),
                (_, "ma" | "db" | "ri") => self.form = word.to_owned(),
                (_, "s" | "r") => {}
                (_, "y" | "z" | "g" | "h") => {
                    return Err(format!("these are {} parameters; export S parameters", word.to_uppercase()));
                }
                _ => {
                    self.reference_ohm = vec![word.parse().map_err(|_| {
                        format!(
                            "{} is no option; write a line such as `# MHz S DB R 50`",
                            quote(word.as_bytes())
                        )
                    })?]
                }
            }
        }
        Ok(())
    }

    fn take_keyword(&mut self, keyword: &str, rest: &str) {
        match keyword {
            "version" => self.version_2 = true,
            "number of ports" => self.ports = Some(rest.parse().unwrap_or(0)),
            "two-port data order" => self.row_by_row = rest == "12_21",
            "matrix format" => self.matrix = rest.to_owned(),
            "reference" => self.reference_ohm.clear(),
            _ => {}
        }
    }

    fn network(mut self, name: &str, ports: usize, numbers: &[f64]) -> Result<Network, Failure> {
        let is_given = |&(row, column): &(usize, usize)| {
            !(self.matrix == "lower" && column > row || self.matrix == "upper" && column < row)
        };
        let cells: Vec<(usize, usize)> =
            (0..ports * ports).map(|at| (at / ports, at % ports)).filter(is_given).collect();
        let (mut frequencies_hz, mut values) = (Vec::new(), Vec::new());
        for point in numbers.chunks(1 + 2 * cells.len()) {
            let frequency_hz = point[0] * self.unit_hz;
            if frequencies_hz.last().is_some_and(|&last| frequency_hz <= last)
                || !(0.0..1e15).contains(&frequency_hz)
            {
                // In a two-port file of version 1, noise data starts so.
                if ports == 2 && !self.version_2 && frequencies_hz.len() > 1 {
                    break;
                }
                let after = frequencies_hz.len();
                return Err(Failure::malformed(format!(
                    "the frequency does not rise after point {after}; a number is missing, or it has not {ports} ports"
                )));
            }
            if point.len() <= 2 * cells.len() {
                return Err(Failure::malformed(format!(
                    "it ends in the middle of point {}; it is cut, or has not {ports} ports, so export it again",
                    frequencies_hz.len() + 1
                )));
            }
            frequencies_hz.push(frequency_hz);
            let start = values.len();
            values.resize(start + ports * ports, [0.0; 2]);
            for (&(row, column), pair) in cells.iter().zip(point[1..].chunks_exact(2)) {
                let (magnitude, (sin, cos)) = (
                    if self.form == "db" { 10_f64.powf(pair[0] / 20.0) } else { pair[0] },
                    pair[1].to_radians().sin_cos(),
                );
                let value =
                    if self.form == "ri" { [pair[0], pair[1]] } else { [magnitude * cos, magnitude * sin] };
                let (direct, mirrored) = (start + row * ports + column, start + column * ports + row);
                values[if ports == 2 && !self.row_by_row { mirrored } else { direct }] = value;
                if cells.len() < ports * ports {
                    (values[direct], values[mirrored]) = (value, value);
                }
            }
        }
        let sound = self.reference_ohm.iter().all(|ohm| (1e-3..1e6).contains(ohm))
            && values.as_flattened().iter().all(|part| part.abs() < 1e6);
        let Some(&last_ohm) = self.reference_ohm.last().filter(|_| sound && !frequencies_hz.is_empty())
        else {
            return Err(Failure::malformed(format!(
                "it holds no sound point of {ports} ports with their reference; export it again"
            )));
        };
        self.reference_ohm.resize(ports, last_ohm);
        let network = Network {
            name: name.to_owned(),
            reference_ohm: self.reference_ohm,
            differential: Vec::new(),
            frequencies_hz,
            values,
        };
        match self.modes.len() {
            0 => Ok(network),
            count if count == ports => Ok(modes::resolve(network, &self.modes)),
            count => Err(Failure::malformed(format!(
                "[Mixed-Mode Order] lists {count} modes for {ports} ports; export it again"
            ))),
        }
    }
}
