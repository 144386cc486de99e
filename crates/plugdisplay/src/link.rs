//! Rules about the link as a whole, which need both the receiver's and the monitor's results.

use plugdisplay_core::hdmi::{Avi, PacketKind, PixelFormat};

use crate::finding::{Finding, Ledger, Place, rules};
use crate::monitor::content::{IN_BLANKING, MISSING_VSYNC};
use crate::monitor::lines::{MISSING_HSYNC, UNSTABLE};
use crate::receive::Reception;
use crate::receive::hdmi::{Traffic, framing};
use crate::receive::tmds::{align, decode, lanes, lock};
use crate::report::{ErrorRate, ModeReport};
use crate::statistics::deviation;
use crate::timing::{Mode, ibm};
use crate::words::{counted, listed, si};
use crate::{Profile, Severity, monitor};

rules! {
    CLOCK_RANGE = Error "tmds/clock-range", "P&D §9.4.2",
        "The TMDS clock is outside the link's range: 25 to 165 MHz for DVI, to 340 MHz for HDMI, to 160 MHz for P&D.",
        "below 25 MHz, send each pixel twice at twice the clock; above the limit, use reduced blanking or a lower rate";
    PEL_RATE = Error "timing/pel-rate", "IBM XGA §4",
        "The pixel clock is above the 90 MHz of XGA-2. Only under the xga profile.",
        "choose a smaller mode, a lower rate or interlace";
    ERROR_RATE = Note "tmds/error-rate", "P&D §6.7",
        "The count of bad pixels, against 1 in 2,000 frames. An error under P&D's profiles if the count rules that out.",
        "bad words in a simulation come from the design; on a bench, from the cable or the clock";
    CONTROL_SIGNALS = Note "tmds/control-signals", "P&D §5.1.6",
        "Some of CTL0 to CTL3 go high on a link that is not HDMI.",
        "DVI monitors ignore them, but an HDMI monitor may take them for a preamble: tie them low unless they are needed";
    AVI_MODE = Warning "hdmi/avi-mode", "CTA-861 §6.4",
        "The AVI InfoFrame names a video code that the measured timing is not.",
        "send the code of the real timing, or 0; televisions trust the code and may show nothing";
    NO_AVI = Note "hdmi/no-avi", "HDMI 1.4 §8.2.1",
        "An HDMI link carries no AVI InfoFrame in two frames.",
        "monitors then assume RGB and guess its range; send one in every frame";
    UNDECODED = Note "hdmi/not-decoded", "HDMI 1.4 §6.5",
        "The source announces deep colour or YCbCr 4:2:0, which is shown as sent.",
        "the timing is in TMDS clocks, and the picture's colours and width are not the monitor's";
}

/// A clock this far past a limit is still the limit's, as it is still a mode's.
const CLOCK_SLACK: f64 = 0.01;
const FRAMES_PER_ERROR: f64 = 2000.0;

pub(crate) fn judge_vga(modes: &[ModeReport], sink_blanks: bool, profile: Profile, ledger: &mut Ledger) {
    if let Some(finding) = ledger.get_mut(&IN_BLANKING).filter(|_| sink_blanks) {
        finding.severity = Severity::Note;
        finding.help =
            "a digital sink ignores colour while DE is low; a VGA monitor needs black there".to_owned();
    }
    let limit_hz = ibm::XGA2_MAX_PIXEL_CLOCK_HZ as f64;
    for mode in modes.iter().filter(|mode| profile == Profile::Xga && mode.real_clock) {
        if mode.timing.pixel_clock_hz > limit_hz * (1.0 + CLOCK_SLACK) {
            let message = format!(
                "the pixel clock is {}; the limit is {}",
                si(mode.timing.pixel_clock_hz, "Hz"),
                si(limit_hz, "Hz")
            );
            report_clock(Finding::new(&PEL_RATE, Place::since(mode.start_s), message), modes, ledger);
        }
    }
}

