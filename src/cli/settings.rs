//! The flags, checked and turned into what the measuring needs.

use super::arguments::{Arguments, BallisticsName, MeterName, TrackName};
use crate::audio_file::Choice;
use crate::delivery::{Spec, spec_file};
use crate::meter::Layout;
use crate::meter::classic::{ClassicMeter, ClassicOptions};
use crate::meter::options::{Ballistics, Options, RangeOptions};
use std::path::Path;

/// The entries that each input gives.
pub enum Entries {
    Chosen(Vec<Choice>),
    EachTrack,
}

pub struct Settings {
    pub entries: Entries,
    pub spec: Option<Spec>,
    pub layout: Option<Layout>,
    pub dual_mono: bool,
    pub dialogue: bool,
    pub options: Options,
    pub classic: ClassicOptions,
    pub spectrum: bool,
    pub charts: bool,
    pub csv: bool,
    pub album: bool,
}

impl Settings {
    pub fn of(arguments: &Arguments) -> Result<Self, String> {
        let spec = arguments.spec.as_deref().map(find_spec).transpose()?;
        let options = options(arguments);
        let wants = |name| arguments.meters.iter().any(|&given| given == name || given == MeterName::All);
        let meters = ClassicMeter::ALL.into_iter().filter(|meter| {
            wants(match meter {
                ClassicMeter::Vu => MeterName::Vu,
                ClassicMeter::PpmType1 | ClassicMeter::PpmType2 => MeterName::Ppm,
                ClassicMeter::SamplePeak | ClassicMeter::ReconstructedPeak => MeterName::Peak,
                ClassicMeter::Cbs => MeterName::Cbs,
                ClassicMeter::ChannelMomentary | ClassicMeter::ChannelShortTerm => MeterName::Channels,
            })
        });
        let mut classic = meters.fold(ClassicOptions::default(), ClassicOptions::with);
        (classic.comparison, classic.ballistics) = (wants(MeterName::Comparison), options.ballistics);
        classic.vu_line_up_dbfs = arguments.vu_line_up.unwrap_or(classic.vu_line_up_dbfs);
        classic.cbs_gain_db = arguments.cbs_gain.unwrap_or(classic.cbs_gain_db);
        classic.cbs_average_s = arguments.cbs_average.unwrap_or(classic.cbs_average_s);
        options.validate().and(classic.validate()).map_err(|error| error.to_string())?;
        let entries = match arguments.track {
            Some(TrackName::All) => Entries::EachTrack,
            Some(TrackName::Number(number)) => Entries::Chosen(vec![Choice::Track(number.get() - 1)]),
            None if arguments.channels.is_empty() => Entries::Chosen(vec![Choice::Unmade]),
            None => Entries::Chosen(arguments.channels.iter().cloned().map(Choice::Channels).collect()),
        };
        Ok(Self {
            entries,
            dialogue: arguments.dialogue || spec.as_ref().is_some_and(|spec| spec.on_dialogue),
            spec,
            layout: arguments.layout,
            dual_mono: arguments.dual_mono,
            options,
            classic,
            spectrum: wants(MeterName::Spectrum),
            charts: arguments.html.is_some(),
            csv: arguments.csv.is_some(),
            album: arguments.album,
        })
    }
}

fn options(arguments: &Arguments) -> Options {
    let usual = RangeOptions::default();
    Options {
        ballistics: match arguments.ballistics {
            BallisticsName::Ebu => Ballistics::Window,
            BallisticsName::Bs1771 => Ballistics::Slow,
            BallisticsName::Bs2103 => Ballistics::Fast,
            BallisticsName::None => Ballistics::Unfiltered,
        },
        ungated: arguments.ungated,
        include_lfe: arguments.include_lfe,
        integration_window_s: arguments.integration_window,
        range_window_s: arguments.range_window,
        range: RangeOptions {
            window_s: arguments.lra_window.unwrap_or(usual.window_s),
            absolute_gate_lufs: arguments.lra_absolute_gate.unwrap_or(usual.absolute_gate_lufs),
            relative_gate_lu: arguments.lra_relative_gate.unwrap_or(usual.relative_gate_lu),
            low_percentile: arguments.lra_low.unwrap_or(usual.low_percentile),
            high_percentile: arguments.lra_high.unwrap_or(usual.high_percentile),
        },
    }
}

fn find_spec(name: &Path) -> Result<Spec, String> {
    if let Some(spec) = name.to_str().and_then(Spec::named) {
        Ok(spec.clone())
    } else if name.exists() || name.extension().is_some() {
        spec_file::load(name).map(|(spec, _)| spec)
    } else {
        let names: Vec<_> = Spec::built_in().iter().map(|spec| spec.name.as_str()).collect();
        Err(format!("there is no spec {name:?}: give a TOML file, or one of {}", names.join(", ")))
    }
}
