//! From claims, figures and files to the status of each item, and the label.

use super::Kind;
use super::checklist::{Compliance, Figure, Item, Status};
use super::description::table_name;
use super::evidence::{self, Checked};
use super::figures::{GOLD_ON_PALLADIUM_M, Limit, PALLADIUM};
use super::requirements::{Need, Requirement};
use super::{Description, FAILED, NO_EVIDENCE, ONLY_DECLARED, UNUSED};
use crate::connector::{Channel, Harness};
use crate::finding::{Finding, Ledger, Place};
use crate::label::{Label, Tmds};
use crate::timing::ClockRange;
use crate::words::listed;
use crate::words::si;
use crate::{Error, Options, Report, Severity};

impl Description {
    /// Checks every file that it names, and ticks off the list. Of `options`, only `allow` and `strict` count:
    /// the connector sets the profile, and each capture has its own options in the description.
    ///
    /// # Errors
    ///
    /// If one of those files cannot be checked.
    pub fn check(&self, options: &Options) -> Result<Report, Error> {
        let mut files = Vec::new();
        for exhibit in &self.exhibits {
            files.extend(exhibit.check(&self.file)?);
        }
        let requirements = self.subject.requirements();
        let families = requirements.chunk_by(|_, next| !next.is_main()).filter(|family| {
            family[0].id != "label" && !(self.subject.kind == Kind::Cable && is_unwired(family[0].id, &files))
        });
        let mut items: Vec<Item> = families.filter_map(|family| self.main_item(family, &files)).collect();
        let may_carry = self.label(&items, &files);
        let mut wanting = may_carry.as_ref().map(|label| self.unshown(label, &files)).unwrap_or_default();
        let is_open = items.iter().any(|item| item.required && item.status != Status::Passed);
        wanting.extend(is_open.then(|| "the required items above to pass".to_owned()));
        let label_is_earned = may_carry.is_some() && wanting.is_empty();
        items.extend(
            requirements.last().map(|requirement| self.label_item(requirement, may_carry.as_ref(), &wanting)),
        );

        let mut ledger = findings(&items);
        for file in
            files.iter().filter(|file| requirements.iter().all(|item| file.proof(item.id, self).is_none()))
        {
            ledger.push(Finding::new(
                &UNUSED,
                Place::default(),
                format!("{} shows nothing of this checklist", file.name),
            ));
        }
        let compliance = Compliance {
            device: self.subject.kind,
            connector: self.subject.connector,
            name: self.name.clone(),
            standard: self.subject.standard(),
            items,
            label: may_carry,
            label_is_earned,
        };
        let report = Report::new(self.file.clone(), ledger, options);
        Ok(Report { profile: self.subject.profile(), compliance: Some(compliance), ..report })
    }

    /// A limit as it stands for this device, if it does.
    fn applied(&self, id: &'static str, limit: Limit) -> Option<Limit> {
        let has_palladium = self
            .figures
            .get(&(id, PALLADIUM))
            .is_some_and(|samples| samples.iter().any(|&metres| metres > 0.0));
        let charges = self.claims.get("charge_power") == Some(&true)
            || self.figures.keys().any(|(table, _)| *table == "charge_power");
        match (id, limit.key, self.features.tmds) {
            (_, PALLADIUM, _) if !has_palladium => None,
            (_, "gold", _) if has_palladium => Some(Limit { min: Some(GOLD_ON_PALLADIUM_M), ..limit }),
            // §4.6.1 is for a pin that serves hot plugging alone.
            ("hot_plug", "current_limit", _) if charges => None,
            // Table 6-8's period is that of the slowest parts.
            (_, "clock_period", Some(Tmds::Clocks { max_hz, .. })) => {
                Some(Limit { min: limit.min.map(|min_s| min_s.min(0.99 / max_hz as f64)), ..limit })
            }
            _ => Some(limit),
        }
    }

    /// What a host's label claims and no file shows: each level, and the fastest range of clocks (§9.4.1, §9.4.2).
    fn unshown(&self, label: &Label, files: &[Checked]) -> Vec<String> {
        if self.subject.kind != Kind::Host {
            return Vec::new();
        }
        let levels: Vec<_> =
            files.iter().filter_map(|file| Some(file.report.levels.as_ref()?.standard)).collect();
        let mut unshown: Vec<String> = label
            .analog
            .iter()
            .filter(|level| !levels.contains(level))
            .map(|level| format!("voltages at {} levels", level.title()))
            .collect();
        if let Some(Tmds::Clocks { max_hz, .. }) = label.tmds
            && !ranges_sent(files).any(|range| Some(range) == ClockRange::of(max_hz))
        {
            unshown.push(format!("TMDS in the range that reaches {}", si(max_hz as f64, "Hz")));
        }
        unshown
    }

