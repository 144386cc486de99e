//! `pnd check`.

mod arguments;
mod outputs;
mod parallel;
mod summary;

use std::collections::{HashMap, HashSet};
use std::error::Error;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

pub use arguments::Arguments;
pub use outputs::{Checked, present};
use plugdisplay::output::{Files, write_file};
use plugdisplay::report::Junit;
use plugdisplay::{Capture, Input, Options, Settings, printable};

use crate::progress::{self, Bar};
use crate::slips;
use crate::terminal::{self, Outcome};
use outputs::Watched;
use summary::Summary;

/// It can cross from the thread that met it.
type Refusal = Box<dyn Error + Send + Sync>;

/// The files of one capture, and what is theirs alone.
struct Job {
    paths: Vec<PathBuf>,
    settings: Option<PathBuf>,
    /// Where the difference goes unless told otherwise: here, or beside the file if another has its stem.
    difference: PathBuf,
}

fn jobs(arguments: &Arguments, groups: Vec<Vec<PathBuf>>) -> Vec<Job> {
    let mut stems: HashMap<_, HashSet<_>> = HashMap::new();
    for path in &arguments.files {
        stems.entry(path.file_stem()).or_default().insert(path);
    }
    let job = |paths: Vec<PathBuf>| {
        let first = &paths[0];
        let mut difference = match first.file_stem().filter(|_| first != Path::new("-")) {
            None => "pnd".into(),
            stem if stems.get(&stem).is_some_and(|files| files.len() > 1) => first.as_os_str().to_owned(),
            Some(stem) => stem.to_owned(),
        };
        difference.push("-difference.png");
        Job { settings: arguments.settings_for(first), difference: difference.into(), paths }
    };
    groups.into_iter().map(job).collect()
}

/// What all files of one command share.
struct Run<'a> {
    arguments: &'a Arguments,
    options: Options,
    settings: HashMap<PathBuf, Result<Settings, String>>,
    inputs: Arc<[PathBuf]>,
    /// The files of an oscilloscope's channels, which are read to find that they belong together.
    joined: Mutex<Option<Input>>,
}

pub fn run(arguments: Arguments) -> Outcome {
    slips::refuse(&[
        (slips::PAGE, &arguments.html),
        (slips::JUNIT, &arguments.junit),
        (slips::SOUND, &arguments.audio),
        (slips::DIFFERENCE, &arguments.difference),
        (slips::FRAMES, &arguments.frames),
    ])?;
    let (options, joined) =
        progress::during("reading", || (arguments.options(), Input::join(&arguments.files)));
    let groups =
        if joined.is_some() { vec![arguments.files.clone()] } else { Capture::group(&arguments.files) };
    let jobs = jobs(&arguments, groups);
    let is_single = jobs.len() == 1;
    if !is_single
        && [&arguments.frames, &arguments.audio, &arguments.difference, &arguments.html]
            .iter()
            .any(|path| path.is_some())
    {
        return Err("--frames, --audio, --difference and --html take the output of one file; check the files one at a time".into());
    }
    let (options, mut settings, mut inputs) = (options?, HashMap::new(), arguments.inputs());
    for path in jobs.iter().filter_map(|job| job.settings.clone()) {
        settings.entry(path).or_insert_with_key(|path| {
            let read = Settings::open(path).map_err(|error| error.to_string());
            inputs.extend_from_slice(read.as_ref().map_or(std::slice::from_ref(path), Settings::files));
            read
        });
    }
    let run = Run { arguments: &arguments, options, settings, inputs: inputs.into(), joined: joined.into() };

    let (bar, mut summary, mut junit) = (Bar::start("checking"), Summary::default(), Junit::default());
    let check = |job: &Job| run.check(job, is_single.then_some(&bar));
    parallel::in_order(&jobs, check, |number, checked| {
        let name = printable(&jobs[number].paths[0].to_string_lossy());
        summary.add(&name, checked.as_ref().ok().map(|checked| &checked.reports[..]));
        match &checked {
            _ if arguments.junit.is_none() => {}
            Ok(checked) => checked.reports.iter().for_each(|report| junit.add(report)),
            Err(why) => junit.add_refusal(&name, &why.to_string()),
        }
        bar.show(
            Some((number + 1) as f64 / jobs.len() as f64),
            format!("{} of {} files", number + 1, jobs.len()),
        );
        bar.aside(|| {
            if !is_single && !arguments.json {
                terminal::print(&format!("{}── {name}\n", if number > 0 { "\n" } else { "" }))?;
            }
            if let Err(why) = checked.and_then(|checked| present(checked, arguments.json)) {
                terminal::refuse(&*why);
                summary.refuse();
            }
            Ok::<_, io::Error>(())
        })
    })?;
    drop(bar);
    if let Some(path) = &arguments.junit {
        write_file(path, &run.inputs, |out| out.write_all(junit.xml().as_bytes()))?;
    }
    match (is_single, arguments.json) {
        (true, _) => {}
        (false, true) => summary.text().lines().for_each(terminal::remark),
        (false, false) => terminal::print(&format!("\n{}", summary.text()))?,
    }
    Ok(summary.status())
}

impl Run<'_> {
    fn options_for(&self, job: &Job) -> Result<Options, Refusal> {
        let Some(settings) = job.settings.as_ref().and_then(|path| self.settings.get(path)) else {
            return Ok(self.options.clone());
        };
        let mut options = settings.as_ref().map_err(String::clone)?.under(self.options.clone());
        options.profile = self.arguments.profile.unwrap_or(options.profile);
        Ok(options)
    }

    fn check(&self, job: &Job, bar: Option<&Bar>) -> Result<Checked, Refusal> {
        let (arguments, path) = (self.arguments, &job.paths[0]);
        let (options, is_piped) = (self.options_for(job)?, path == Path::new("-"));
        if arguments.difference.is_some() && options.expect.is_none()
            || arguments.panel_frames.is_some() && options.panel.is_none()
        {
            return Err("--difference needs --expect, and --panel-frames needs --panel".into());
        }
        let input = match self.joined.lock().ok().and_then(|mut joined| joined.take()) {
            Some(joined) => joined,
            None if is_piped => Input::from_reader("standard input", io::stdin())?,
            None => Input::open_group(&job.paths)?,
        };
        if !input.is_waveform() && arguments.files.len() == 1 && arguments.are_for_waveform() {
            let help = match input {
                Input::Edids(_) => "this is an EDID; to try a mode on this monitor, give --mode",
                Input::Device(_) => "a description names its own EDID, and gives each capture its options",
                _ => "leave them out; --html gives a page for any file",
            };
            let name = path.display();
            return Err(format!(
                "{name}: --edid, --expect, --frames, --audio and --map are for a waveform\n  help: {help}"
            )
            .into());
        }
        let mut files = Files::default();
        (files.inputs, files.frames, files.audio) =
            (self.inputs.clone(), arguments.frames.clone(), arguments.audio.clone());
        files.difference = arguments
            .difference
            .clone()
            .or(files.beside_frames("difference.png"))
            .or(options.expect.as_ref().map(|_| job.difference.clone()));
        let reports =
            input.check(&options, &mut Watched { files: &mut files, bar }).map_err(|error| {
                match (&error, &job.settings) {
                    (plugdisplay::Error::Mapping { .. }, Some(settings)) => format!(
                        "{error}\n  note: {} was read too; --no-settings leaves it out",
                        settings.display()
                    )
                    .into(),
                    _ => Refusal::from(error),
                }
            })?;
        Ok(Checked { reports, files, page: arguments.html.clone() })
    }
}
