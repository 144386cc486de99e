//! EDID 1.3 or 1.4 from a name and some modes. Each mode goes to the oldest field that can hold it,
//! since more hosts read that.

use plugdisplay_core::timing::{self, Mode, Timing, cta, dmt};

use super::compose::{self, Wanted, alike};
use super::{assemble, values};
use crate::document::{Entry, Fault, Table, Value, table};

const HDMI_1_MAX_MHZ: f64 = 340.0;
const HDMI_2_MAX_MHZ: f64 = 600.0;
/// Hosts take a slower descriptor for filler.
const SLOWEST_DESCRIPTOR_HZ: u64 = 10_000_000;

/// Where the modes go.
#[derive(Default)]
struct Places {
    established: Vec<String>,
    standard: Vec<String>,
    base: Vec<Table>,
    vics: Vec<u32>,
    cta: Vec<Table>,
    displayid: Vec<Mode>,
}

/// What the user chose, as far as the rest depends on it.
struct Monitor {
    revision: u8,
    hdmi: bool,
    audio: bool,
    analog: bool,
    size_mm: [f64; 2],
}

fn take_flag(given: &mut Table, key: &str) -> Result<Option<Entry>, Fault> {
    match given.remove(key) {
        Some(entry) if !matches!(entry.value, Value::Flag(_)) => {
            Err(entry.fault("this must be true or false, without quotes"))
        }
        entry => Ok(entry.filter(|entry| entry.value == true.into())),
    }
}

fn text_descriptor(entry: Entry, revision: u8) -> Result<Table, Fault> {
    let text = entry.value.word().map(|text| text.trim().to_owned()).filter(|text| !text.is_empty());
    let descriptor = table! { "type": entry.key.as_str(), "text": text.ok_or_else(|| entry.fault("this must be some text, in quotes"))? };
    let rename = |fault: Fault| Fault::new(fault.why.replacen("text", &entry.key, 1)).at(entry.line);
    assemble::try_descriptor(&descriptor, revision).map_err(rename)?;
    Ok(descriptor)
}

pub(super) fn document(
    mut given: Table,
    modes: &[Wanted],
    remarks: &mut Vec<String>,
) -> Result<Table, Fault> {
    let (hdmi, audio) = (take_flag(&mut given, "hdmi")?, take_flag(&mut given, "audio")?);
    let word = |table: &Table, key| {
        table.get(key).and_then(|entry| entry.value.word()).map(|word| word.to_lowercase())
    };
    let revision = match (given.get("version"), word(&given, "version").as_deref(), hdmi.is_some()) {
        (None, _, true) | (_, Some("1.3"), _) => 3,
        (None, ..) | (_, Some("1.4"), false) => 4,
        (Some(version), _, true) => {
            return Err(version.fault("HDMI 1.4 §8.3 prescribes \"1.3\"\n  help: remove this line"));
        }
        (Some(version), ..) => return Err(version.fault("the short form builds \"1.3\", \"1.4\" or \"2.0\"")),
    };
    let analog = word(&given, "input").as_deref() == Some("analog");
    if let Some(entry) = hdmi.as_ref().or(audio.as_ref()).filter(|_| analog) {
        return Err(entry.fault("an analogue input cannot have this"));
    }
    let texts = ["serial", "name"].into_iter().filter_map(|key| given.remove(key));
    let mut texts = texts.map(|entry| text_descriptor(entry, revision)).collect::<Result<Vec<_>, _>>()?;

    let mut document = given.or(base_fields(revision, analog, &modes[0].mode.timing));
    let size_mm = ["width_cm", "height_cm"]
        .map(|key| 10.0 * document.get(key).and_then(|entry| entry.value.whole(255)).unwrap_or(0) as f64);
    let size_mm = if size_mm.contains(&0.0) { [0.0; 2] } else { size_mm };
    let monitor = Monitor { revision, hdmi: hdmi.is_some(), audio: audio.is_some(), analog, size_mm };

    let mut modes = modes.to_vec();
    let mut places = monitor.place(&modes, 3 - texts.len(), remarks);
    let needs_cta = monitor.hdmi || monitor.audio || !places.vics.is_empty() || !places.cta.is_empty();
    monitor.add_vga(&mut places, &mut modes, needs_cta, remarks);
    if revision == 4 {
        document = document.or(table! { "first_timing_native": monitor.descriptor(&modes[0].mode).is_ok() });
    }

    let mut extensions = if needs_cta { monitor.cta_blocks(&places, &modes)? } else { Vec::new() };
    extensions.extend(monitor.displayid_blocks(
        &places.displayid,
        &modes[0].mode,
        &document,
        &texts[texts.len() - 1],
    ));
    if revision == 3 && extensions.len() > 1 {
        let tags = extensions
            .iter()
            .map(|block| if word(block, "type").as_deref() == Some("cta") { 0x02 } else { 0x70 });
        extensions.insert(0, table! { "type": "block-map", "tags": tags.collect::<Vec<u32>>() });
    }
    places.base.extend(monitor.range(&modes, remarks)?);
    places.base.append(&mut texts);
    Ok(document.or(table! {
        "established": places.established, "standard": places.standard, "descriptor": places.base, "extension": extensions,
    }))
}

