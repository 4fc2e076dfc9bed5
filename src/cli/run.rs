use crate::arguments::Arguments;
use crate::console::{Console, Style, progress_bar};
use crate::interrupt::SharedOutputs;
use crate::job::{Job, Measured, Scope, Show};
use crate::list::{self, ListedPath};
use crate::outputs::Outputs;
use crate::standing::Standing;
use crate::{batch, normalize, pasted, table, wildcards};
use clap::{CommandFactory, Parser};
use loudline_meter::check::{self, Album, Input, Inputs, Part, Spec};
use std::error::Error;
use std::io::Write;
use std::ops::ControlFlow;
use std::path::Path;
use std::process::ExitCode;

pub fn main() -> ExitCode {
    let arguments = Arguments::parse_from(pasted::mended(std::env::args_os()));
    let mut console = Console::new();
    console.style = if arguments.json { Style::Json } else { Style::Table };
    console.shows_only_problems = arguments.only_problems;
    let has_dialogue = arguments.options.dialogue || !arguments.options.dialogue_stem.is_empty();
    console.extent = table::Extent { has_dialogue, is_album_track: arguments.album };
    if let Some(shell) = arguments.completions {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut Arguments::command(), "loudline", &mut script);
        console.print(&String::from_utf8_lossy(&script));
    } else if arguments.list_specs && arguments.json {
        console.print(&String::from_iter(Spec::built_in().map(|spec| spec.json())));
    } else if arguments.list_specs {
        console.print(&table::specs());
    } else if let Err(error) = run(&arguments, &mut console) {
        console.complain(&error.to_string());
    }
    console.exit_code()
}

fn run(arguments: &Arguments, console: &mut Console) -> Result<(), Box<dyn Error>> {
    if arguments.internal_decode {
        return arguments.inputs.iter().try_for_each(|path| print_samples(path));
    }
    let check = arguments.options.check()?;
    let check = if arguments.envelopes.is_some() { check.envelopes() } else { check };
    let parts = arguments.options.parts();
    if arguments.normalize.is_some() && arguments.album && (parts.len() > 1 || parts == [Part::EachTrack]) {
        return Err(
            "an album is corrected by one mix of each file: give one --track or one --channels".into()
        );
    }
    let listed = listed(arguments)?;
    let paths: Vec<_> = listed.iter().map(|entry| entry.path.clone()).collect();
    let check = normalize::with_options(check, arguments, &paths)?;
    let outputs = Outputs::create(arguments, &paths, &check.csv_header())?;
    let has_report_files = !outputs.is_empty();
    let outputs = SharedOutputs::kept_on_interrupt(outputs, arguments.json);
    let found = search(listed, arguments);
    let skipped = found.skipped_in_words();
    let inputs = found.into_list();
    if !arguments.options.stem.is_empty() && inputs.len() != 1 {
        return Err(format!("--stem takes one mix, and there are {} inputs", inputs.len()).into());
    }

    console.progress = match arguments.normalize {
        Some(_) => normalize::progress_bar(),
        None => progress_bar(inputs.len()),
    };
    let progress = console.progress.clone();
    let mut show = |results: &[Measured], scope| {
        for result in results {
            let standing = Standing::of(result);
            outputs.with(|outputs| outputs.iter_mut().for_each(|outputs| outputs.add(result, standing)));
            console.show(result, standing, scope);
        }
        console.count(results, scope);
        if console.is_closed && !has_report_files {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    };
    // A panic is caught and reported as that file's error, so the usual message would only repeat it.
    let usual_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| ()));
    let has_free_cores =
        inputs.len() < jobs(arguments) || (arguments.normalize.is_some() && jobs(arguments) > 1);
    let check = if has_free_cores { check.side_by_side() } else { check };
    let job = Job { arguments, check, inputs: &inputs, parts: &parts, progress: &progress };
    let left_out = match &arguments.normalize {
        Some(folder) => {
            normalize::run(job, folder, &mut show);
            0
        }
        None => measure(job, &mut show),
    };
    std::panic::set_hook(usual_hook);
    progress.finish_and_clear();
    if let Some(skipped) = skipped {
        console.remark(&skipped);
    }
    for error in outputs.with(|outputs| outputs.take().map(Outputs::commit)).unwrap_or_default() {
        console.complain(&error.to_string());
    }
    match left_out {
        0 => console.finish(),
        count => console.complain(&format!(
            "the output was closed, so {count} of the {} inputs were not measured",
            inputs.len()
        )),
    }
    Ok(())
}

fn jobs(arguments: &Arguments) -> usize {
    /// More than this only cost memory and open files.
    const MOST_PER_PROCESSOR: usize = 8;
    let processors = std::thread::available_parallelism().map_or(1, usize::from);
    arguments.jobs.map_or(processors, usize::from).min(MOST_PER_PROCESSOR * processors)
}

/// Returns how many inputs were left out because nobody reads the results.
fn measure(Job { arguments, check, inputs, parts, progress }: Job, show: Show) -> usize {
    let mut album = arguments.album.then(Album::default);
    let of_files = if arguments.album { check.clone().album_track() } else { check.clone() };
    let of_inner_tracks = of_files.clone().inner_track();
    let work = |input: &Input| {
        let is_inner_track = arguments.album && !inputs.last().is_some_and(|last| std::ptr::eq(last, input));
        let results = if is_inner_track { &of_inner_tracks } else { &of_files }.input(input, parts);
        progress.inc(1);
        results
    };
    let mut left_out = inputs.len();
    batch::in_order(inputs, jobs(arguments), work, |results| {
        left_out -= 1;
        album.iter_mut().for_each(|album| results.iter().for_each(|result| album.add(result)));
        show(&results, Scope::File)
    });
    if let Some(album) = album.filter(|_| left_out == 0) {
        _ = show(&[album.finish(&check)], Scope::Album);
    }
    left_out
}

fn listed(arguments: &Arguments) -> Result<Vec<ListedPath>, String> {
    let mut listed = Vec::new();
    for path in &arguments.inputs {
        let paths = if cfg!(windows) { wildcards::expand(path) } else { vec![path.clone()] };
        listed.extend(paths.into_iter().map(|path| ListedPath { path, is_undecodable: false }));
    }
    if let Some(file) = &arguments.files_from {
        listed.extend(list::read(file)?);
    }
    let read = listed.iter().map(|entry| &entry.path).chain(&arguments.files_from);
    if read.filter(|path| list::is_pipe(path)).count() > 1 {
        return Err("the pipe (-) can be read only once".to_owned());
    }
    if listed.is_empty() {
        return Err("the list names no files".to_owned());
    }
    Ok(listed)
}

fn search(listed: Vec<ListedPath>, arguments: &Arguments) -> Inputs {
    let mut found = Inputs::default();
    arguments.normalize.iter().for_each(|folder| found.pass_over(folder));
    for ListedPath { path, is_undecodable } in listed {
        if is_undecodable { found.add_unreadable(path, list::UNDECODABLE) } else { found.add(path) }
    }
    if arguments.album {
        found.remove_repeats();
    }
    if arguments.options.multi_mono {
        found.join_multi_mono();
    }
    found
}

/// Writes the rate and the number of channels as `u32`, and then each channel as `f32`, all little-endian.
fn print_samples(path: &Path) -> Result<(), Box<dyn Error>> {
    let decoded = check::decode(path)?;
    let mut bytes = [decoded.sample_rate_hz, decoded.channels.len() as u32].map(u32::to_le_bytes).concat();
    bytes.extend(decoded.channels.iter().flatten().flat_map(|sample| sample.to_le_bytes()));
    Ok(std::io::stdout().write_all(&bytes)?)
}