    /// The worst sample of each figure that is given, and the keys of those that are needed and not given.
    fn figures(&self, id: &'static str) -> (Vec<Figure>, Vec<&'static str>) {
        let (mut given, mut missing) = (Vec::new(), Vec::new());
        for limit in self.subject.limits(id).into_iter().filter_map(|limit| self.applied(id, limit)) {
            let samples = self.figures.get(&(id, limit.key)).into_iter().flatten().copied();
            let Limit { key, unit, min, max, title } = limit;
            match samples.min_by(|&a, &b| limit.margin(a).total_cmp(&limit.margin(b))) {
                Some(value) => given.push(Figure {
                    key,
                    title,
                    unit,
                    value,
                    min,
                    max,
                    passed: limit.margin(value) >= 0.0,
                }),

                None => missing.push(key),
            }
        }
        (given, missing)
    }

    /// An item by its own evidence, without that of its parts.
    fn item(&self, requirement: &Requirement, files: &[Checked]) -> Item {
        let Requirement { id, need, clause, title } = *requirement;
        let (figures, missing) = self.figures(id);
        let (proofs, claim): (Vec<_>, _) =
            (files.iter().filter_map(|file| file.proof(id, self)).collect(), self.claims.get(id));
        let mut faults: Vec<String> = proofs.iter().cloned().filter_map(Result::err).collect();
        faults.extend(figures.iter().filter(|figure| !figure.passed).map(Figure::fault));
        faults.extend((claim == Some(&false)).then(|| "the description says that it has none".to_owned()));
        let evidence: Vec<String> = proofs.into_iter().flatten().collect();
        // The tables of a particular part have rows for conditions that a design may never meet.
        let is_measured = !figures.is_empty() && (missing.is_empty() || need == Need::Extra);
        let status = match () {
            () if !faults.is_empty() => Status::Failed,
            () if is_measured || !evidence.is_empty() => Status::Passed,
            () if claim == Some(&true) => Status::Declared,
            () => Status::NoEvidence,
        };
        let table = table_name(id);
        let by_hand = match (&figures[..], &missing[..]) {
            (_, []) => None,
            ([], _) => Some(format!("the figures of [{table}]")),
            _ => Some(format!("{} in [{table}]", listed(&missing))),
        };
        let ways: Vec<String> =
            evidence::wanted(id, self.subject.kind).map(str::to_owned).into_iter().chain(by_hand).collect();
        let needs = (matches!(status, Status::Declared | Status::NoEvidence) && !ways.is_empty())
            .then(|| ways.join(", or "));
        let required = matches!(need, Need::Required | Need::Part);
        Item { id, title, clause, required, status, evidence, faults, needs, figures, parts: Vec::new() }
    }

    /// The first of `family` with the rest as its parts. `None` for an option that the device lacks.
    fn main_item(&self, family: &[Requirement], files: &[Checked]) -> Option<Item> {
        let mut item = self.item(&family[0], files);
        let is_unmentioned = item.status == Status::NoEvidence && item.figures.is_empty();
        if !item.required && (is_unmentioned || self.claims.get(item.id) == Some(&false)) {
            return None;
        }
        item.parts = family[1..].iter().map(|part| self.item(part, files)).collect();
        excuse_plating(&mut item.parts);
        let needed: Vec<&Item> = item.parts.iter().filter(|part| part.required).collect();
        if item.parts.iter().any(|part| part.status == Status::Failed) {
            item.status = Status::Failed;
        } else if item.status != Status::Failed && !needed.is_empty() {
            let all = |allowed: &[Status]| needed.iter().all(|part| allowed.contains(&part.status));
            item.status = match item.status {
                _ if all(&[Status::Passed]) => Status::Passed,
                _ if all(&[Status::Passed, Status::Declared]) => Status::Declared,
                own => own,
            };
            item.needs = None;
        }
        Some(item)
    }

    /// What it claims or shows and has not failed, unless it fails something that is required.
    fn label(&self, items: &[Item], files: &[Checked]) -> Option<Label> {
        if items.iter().any(|item| item.required && item.status == Status::Failed) {
            return None;
        }
        let has = |id| {
            items.iter().any(|item| item.id == id && matches!(item.status, Status::Passed | Status::Declared))
        };
        let reports = || files.iter().map(|file| &file.report);
        let mut label = Label { usb: has("usb"), ieee1394: has("ieee1394"), ..self.features.clone() };
        if label.analog.is_empty() && has("analog") {
            label.analog.extend(reports().filter_map(|report| Some(report.levels.as_ref()?.standard)));
        }
        if label.tmds.is_none() && has("tmds") {
            let passed = reports()
                .filter_map(|report| ClockRange::of(report.cable.as_ref()?.good_to_clock_hz? as u64));
            let range = ranges_sent(files).chain(passed).max();
            label.tmds = Some(range.map_or(Tmds::Unstated, Tmds::from));
        }
        label.audio.take_if(|_| !has("audio"));
        if !has("video_input") {
            (label.video_input, label.composite) = (Vec::new(), false);
        }
        label.validated().ok().filter(|label| label.tmds.is_some() || !label.analog.is_empty())
    }