fn base_fields(revision: u8, analog: bool, first: &Timing) -> Table {
    let [width_cm, height_cm] = compose::screen_cm(first);
    let input = match (analog, revision) {
        (true, _) => table! { "signal_level": "0.700/0.000", "sync": vec!["separate"], "colour": "rgb" },
        (false, 3) => table! { "input": "digital", "colour": "rgb" },
        (false, _) => table! { "input": "digital", "bits_per_colour": 8 },
    };
    let fields = table! { "version": format!("1.{revision}"), "width_cm": width_cm, "height_cm": height_cm };
    let fields = fields.or(compose::common_fields()).or(input);
    if revision == 3 { fields.with("first_timing_preferred", true) } else { fields }
}

fn vic_of(mode: &Mode) -> Option<u32> {
    let same_timing = || cta::TABLE.iter().find(|entry| alike(&entry.mode().timing, &mode.timing));
    mode.id.cta().or_else(same_timing).map(|entry| entry.vic.into())
}

impl Monitor {
    /// The descriptor for `mode`, or why it has none.
    fn descriptor(&self, mode: &Mode) -> Result<Table, String> {
        if mode.timing.pixel_clock_hz < SLOWEST_DESCRIPTOR_HZ {
            return Err("hosts take a clock under 10 MHz for filler".to_owned());
        }
        let [width_mm, height_mm] = self.size_mm;
        let descriptor = table! { "type": "timing", "mode": mode.id.spec().to_string(), "width_mm": width_mm, "height_mm": height_mm };
        assemble::try_descriptor(&descriptor, self.revision).map(|()| descriptor).map_err(|fault| fault.why)
    }

    fn place(&self, modes: &[Wanted], base_slots: usize, remarks: &mut Vec<String>) -> Places {
        let mut places = Places::default();
        for (index, Wanted { spelling, mode }) in modes.iter().enumerate() {
            let (preferred, vic) = (index == 0, vic_of(mode));
            let tabled = dmt::TABLE.iter().find(|entry| alike(&entry.mode().timing, &mode.timing));
            let code = tabled.and_then(|entry| entry.standard_code).filter(|_| places.standard.len() < 8);
            let established = values::established(&mode.timing);
            let by_code = established.is_some() || code.is_some();
            match (established, code) {
                (Some(name), _) => places.established.push(name),
                (None, Some(code)) => places.standard.push(values::standard_name(code, self.revision)),
                (None, None) => {}
            }
            // A television format is sent as its VIC, so an HDMI source looks for that.
            let mut by_vic = self.hdmi && vic.is_some();
            match self.descriptor(mode) {
                _ if !preferred && (by_code || by_vic) => {}
                Ok(descriptor) if places.base.len() < base_slots => places.base.push(descriptor),
                _ if !preferred && vic.is_some() => by_vic = true,
                Ok(descriptor) => places.cta.push(descriptor),
                Err(why) => {
                    remarks.push(format!(
                        "{spelling} is in a DisplayID block, as a detailed timing cannot hold it: {why}"
                    ));
                    places.displayid.push(*mode);
                }
            }
            places.vics.extend(vic.filter(|_| by_vic));
        }
        if places.base.is_empty() {
            // Hosts that do not read DisplayID need a preferred mode too.
            places.base.extend(modes.iter().find_map(|wanted| self.descriptor(&wanted.mode).ok()));
        }
        places
    }

    /// Adds 640×480 at 60 Hz where a standard demands it, or where the base block would have no timing.
    fn add_vga(
        &self,
        places: &mut Places,
        modes: &mut Vec<Wanted>,
        needs_cta: bool,
        remarks: &mut Vec<String>,
    ) {
        let Some(vga) = timing::Mode::dmt(0x04) else { return };
        let why = if places.base.is_empty() {
            places.base.extend(self.descriptor(&vga));
            "the base block must have a preferred timing"
        } else if needs_cta {
            "CTA-861 demands it"
        } else {
            return;
        };
        if !modes.iter().any(|wanted| alike(&wanted.mode.timing, &vga.timing)) {
            remarks.push(format!("\"640x480@60\" is added, as {why}"));
            places.established.extend(values::established(&vga.timing));
            modes.push(Wanted { spelling: String::new(), mode: vga });
        }
    }

    fn range(&self, modes: &[Wanted], remarks: &mut Vec<String>) -> Result<Option<Table>, Fault> {
        let formula = if self.revision == 3 { "default-gtf" } else { "none" };
        let range = table! { "type": "range", "formula": formula }.or(compose::range_fields(modes, 10.0).0);
        match assemble::try_descriptor(&range, self.revision) {
            Ok(()) => Ok(Some(range)),
            Err(fault) if self.revision == 3 => Err(Fault::new(format!(
                "the range limits of EDID 1.3 cannot hold these modes: {}\n  help: build version \"1.4\", without `hdmi`",
                fault.why
            ))),
            Err(fault) => {
                remarks.push(format!(
                    "there are no range limits, as they cannot hold these modes: {}",
                    fault.why
                ));
                Ok(None)
            }
        }
    }