pub(crate) fn judge_tmds(
    modes: &[ModeReport],
    reception: &Reception,
    stereo: bool,
    frames: u64,
    profile: Profile,
    ledger: &mut Ledger,
) -> ErrorRate {
    let start = Place::since(modes.first().map_or(0.0, |mode| mode.start_s));
    let (top_hz, name, clause) = match profile {
        _ if profile.is_pnd() => (160e6, "P&D", CLOCK_RANGE.clause),
        _ if reception.hdmi.framed => (340e6, "HDMI", "HDMI 1.4 §6.1"),
        _ => (165e6, "DVI", "DVI 1.0 §2.2.2"),
    };
    for mode in modes.iter().filter(|mode| mode.real_clock) {
        if !(25e6 * (1.0 - CLOCK_SLACK)..top_hz * (1.0 + CLOCK_SLACK)).contains(&mode.timing.pixel_clock_hz) {
            let message = format!(
                "the clock is {}; {name} runs from 25 to {}",
                si(mode.timing.pixel_clock_hz, "Hz"),
                si(top_hz, "Hz")
            );
            report_clock(
                Finding::new(&CLOCK_RANGE, Place::since(mode.start_s), message).citing(clause),
                modes,
                ledger,
            );
        }
    }
    let used = reception.controls_used & if stereo { 0b0111 } else { 0b1111 };
    if used != 0 && !reception.hdmi.framed && !profile.is_pnd() {
        let names: Vec<String> =
            (0..4).filter(|signal| used >> signal & 1 == 1).map(|signal| format!("CTL{signal}")).collect();
        ledger.push(Finding::new(&CONTROL_SIGNALS, start, format!("the link raises {}", listed(&names))));
    }
    crate::profile::judge_tmds(reception.hdmi.framed, start, profile, ledger);
    judge_hdmi(modes, &reception.hdmi, frames, start, ledger);
    drop_consequences(modes, reception.hdmi.framed, ledger);
    error_rate(frames, start, profile, ledger)
}

/// A clock that is out of range is off its mode's as well, which need not be said twice.
fn report_clock(finding: Finding, modes: &[ModeReport], ledger: &mut Ledger) {
    ledger.add(finding);
    if modes.iter().all(ModeReport::has_standard_counts) {
        ledger.remove(&monitor::standard::OFF_STANDARD);
    }
}

/// Keeps quiet about what another finding already explains.
fn drop_consequences(modes: &[ModeReport], is_hdmi: bool, ledger: &mut Ledger) {
    // Without lane 0 there are no syncs, and without any lane HDMI's additions pass for pixels.
    let syncless = modes.iter().all(|mode| mode.timing.h.sync.is_none());
    let is_widened = |mode: &ModeReport| {
        mode.standard.is_some_and(|standard| mode.timing.h.active > Some(standard.h.active))
    };
    let has_additions = is_hdmi || modes.iter().any(is_widened);
    if ledger.get(&lock::DEAD_LANE).is_some() && (syncless || has_additions) {
        [&MISSING_HSYNC, &MISSING_VSYNC, &UNSTABLE, &monitor::standard::OFF_STANDARD]
            .into_iter()
            .for_each(|effect| ledger.remove(effect));
    }
    // The syncs travel only while DE is low.
    if let Some(since_s) = ledger.get(&decode::DE_HIGH).map(|cause| cause.first.time_s) {
        // A fault that was there a whole frame earlier has another cause.
        let frame_s =
            modes.iter().find_map(|mode| mode.frame_rate_hz).map_or(f64::MAX, |rate_hz| 1.0 / rate_hz);
        for effect in [&UNSTABLE, &MISSING_HSYNC, &MISSING_VSYNC] {
            if ledger
                .get(effect)
                .is_some_and(|effect| effect.first.time_s.map(|time_s| time_s + frame_s) >= since_s)
            {
                ledger.remove(effect);
            }
        }
    }
    for cause in [&align::LOCK_LOST, &decode::DE_LOW] {
        for effect in
            [&UNSTABLE, &MISSING_HSYNC, &lanes::ENCODING, &framing::FRAMING, &framing::CONTROL_PERIOD]
        {
            // Each such event spoils the line that it is in, and at most the next.
            if ledger
                .get(cause)
                .zip(ledger.get(effect))
                .is_some_and(|(cause, effect)| effect.count <= 2 * cause.count)
            {
                ledger.remove(effect);
            }
        }
    }
}

