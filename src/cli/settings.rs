//! From the flags to a check.

use crate::arguments::{Arguments, BallisticsName, MeterName, TimecodeRate, TrackName};
use loudline_meter::check::{Check, Input, Inputs, LossyCodec, Part, Spec};
use loudline_meter::{Ballistics, ClassicMeter, ClassicOptions, Options};
use std::error::Error;
use std::path::PathBuf;

const METERS: [(MeterName, ClassicMeter); 8] = [
    (MeterName::Vu, ClassicMeter::Vu),
    (MeterName::Ppm, ClassicMeter::PpmType1),
    (MeterName::Ppm, ClassicMeter::PpmType2),
    (MeterName::Peak, ClassicMeter::SamplePeak),
    (MeterName::Peak, ClassicMeter::ReconstructedPeak),
    (MeterName::Cbs, ClassicMeter::Cbs),
    (MeterName::Channels, ClassicMeter::ChannelMomentary),
    (MeterName::Channels, ClassicMeter::ChannelShortTerm),
];

pub fn check(arguments: &Arguments) -> Result<Check, Box<dyn Error>> {
    let mut check = Check::new();
    for name in &arguments.spec {
        check = if name.as_os_str().eq_ignore_ascii_case("streaming") {
            Spec::streaming().fold(check, Check::spec)
        } else {
            check.spec(Spec::find(name)?)
        };
    }
    match arguments.timecode {
        Some(TimecodeRate::Auto) => check = check.timecode_from_file(),
        Some(TimecodeRate::Given(rate)) => check = check.timecode(rate),
        None => {}
    }
    check = check.range(arguments.from, arguments.to)?;
    let options = options(arguments);
    check = check.options(options)?.classic_meters(classic(arguments, options.ballistics))?;
    if let Some(layout) = arguments.layout {
        check = check.layout(layout);
    }
    if arguments.strict {
        check = check.strict();
    }
    if arguments.dual_mono {
        check = check.dual_mono();
    }
    if arguments.dialogue {
        check = check.dialogue();
    }
    match &stems(&arguments.dialogue_stem, arguments)[..] {
        [] => {}
        [stem] => check = check.dialogue_stem_input(stem)?,
        _ => return Err("give one dialogue stem, or with --multi-mono the mono files of one".into()),
    }
    for stem in stems(&arguments.stem, arguments) {
        check = check.stem(&stem)?;
    }
    match arguments.after_encoding.as_deref() {
        Some([]) => check = check.after_encoding(LossyCodec::all())?,
        Some(codecs) => check = check.after_encoding(codecs.iter().copied())?,
        None => {}
    }
    for [name, value] in &arguments.label {
        check = check.label(name, value);
    }
    if arguments.checksum {
        check = check.checksum();
    }
    if arguments.envelopes.is_some() {
        check = check.envelopes();
    }
    if wants(arguments, MeterName::Spectrum) {
        check = check.spectrum();
    }
    Ok(check)
}

fn stems(paths: &[PathBuf], arguments: &Arguments) -> Vec<Input> {
    let mut stems = Inputs::default();
    paths.iter().for_each(|path| stems.add(path));
    if arguments.multi_mono {
        stems.join_multi_mono();
    }
    stems.into_list()
}

pub fn parts(arguments: &Arguments) -> Vec<Part> {
    match arguments.track {
        Some(TrackName::All) => vec![Part::EachTrack],
        Some(TrackName::Number(number)) => vec![Part::Track(number)],
        None if arguments.channels.is_empty() => vec![Part::Programme],
        None => arguments.channels.iter().cloned().map(Part::Channels).collect(),
    }
}

fn wants(arguments: &Arguments, name: MeterName) -> bool {
    arguments.meters.contains(&name) || arguments.meters.contains(&MeterName::All)
}

fn classic(arguments: &Arguments, ballistics: Ballistics) -> ClassicOptions {
    let mut classic = ClassicOptions::default();
    for (name, meter) in METERS {
        if wants(arguments, name) {
            classic = classic.with(meter);
        }
    }
    classic.comparison = wants(arguments, MeterName::Comparison);
    classic.ballistics = ballistics;
    classic.vu_line_up_dbfs = arguments.vu_line_up.unwrap_or(classic.vu_line_up_dbfs);
    classic.cbs_gain_db = arguments.cbs_gain.unwrap_or(classic.cbs_gain_db);
    classic.cbs_average_s = arguments.cbs_average.unwrap_or(classic.cbs_average_s);
    classic
}

fn options(arguments: &Arguments) -> Options {
    let mut options = Options::default();
    options.ballistics = match arguments.ballistics {
        BallisticsName::Ebu => Ballistics::Window,
        BallisticsName::Bs1771 => Ballistics::Slow,
        BallisticsName::Bs2103 => Ballistics::Fast,
        BallisticsName::None => Ballistics::Unfiltered,
    };
    options.ungated = arguments.ungated;
    options.include_lfe = arguments.include_lfe;
    options.integration_window_s = arguments.integration_window;
    options.range_window_s = arguments.range_window;
    let range = &mut options.range;
    range.window_s = arguments.lra_window.unwrap_or(range.window_s);
    range.absolute_gate_lufs = arguments.lra_absolute_gate.unwrap_or(range.absolute_gate_lufs);
    range.relative_gate_lu = arguments.lra_relative_gate.unwrap_or(range.relative_gate_lu);
    range.low_percentile = arguments.lra_low.unwrap_or(range.low_percentile);
    range.high_percentile = arguments.lra_high.unwrap_or(range.high_percentile);
    options
}
