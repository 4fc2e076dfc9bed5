//! From the options to a check.

use super::given::{BallisticsName, CheckOptions, Label, MeterName, TimecodeRate, TrackName};
use crate::check::{Check, Error, ErrorKind, Input, Inputs, LossyCodec, Part, Spec};
use crate::delivery::given_levels::GivenLevels;
use crate::{Ballistics, ClassicMeter, ClassicOptions, Options};
use loudline_analysis::quantity::{Quantity, SpecKeys};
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

/// Fails on a level that a spec file could not state.
fn within(level: Option<f64>, quantity: Quantity, name: &str) -> Result<Option<f64>, Error> {
    let (Some(value), SpecKeys::Bounds(_, range)) = (level, quantity.description().spec_keys) else {
        return Ok(level);
    };
    if range.contains(&value) {
        return Ok(level);
    }
    let help = if range.contains(&-value) { format!("; did you mean {}?", -value) } else { String::new() };
    let cause = format!(
        "a {name} is from {} to {} {}, not {value}{help}",
        range.start(),
        range.end(),
        quantity.description().unit
    );
    Err(Error::new(ErrorKind::InvalidRequest, cause))
}

impl CheckOptions {
    pub fn check(&self) -> Result<Check, Error> {
        self.check_from(Check::new())
    }

    /// Stems are measured here, so any watcher must be on `check` already.
    pub fn check_from(&self, mut check: Check) -> Result<Check, Error> {
        check = self.specs()?.into_iter().fold(check, Check::spec);
        check.wanted.is_strict = self.strict;
        check.wanted.dual_mono = self.dual_mono;
        check.wanted.dialogue = self.dialogue;
        check.wanted.spectrum = self.wants(MeterName::Spectrum);
        check.layout = self.layout;
        check.wants_checksum = self.checksum;
        match self.timecode {
            Some(TimecodeRate::Auto) => check.wanted.frame_rate_from_file = true,
            Some(TimecodeRate::Given(rate)) => check.wanted.frame_rate = Some(rate),
            None => {}
        }
        check = check.range(self.from, self.to)?;
        let options = self.options();
        check = check.options(options)?.classic_meters(self.classic(options.ballistics))?;
        match &self.inputs(&self.dialogue_stem)[..] {
            [] => {}
            [stem] => check = check.dialogue_stem_input(stem)?,
            _ => {
                let cause = "give one dialogue stem, or with --multi-mono the mono files of one";
                return Err(Error::new(ErrorKind::InvalidRequest, cause));
            }
        }
        for stem in self.inputs(&self.stem) {
            check = check.stem(&stem)?;
        }
        match self.after_encoding.as_deref() {
            Some([]) => check = check.after_encoding(LossyCodec::all())?,
            Some(codecs) => check = check.after_encoding(codecs.iter().copied())?,
            None => {}
        }
        for Label([name, value]) in &self.label {
            check = check.label(name, value);
        }
        Ok(check)
    }

    fn specs(&self) -> Result<Vec<Spec>, Error> {
        let mut specs = Vec::new();
        for name in &self.spec {
            match name.as_os_str().eq_ignore_ascii_case("streaming") {
                true => specs.extend(Spec::streaming()),
                false => specs.push(Spec::find(name)?),
            }
        }
        if self.target.or(self.true_peak).is_none() {
            return Ok(specs);
        }
        let given = GivenLevels {
            target_lufs: within(self.target, Quantity::Integrated, "target")?,
            true_peak_dbtp: within(self.true_peak, Quantity::TruePeak, "true peak")?,
        };
        if specs.is_empty() {
            return Ok(vec![Spec(given.alone())]);
        }
        Ok(specs.into_iter().map(|spec| Spec(given.in_place_of(spec.0))).collect())
    }

    pub fn inputs(&self, paths: &[PathBuf]) -> Vec<Input> {
        let mut inputs = Inputs::default();
        paths.iter().for_each(|path| inputs.add(path));
        if self.multi_mono {
            inputs.join_multi_mono();
        }
        inputs.into_list()
    }

    pub fn parts(&self) -> Vec<Part> {
        match self.track {
            Some(TrackName::All) => vec![Part::EachTrack],
            Some(TrackName::Number(number)) => vec![Part::Track(number)],
            None if self.channels.is_empty() => vec![Part::Programme],
            None => self.channels.iter().cloned().map(Part::Channels).collect(),
        }
    }

    fn wants(&self, name: MeterName) -> bool {
        self.meters.contains(&name) || self.meters.contains(&MeterName::All)
    }

    fn classic(&self, ballistics: Ballistics) -> ClassicOptions {
        let mut classic = ClassicOptions::default();
        for (name, meter) in METERS {
            if self.wants(name) {
                classic = classic.with(meter);
            }
        }
        classic.comparison = self.wants(MeterName::Comparison);
        classic.ballistics = ballistics;
        classic.vu_line_up_dbfs = self.vu_line_up.unwrap_or(classic.vu_line_up_dbfs);
        classic.cbs_gain_db = self.cbs_gain.unwrap_or(classic.cbs_gain_db);
        classic.cbs_average_s = self.cbs_average.unwrap_or(classic.cbs_average_s);
        classic
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.ballistics = match self.ballistics {
            BallisticsName::Ebu => Ballistics::Window,
            BallisticsName::Bs1771 => Ballistics::Slow,
            BallisticsName::Bs2103 => Ballistics::Fast,
            BallisticsName::None => Ballistics::Unfiltered,
        };
        options.ungated = self.ungated;
        options.include_lfe = self.include_lfe;
        options.integration_window_s = self.integration_window;
        options.range_window_s = self.range_window;
        let range = &mut options.range;
        range.window_s = self.lra_window.unwrap_or(range.window_s);
        range.absolute_gate_lufs = self.lra_absolute_gate.unwrap_or(range.absolute_gate_lufs);
        range.relative_gate_lu = self.lra_relative_gate.unwrap_or(range.relative_gate_lu);
        range.low_percentile = self.lra_low.unwrap_or(range.low_percentile);
        range.high_percentile = self.lra_high.unwrap_or(range.high_percentile);
        options
    }
}