fn judge_hdmi(modes: &[ModeReport], traffic: &Traffic, frames: u64, start: Place, ledger: &mut Ledger) {
    if let Some((bits, place)) = traffic.deep_colour {
        ledger.push(Finding::new(
            &UNDECODED,
            place,
            format!("the source announces {bits} bits a pixel; only 24 are decoded"),
        ));
    }
    let Some((avi, place)) =
        traffic.infoframes.get(&PacketKind::AVI).and_then(|(frame, place)| Some((frame.avi()?, *place)))
    else {
        if traffic.framed && frames >= 2 {
            ledger.push(Finding::new(&NO_AVI, start, "no AVI InfoFrame was sent"));
        }
        return;
    };
    if avi.format == PixelFormat::Ycbcr420 {
        ledger.push(Finding::new(
            &UNDECODED,
            place,
            "the source announces YCbCr 4:2:0, which is not decoded",
        ));
    } else if let Some(message) =
        modes.last().filter(|_| traffic.deep_colour.is_none()).and_then(|mode| avi_conflict(&avi, mode))
    {
        ledger.push(Finding::new(&AVI_MODE, place, message));
    }
}

fn avi_conflict(avi: &Avi, mode: &ModeReport) -> Option<String> {
    let code = Some(avi.vic).filter(|&code| code != 0)?;
    let Some(named) = Mode::vic(code).map(|mode| mode.timing) else {
        return Some(format!("the AVI InfoFrame names video code {code}, which CTA-861 does not define"));
    };
    let measured = &mode.timing;
    // A porch that is a little off is the timing's fault, and has been reported as that.
    let far = |ours: Option<u32>, theirs: u32| {
        ours.is_some_and(|ours| deviation(f64::from(ours), f64::from(theirs)) > 0.02)
    };
    let other_raster = far(measured.h.active, named.h.active)
        || far(measured.v.active, named.v.active)
        || far(measured.h.total, named.h.total())
        || far(measured.v.total, named.v.total());
    let other_rate = mode.real_clock && deviation(measured.pixel_clock_hz, named.pixel_clock_hz as f64) > 0.1;
    (other_raster || other_rate).then(|| {
        let claim = crate::words::size_and_rate(&named);
        format!("the AVI InfoFrame names VIC {code}, {claim}, but the link carries {}", mode.title())
    })
}

/// A short capture cannot prove a rate, so this gives the count and what it allows at 95 % confidence.
fn error_rate(frames: u64, start: Place, profile: Profile, ledger: &mut Ledger) -> ErrorRate {
    let invalid = ledger.get(&lanes::INVALID_SYMBOL).map(|finding| (finding.count, finding.first));
    let (errors, place) = invalid.unwrap_or((0, start));
    let upper_per_frame = (frames > 0).then(|| poisson_bound(errors + 1, 1.645) / frames as f64);
    if let Some(upper) = upper_per_frame.filter(|_| errors > 0 || profile.is_pnd()) {
        let seen = format!("{} in {}", counted(errors, "bad word"), counted(frames, "frame"));
        let too_many = errors > 0 && poisson_bound(errors, -1.645) / frames as f64 > 1.0 / FRAMES_PER_ERROR;
        let message = if too_many {
            format!("{seen} is more than the 1 in 2,000 frames that is allowed")
        } else {
            format!(
                "{seen}: the rate is under {upper:.2e} a frame (95 % confidence), against a limit of 5e-4"
            )
        };
        let finding = Finding::new(&ERROR_RATE, place, message);
        ledger.push(match too_many {
            true if profile.is_pnd() => finding.graded(Severity::Error),
            true => finding,
            false => {
                finding.help("it takes about 6,000 frames without an error to show that the limit is met")
            }
        });
    }
    ErrorRate { bad_words: errors, upper_per_frame }
}

/// The mean of a Poisson process at which `count` events lie `sigmas` from the middle, after Wilson and Hilferty.
fn poisson_bound(count: u64, sigmas: f64) -> f64 {
    let count = count as f64;
    count * (1.0 - 1.0 / (9.0 * count) + sigmas / (3.0 * count.sqrt())).powi(3)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_are_those_of_the_chi_squared_table() {
        for (errors, upper) in [(0, 2.996), (1, 4.744), (10, 16.96)] {
            assert!(deviation(poisson_bound(errors + 1, 1.645), upper) < 0.01);
        }
        assert!(deviation(poisson_bound(10, -1.645), 5.425) < 0.01);
    }
}