    /// `wanting` is what it would take to earn the label.
    fn label_item(&self, requirement: &Requirement, may_carry: Option<&Label>, wanting: &[String]) -> Item {
        let mut item = self.item(requirement, &[]);
        // `A0/0` says what a blank does, and the range beside a `D` is only recommended (§9.4.6).
        let symbol = |label: &Label| {
            Label { audio: label.audio.filter(|&channels| channels != [0, 0]), ..label.clone() }.quadrants()
        };
        match (&self.printed, may_carry) {
            (None, _) => item.needs = Some("`label`, with the codes that are printed on it".to_owned()),
            (Some(_), None) => item.status = Status::Declared,
            (Some(printed), Some(allowed)) if symbol(printed) == symbol(allowed) && !wanting.is_empty() => {
                (item.status, item.needs) = (Status::Declared, Some(listed(wanting)));
            }
            (Some(printed), Some(allowed)) if symbol(printed) == symbol(allowed) => {
                (item.status, item.evidence) = (Status::Passed, vec![format!("it reads {printed}")]);
            }
            (Some(printed), Some(allowed)) => {
                (item.status, item.faults) =
                    (Status::Failed, vec![format!("it reads {printed}, and should read {allowed}")]);
            }
        }
        item
    }
}

/// Whether a cable's wiring list shows that it is made without this kind of video.
fn is_unwired(id: &str, files: &[Checked]) -> bool {
    let channel = match id {
        "tmds" => Channel::Tmds,
        "analog" => Channel::Rgb,
        _ => return false,
    };
    let is_without = |wiring: &Harness| {
        !wiring.carries.contains(&channel) && wiring.carries.iter().any(|other| other.is_picture())
    };
    files.iter().filter_map(|file| file.report.wiring.as_ref()).any(is_without)
}

fn ranges_sent(files: &[Checked]) -> impl Iterator<Item = ClockRange> {
    let clocks_hz = files
        .iter()
        .filter(|file| file.is_tmds())
        .filter_map(|file| Some(file.report.video.as_ref()?.main.real_clock_hz()));
    clocks_hz.filter_map(|clock_hz| ClockRange::of((clock_hz / 1e6).round() as u64 * 1_000_000))
}

/// §7.4 allows any other plating of the contacts that gets through all of §7.10.
fn excuse_plating(parts: &mut [Item]) {
    let is_tested = parts.iter().all(|part| !part.id.starts_with("group_") || part.status == Status::Passed);
    let Some(plating) = parts.iter_mut().find(|part| part.id == "plating" && part.status == Status::Failed)
    else {
        return;
    };
    let is_shell_sound = plating.figures.iter().any(|figure| figure.key == "shell_tin" && figure.passed);
    if is_shell_sound && is_tested {
        (plating.status, plating.faults) = (Status::Passed, Vec::new());
        plating
            .evidence
            .push("other than the usual platings, and allowed since groups A to G pass".to_owned());
    } else if is_shell_sound {
        plating.needs = Some("groups A to G, which would allow another plating".to_owned());
    }
}

fn findings(items: &[Item]) -> Ledger {
    let mut ledger = Ledger::default();
    for item in items.iter().flat_map(|item| [item].into_iter().chain(&item.parts)) {
        if let Some(first) = item.faults.first() {
            let finding = Finding::new(&FAILED, Place::default(), format!("{}: {first}", item.title));
            ledger.push(finding.citing(item.clause).counting(item.faults.len() as u64, "fault"));
        }
    }
    for (rule, status, words) in [
        (ONLY_DECLARED, Status::Declared, "only declared"),
        (NO_EVIDENCE, Status::NoEvidence, "without evidence"),
    ] {
        let open: Vec<&Item> = items.iter().filter(|item| item.status == status).collect();
        if !open.is_empty() {
            let finding = Finding::new(
                &rule,
                Place::default(),
                format!("{words}: {}", listed(open.iter().map(|item| item.id))),
            );
            let severity =
                if open.iter().any(|item| item.required) { Severity::Warning } else { Severity::Note };
            ledger.push(finding.graded(severity).counting(open.len() as u64, "item"));
        }
    }
    ledger
}
