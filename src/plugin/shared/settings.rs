//! What is saved with the project and is no parameter. The names are part of the saved state.

use loudline_analysis::time::timecode::{Place, PlaceInternals, Timecode};
use loudline_analysis::time::{HostClock, Stretch};
use loudline_analysis::timeline::Slices;
use loudline_engine::meter::Layout;
use loudline_engine::meter::classic::{ClassicMeter, ClassicOptions};
use loudline_engine::meter::internals::{ClassicMeterInternals, ClassicOptionsInternals};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

pub const MIN_WINDOW: [u32; 2] = [980, 620];
pub const COMPACT_WINDOW: [u32; 2] = [260, 320];
pub const MAX_WINDOW: u32 = 8192;

pub const TEXT_SIZES_PERCENT: [u32; 5] = [85, 100, 115, 130, 150];

/// A CD has no more tracks.
pub const MAX_REGIONS: usize = 99;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Tab {
    #[default]
    History,
    Distribution,
    Spectrum,
    Streaming,
    Downmix,
    Stems,
    Files,
    Classic,
    Settings,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ClassicPage {
    #[default]
    Meters,
    Channels,
    Comparison,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum StemsPage {
    #[default]
    Table,
    Graph,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum View {
    #[default]
    Full,
    Compact,
    Large,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Fold {
    Stereo,
    Mono,
}

impl Fold {
    pub fn usual_for(layout: Layout) -> Self {
        if layout.channels().len() > 2 { Self::Stereo } else { Self::Mono }
    }
}

/// The displays of BS.1771.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Display {
    #[default]
    Bar,
    Type1,
    Type2,
    Needle,
}

/// Another instance. A copied track has the same `id`, and then the name tells them apart.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StemChoice {
    pub id: String,
    pub name: String,
}

/// A named stretch of the host's time, such as a song or a reel.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Region {
    pub name: String,
    pub start_ms: i64,
    pub end_ms: i64,
}

impl Region {
    pub fn new(name: String, place: Stretch<HostClock>) -> Self {
        let [start_ms, end_ms] = [place.start_s, place.end_s].map(|seconds| (seconds * 1e3).round() as i64);
        Self { name, start_ms, end_ms }
    }

    pub fn place(&self) -> Stretch<HostClock> {
        HostClock::stretch(self.start_ms as f64 / 1e3, self.end_ms as f64 / 1e3)
    }

    pub fn is_valid(&self) -> bool {
        self.start_ms < self.end_ms && self.start_ms.unsigned_abs().max(self.end_ms.unsigned_abs()) < 1 << 38
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    /// The window's size in logical pixels.
    pub window: [u32; 2],
    /// The size of the text and the controls.
    pub text_size_percent: u32,
    pub tab: Tab,
    pub classic_page: ClassicPage,
    pub stems_page: StemsPage,
    /// The scale is the EBU +18 in place of the +9.
    pub wide_scale: bool,
    pub relative: bool,
    pub lkfs: bool,
    pub display: Display,
    /// An empty name and no colour stand for those of the host's track.
    pub name: String,
    pub colour: Option<[u8; 3]>,
    /// The colour that Loudline gave this instance, to tell it from the other stems.
    pub given_colour: Option<[u8; 3]>,
    /// These two say how every instance's Stems tab shows this one.
    pub is_drawn: bool,
    pub is_reference: bool,
    /// This instance's Stems tab shows each stem's verdict.
    pub stem_verdicts: bool,
    pub report_folder: String,
    /// The text of the user's spec file, so that a project does not depend on the file.
    pub own_spec: String,
    /// The programme's first slice and the one after its last, if the user has set them.
    pub programme: Option<[i64; 2]>,
    pub regions: Vec<Region>,
    /// The classic meters that are on, by name.
    pub meters: BTreeSet<String>,
    pub comparison: bool,
    pub spectrum: bool,
    pub vu_line_up_dbfs: f64,
    pub cbs_gain_db: f64,
    pub cbs_average_s: f64,
    pub logging: bool,
    pub log_interval_s: u32,
    pub view: View,
    /// The scale runs from -60 to 0 LUFS, in place of the EBU's scales.
    pub full_scale: bool,
    /// The editor has stopped asking what the work is.
    pub is_set_up: bool,
    /// The instance began with its user's saved defaults, and still has their spec.
    pub is_from_defaults: bool,
    /// The timecode's rate and start, as people type them. With an empty rate, places are in minutes and seconds.
    pub timecode_rate: String,
    pub timecode_start: String,
    pub downmix: Option<Fold>,
    pub correlation: bool,
    pub dialogue_stem: Option<StemChoice>,
    /// What others know this instance by. It is empty until one chooses it as a stem.
    pub stem_id: String,
    /// Where the Files page finds ffmpeg and ffprobe. If it is empty, the usual places are tried.
    pub ffmpeg_folder: String,
    /// The peak lamp lights at BS.1771's level, in place of the spec's limit.
    pub has_bs1771_lamp: bool,
    /// History draws these two curves too.
    pub draws_true_peak: bool,
    pub draws_psr: bool,
}

impl Default for Settings {
    fn default() -> Self {
        let ClassicOptions { vu_line_up_dbfs, cbs_gain_db, cbs_average_s, .. } = ClassicOptions::default();
        Self {
            window: [1120, 700],
            text_size_percent: 100,
            tab: Tab::default(),
            classic_page: ClassicPage::default(),
            stems_page: StemsPage::default(),
            wide_scale: false,
            relative: false,
            lkfs: false,
            display: Display::default(),
            name: String::new(),
            colour: None,
            given_colour: None,
            is_drawn: true,
            is_reference: false,
            stem_verdicts: false,
            report_folder: String::new(),
            own_spec: String::new(),
            programme: None,
            regions: Vec::new(),
            meters: BTreeSet::new(),
            comparison: false,
            spectrum: false,
            vu_line_up_dbfs,
            cbs_gain_db,
            cbs_average_s,
            logging: false,
            log_interval_s: 10,
            view: View::default(),
            full_scale: false,
            is_set_up: false,
            is_from_defaults: false,
            timecode_rate: String::new(),
            timecode_start: "00:00:00:00".to_owned(),
            downmix: None,
            correlation: false,
            dialogue_stem: None,
            stem_id: String::new(),
            ffmpeg_folder: String::new(),
            has_bs1771_lamp: false,
            draws_true_peak: false,
            draws_psr: false,
        }
    }
}

impl Settings {
    pub fn is_valid(&self) -> bool {
        let fits = TEXT_SIZES_PERCENT.contains(&self.text_size_percent)
            && self
                .window
                .iter()
                .zip(MIN_WINDOW)
                .all(|(size, least)| (least * TEXT_SIZES_PERCENT[0] / 100..=MAX_WINDOW).contains(size));
        let in_order = self
            .programme
            .is_none_or(|[start, end]| start < end && start.unsigned_abs().max(end.unsigned_abs()) < 1 << 32);
        let has_valid_regions =
            self.regions.len() <= MAX_REGIONS && self.regions.iter().all(Region::is_valid);
        fits && in_order
            && has_valid_regions
            && self.classic().validate().is_ok()
            && (1..=3600).contains(&self.log_interval_s)
    }

    /// The size of the compact view is not kept, so that the full one comes back as it was.
    pub fn set_window(&mut self, size: [f32; 2]) {
        let size = size.map(|points| points.round() as u32);
        if self.view != View::Compact && size[0] > self.at_text_size(COMPACT_WINDOW)[0] + 2 {
            let least = self.at_text_size(MIN_WINDOW);
            self.window = [0, 1].map(|n| size[n].clamp(least[n].min(MIN_WINDOW[n]), MAX_WINDOW));
        }
    }

    fn at_text_size(&self, size: [u32; 2]) -> [u32; 2] {
        size.map(|points| (points * self.text_size_percent).div_ceil(100))
    }

    /// The window grows with its text, so that it holds the same.
    pub fn set_text_size(&mut self, percent: u32) {
        self.window = self.window.map(|points| {
            ((points * percent + self.text_size_percent / 2) / self.text_size_percent).min(MAX_WINDOW)
        });
        self.text_size_percent = percent;
    }

    /// Returns how much larger all is drawn in a window of this size. Text grows only as far as the view still fits,
    /// since Settings could not be reached from the compact view that would take its place.
    pub fn zoom_in(&self, window: [f32; 2]) -> f32 {
        let least = if self.view == View::Compact { COMPACT_WINDOW } else { MIN_WINDOW };
        let most = (window[0] / least[0] as f32).min(window[1] / least[1] as f32);
        (self.text_size_percent as f32 / 100.0).min(most.max(1.0))
    }

    /// Returns true if the two differ in more than which page is open and how large, which is no reason to save a
    /// project.
    pub fn differ_in_substance(&self, other: &Self) -> bool {
        let Self { window, tab, classic_page, stems_page, view, .. } = *self;
        *self != Self { window, tab, classic_page, stems_page, view, ..other.clone() }
    }

    pub fn window_of_view(&self) -> [u32; 2] {
        if self.view == View::Compact { self.at_text_size(COMPACT_WINDOW) } else { self.window }
    }

    /// Returns the timecode, whose start is that of the host's second 0.
    pub fn timecode(&self) -> Option<Timecode> {
        let from_midnight = Timecode { rate: self.timecode_rate.parse().ok()?, start_s: 0.0 };
        let start_s = self.timecode_start.parse::<Place>().ok()?.seconds(Some(from_midnight)).ok()?;
        Some(Timecode { start_s, ..from_midnight })
    }

    pub fn programme(&self) -> Option<Slices> {
        self.programme.map(|[start, end]| start..end)
    }

    pub fn shows(&self, meter: ClassicMeter) -> bool {
        self.meters.contains(meter.naming()[0])
    }

    pub fn show(&mut self, meter: ClassicMeter, on: bool) {
        let name = meter.naming()[0];
        if on {
            self.meters.insert(name.to_owned())
        } else {
            self.meters.remove(name)
        };
    }

    pub fn classic(&self) -> ClassicOptions {
        let mut options = ClassicMeter::ALL
            .into_iter()
            .filter(|&meter| self.shows(meter))
            .fold(ClassicOptions::default(), ClassicOptions::with);
        options.comparison = self.comparison;
        options.vu_line_up_dbfs = self.vu_line_up_dbfs;
        options.cbs_gain_db = self.cbs_gain_db;
        options.cbs_average_s = self.cbs_average_s;
        options
    }

    pub fn wants_audio(&self) -> bool {
        self.spectrum || self.logging || self.correlation || self.downmix.is_some() || self.classic().any_on()
    }
}
