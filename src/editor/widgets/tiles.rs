//! Which figures are on show, as plain values. Every view draws these, so each says the same.

use super::scale::Scale;
use super::status::RANGE_SETTLES_S;
use crate::delivery::{Outcome, Verdict};
use crate::editor::scene::Scene;
use loudline_analysis::quantity::Quantity;
use loudline_analysis::text::{level, signed};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    None,
    /// The figure breaks a limit of the spec.
    Broken,
    /// The range is in its first minute.
    Unsettled,
}

pub struct Tile {
    pub name: &'static str,
    pub value: String,
    pub unit: &'static str,
    pub mark: Mark,
    pub help: String,
}

impl Tile {
    fn new(name: &'static str, value: String, unit: &'static str, help: &str) -> Self {
        Self { name, value, unit, mark: Mark::None, help: help.to_owned() }
    }

    fn loudness(name: &'static str, lufs: Option<f64>, scale: Scale, help: &str) -> Self {
        Self::new(name, scale.number(lufs), scale.unit(), help)
    }

    /// A quantity that has no tile of its own gives that of integrated loudness.
    pub fn of(quantity: Quantity, scene: &Scene) -> Self {
        if let Some((_, length_s)) =
            scene.figures.own_range.as_ref().filter(|_| quantity == Quantity::Range && scene.file.is_none())
        {
            return Self::own_range(*length_s, scene);
        }
        let (shown, scale) = (scene.shown(), scene.scale);
        let (summary, ungated) = (&shown.summary, shown.summary.ungated);
        let mut tile = match quantity {
            Quantity::Dialogue => {
                let lufs = summary.dialogue.as_ref().and_then(|dialogue| dialogue.lufs);
                let help = format!(
                    "The loudness of the speech. {}",
                    scene.scale.words().dialogue_caveat(shown).unwrap_or_default()
                );
                Self::loudness("DIALOGUE", lufs, scale, &help)
            }
            Quantity::Range => {
                let help = "Loudness range (EBU Tech 3342). It is not yet stable in the first 60 s.";
                Self::new("RANGE", level(summary.range_lu()), "LU", help)
            }
            Quantity::TruePeak => {
                let place =
                    shown.true_peak_at().map(|at| format!(" It came at {}.", shown.timebase.label(at)));
                let help = format!("The highest true peak of any channel.{}", place.unwrap_or_default());
                Self::new("TRUE PEAK", signed(summary.true_peak_dbtp), "dBTP", &help)
            }
            Quantity::MaxMomentary => {
                Self::loudness("MAX MOMENTARY", summary.max_momentary_lufs, scale, "The loudest 400 ms.")
            }
            Quantity::MaxShortTerm => {
                Self::loudness("MAX SHORT-TERM", summary.max_short_term_lufs, scale, "The loudest 3 s.")
            }
            Quantity::Rms => {
                Self::new("RMS", level(ungated.rms_dbfs), "dBFS", "The average level, unweighted.")
            }
            Quantity::NoiseFloor => {
                Self::new("NOISE FLOOR", level(ungated.noise_floor_dbfs), "dBFS", "The level of the room.")
            }
            Quantity::LeqM => {
                Self::new("LEQ(M)", level(ungated.leq_m_db), "dB", "Cinema loudness (ISO 21727).")
            }
            _ => {
                let help = "The gated loudness of the programme (ITU-R BS.1770).";
                Self::loudness("INTEGRATED", summary.integrated_lufs, scale, help)
            }
        };
        let check = shown.verdict().and_then(|verdict| verdict.check(quantity));
        if quantity == Quantity::Range && summary.duration_s < RANGE_SETTLES_S && summary.spread.is_some() {
            tile.mark = Mark::Unsettled;
        } else if check.is_some_and(|check| check.outcome() == Outcome::Fail)
            && (!scene.is_unset() || quantity == Quantity::TruePeak)
        {
            tile.mark = Mark::Broken;
        }
        tile
    }

    fn own_range(length_s: f64, scene: &Scene) -> Self {
        let lu = scene.figures.distribution.spread.map(|spread| spread.range_lu());
        let help = "The range since it was reset or paused by itself, under Distribution. The verdict keeps that of the whole.";
        let mark = if length_s < RANGE_SETTLES_S && lu.is_some() { Mark::Unsettled } else { Mark::None };
        Self { mark, ..Self::new("OWN LRA", level(lu), "LU", help) }
    }

    pub fn momentary(scene: &Scene) -> Self {
        Self::loudness("MOMENTARY", scene.levels.momentary_lufs, scene.scale, "The last 400 ms.")
    }

    pub fn short_term(scene: &Scene) -> Self {
        Self::loudness("SHORT-TERM", scene.levels.short_term_lufs, scene.scale, "The last 3 s.")
    }
}

/// Returns the figure that is drawn largest: the one that the spec judges.
pub fn judged_quantity(scene: &Scene) -> Quantity {
    scene.shown().verdict().map_or(Quantity::Integrated, Verdict::judged_quantity)
}

/// Returns the two tiles that follow the work. With no other figure to show, they are PLR and PSR.
pub fn of_the_work(scene: &Scene) -> [Tile; 2] {
    let (shown, judged, is_live) = (scene.shown(), judged_quantity(scene), scene.file.is_none());
    let has_dialogue = shown.summary.dialogue.is_some();
    let first = if judged != Quantity::Integrated {
        Tile::of(Quantity::Integrated, scene)
    } else if has_dialogue {
        Tile::of(Quantity::Dialogue, scene)
    } else {
        let help = "Peak to loudness ratio: the highest true peak less integrated loudness.";
        Tile::new("PLR", level(shown.summary.peak_to_loudness_lu()), "LU", help)
    };
    let second = if shown.needs.rms {
        Tile::of(Quantity::NoiseFloor, scene)
    } else if has_dialogue {
        let lufs = scene.figures.dialogue_now_lufs.filter(|_| is_live && scene.is_running());
        Tile::loudness("DIALOGUE NOW", lufs, scene.scale, "The loudness of the speech in the last 3 s.")
    } else if scene.is_running() {
        let lowest = level(scene.levels.lowest_psr_lu);
        let help = format!(
            "Peak to short-term loudness ratio, over the last 3 s. Its lowest so far is {lowest} LU."
        );
        Tile::new("PSR", level(scene.levels.peak_to_short_term_lu.filter(|_| is_live)), "LU", &help)
    } else {
        let help = "The lowest peak to short-term loudness ratio of all that was played since the reset.";
        Tile::new("LOWEST PSR", level(scene.levels.lowest_psr_lu.filter(|_| is_live)), "LU", help)
    };
    [first, second]
}