    fn hdmi_blocks(modes: &[Wanted]) -> Result<Vec<Table>, Fault> {
        let clock_mhz = |wanted: &Wanted| (wanted.mode.timing.pixel_clock_hz as f64 / 5e6).ceil() * 5.0;
        if let Some(wanted) = modes.iter().find(|wanted| clock_mhz(wanted) > HDMI_2_MAX_MHZ) {
            return Err(Fault::new(format!(
                "{} needs more than the 600 MHz of TMDS\n  help: build it without `hdmi`",
                wanted.spelling
            )));
        }
        let max_mhz = modes.iter().map(clock_mhz).fold(0.0, f64::max);
        let hdmi = table! { "type": "hdmi", "physical_address": "1.0.0.0", "max_tmds_mhz": max_mhz.min(HDMI_1_MAX_MHZ) };
        let forum = table! { "type": "hdmi-forum", "version": 1, "max_tmds_mhz": max_mhz, "features": vec!["scdc"], "frl": "none" };
        Ok(std::iter::once(hdmi).chain((max_mhz > HDMI_1_MAX_MHZ).then_some(forum)).collect())
    }

    fn cta_blocks(&self, places: &Places, modes: &[Wanted]) -> Result<Vec<Table>, Fault> {
        let mut data = if self.hdmi { Self::hdmi_blocks(modes)? } else { Vec::new() };
        if self.audio {
            let stereo = table! { "coding": "pcm", "channels": 2, "rates_khz": vec![32.0, 44.1, 48.0], "sample_bits": vec![16, 20, 24] };
            data.push(table! { "type": "audio", "format": vec![stereo] });
            data.push(table! { "type": "speakers", "speakers": vec!["FL/FR"] });
        }
        data.push(table! { "type": "video-capability", "selectable_range": vec!["rgb"], "it_scan": "underscan", "ce_scan": "underscan" });
        data.extend(places.vics.chunks(31).map(|vics| table! { "type": "video", "vics": vics.to_vec() }));

        let block = |[data, descriptors]: &[Vec<Table>; 2]| {
            table! { "type": "cta", "underscan": true, "basic_audio": self.audio, "data": data.clone(), "descriptor": descriptors.clone() }
        };
        let (mut blocks, mut filling) = (Vec::new(), [Vec::new(), Vec::new()]);
        for (group, part) in
            data.into_iter().map(|part| (0, part)).chain(places.cta.iter().map(|part| (1, part.clone())))
        {
            filling[group].push(part);
            if assemble::extension(&block(&filling), self.revision).is_err() {
                let part = filling[group].pop();
                blocks.push(block(&std::mem::take(&mut filling)));
                filling[group].extend(part);
            }
        }
        blocks.push(block(&filling));
        Ok(blocks)
    }

    fn displayid_blocks(&self, modes: &[Mode], first: &Mode, base: &Table, name: &Table) -> Vec<Table> {
        if modes.is_empty() {
            return Vec::new();
        }
        // DisplayID must name the preferred mode, even if the base block has it too.
        let timing = |mode: &Mode| table! { "mode": mode.id.spec().to_string(), "preferred": mode == first };
        let timings: Vec<Table> =
            std::iter::once(first).chain(modes.iter().filter(|&mode| mode != first)).map(timing).collect();

        let mut product = table! { "type": "product" }.or(base.only(&[
            "manufacturer",
            "product",
            "serial_number",
            "week",
            "year",
        ]));
        product.entries.extend(name.get("text").map(|text| Entry { key: "name".to_owned(), ..text.clone() }));
        let (width, height) = (first.timing.width(), first.timing.height());
        let ratio = (100.0 * f64::from(width.max(height)) / f64::from(width.min(height))).round() / 100.0;
        let parameters = table! {
            "type": "parameters", "width_mm": self.size_mm[0], "height_mm": self.size_mm[1], "h_pixels": width, "v_pixels": height,
            "aspect_ratio": ratio.min(3.55), "native_bits": 8, "overall_bits": 8,
        };
        // DisplayID 1.3's codes for VGA, HDMI and plain TMDS.
        let (interface_type, links) = if self.analog { (0, 0) } else { (if self.hdmi { 7 } else { 2 }, 1) };
        let interface = table! { "type": "interface", "interface_type": interface_type, "links": links, "rgb_bits": vec![8], "bytes": "00 00 00 00 00" };

        // A section holds five timings, or three beside the blocks that the first must have.
        let (opening, rest) = timings.split_at(timings.len().min(3));
        let listed =
            |timings: &[Table]| table! { "type": "timings-1", "revision": 1, "timing": timings.to_vec() };
        let data = vec![product, parameters.or(base.only(&["gamma"])), interface, listed(opening)];
        let standalone_display = table! { "type": "displayid", "product_type": 3, "more_sections": rest.chunks(5).len(), "data": data };
        std::iter::once(standalone_display)
            .chain(
                rest.chunks(5).map(|timings| table! { "type": "displayid", "data": vec![listed(timings)] }),
            )
            .collect()
    }
}
