//! An EDID as JSON.

use plugdisplay_core::edid::{Input, Listing, RangeLimits, Source, Ycbcr420};
use plugdisplay_core::timing::{Standard, Timing};
use serde::{Serialize, Serializer};

use super::{Dump, source};
use crate::words::{hex, printable};

/// Whose EDID it is.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Identity {
    /// The connector or device that a log names for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// That of its structure. JSON has it as `"1.3"`.
    pub version: super::Version,
    /// The manufacturer's three letters.
    pub manufacturer: String,
    /// The manufacturer's code for the product.
    pub product: u16,
    /// The monitor's name.
    pub name: Option<String>,
    /// What it takes.
    pub input: Input,
    /// Whether it takes HDMI, and not only DVI.
    pub hdmi: bool,
}

impl Identity {
    pub(super) fn of(dump: &Dump) -> Self {
        let edid = dump.edid();
        Self {
            label: dump.label.clone(),
            version: edid.version(),
            manufacturer: String::from_iter(edid.manufacturer()),
            product: edid.product(),
            name: edid.name().map(str::to_owned),
            input: edid.input(),
            hdmi: edid.is_hdmi(),
        }
    }

    /// `ENC 0x2813`.
    pub(super) fn code(&self) -> String {
        format!("{} {:#06x}", self.manufacturer, self.product)
    }

    /// What to call the monitor, safe for a terminal: `EV2780 on DP-1`.
    pub fn title(&self) -> String {
        let label = self.label.as_ref().map(|label| format!(" on {label}")).unwrap_or_default();
        printable(&(self.name.clone().unwrap_or_else(|| self.code()) + &label))
    }
}

#[derive(Serialize)]
struct ListedMode {
    block: usize,
    offset: usize,
    source: Source,
    width: u32,
    height: u32,
    interlaced: bool,
    refresh_hz: Option<f64>,
    pixel_clock_hz: Option<u64>,
    preferred: bool,
    native: bool,
    ycbcr420: Ycbcr420,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timing: Option<Timing>,
}

#[derive(Serialize)]
struct Limits {
    offset: usize,
    field_rate_hz: [u32; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    line_rate_hz: Option<[u32; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    min_pixel_clock_hz: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_pixel_clock_hz: Option<u64>,
}

impl Serialize for Dump {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Json<'a> {
            schema: u32,
            file: &'a str,
            #[serde(flatten)]
            identity: Identity,
            modes: Vec<ListedMode>,
            range_limits: Vec<Limits>,
            blocks: Vec<crate::document::Table>,
            hex: String,
        }

        let edid = self.edid();
        let (mut modes, mut range_limits) = (Vec::new(), Vec::new());
        edid.modes(|listing| {
            let Listing {
                offset, source, width, height, interlaced, preferred, native, ycbcr420, mode, ..
            } = *listing;
            modes.push(ListedMode {
                block: listing.block(&edid),
                refresh_hz: Some(listing.refresh_hz).filter(|&hz| hz > 0.0),
                pixel_clock_hz: mode.map(|mode| mode.timing.pixel_clock_hz),
                name: mode
                    .filter(|mode| mode.id.standard() != Standard::Custom)
                    .map(|mode| mode.id.to_string()),
                timing: mode.map(|mode| mode.timing),
                offset,
                source,
                width,
                height,
                interlaced,
                preferred,
                native,
                ycbcr420,
            });
        });
        edid.range_limits(
            |RangeLimits {
                 offset,
                 field_rate_hz,
                 line_rate_hz,
                 min_pixel_clock_hz,
                 max_pixel_clock_hz,
                 ..
             }| {
                let (field_rate_hz, line_rate_hz) =
                    (field_rate_hz.into_inner().into(), line_rate_hz.map(|rates| rates.into_inner().into()));
                range_limits.push(Limits {
                    offset,
                    field_rate_hz,
                    line_rate_hz,
                    min_pixel_clock_hz,
                    max_pixel_clock_hz,
                });
            },
        );
        let (identity, blocks) = (Identity::of(self), source::blocks(&edid));
        Json { schema: 1, file: &self.file, identity, modes, range_limits, blocks, hex: hex(&self.bytes) }
            .serialize(serializer)
    }
}
