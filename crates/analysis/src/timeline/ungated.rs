//! Leq(m), RMS, the noise floor and room tone, from the evidence.

use super::room_tone::{self, Level, NoRoom, Room};
use super::{Slices, Timeline};
use crate::evidence::{Evidence, Series, Sign};
use crate::time::Stretch;
use loudline_engine::meter::grid::SLICES_PER_SECOND;
use loudline_engine::meter::slice::{Cover, WHOLE};
use loudline_engine::meter::ungated::UngatedSlice;

/// ISO 21727: a sine at -20 dBFS and 2 kHz in one screen channel is 85 dB.
const LEQ_M_AT_FULL_POWER_DB: f64 = 108.01;

/// No room is as quiet as -90 dBFS, so what lies under that was gated, and counts as digital silence.
const QUIETEST_ROOM_POWER: f32 = 1e-9;

/// Room tone ends at the first slice that is above both this and the floor by the margin.
const QUIETEST_VOICE_DBFS: f64 = -50.0;
const VOICE_MARGIN_DB: f64 = 10.0;

/// An encoder pads each end with silence that reaches into this many slices.
const PADDING_SLICES: usize = 2;

/// Hosts round their positions by less than this part of a slice.
const SLACK: u16 = WHOLE / 40;

/// A value is `None` if it was not measured over all of the programme.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ungated {
    pub leq_m_db: Option<f64>,
    pub rms_dbfs: Option<f64>,
    pub noise_floor_dbfs: Option<f64>,
    /// The pause in which the noise floor was measured. An album has none.
    pub noise_floor_place: Option<Stretch>,
    pub head_room_tone_s: Option<f64>,
    pub tail_room_tone_s: Option<f64>,
    /// Digital silence was found, and was left out of the noise floor and the room tone.
    pub has_digital_silence: bool,
    /// There is no noise floor because the pauses are silent.
    pub is_gated: bool,
}

/// What the figures of one programme, or of an album's tracks so far, are made from.
#[derive(Clone, Copy, Default)]
pub struct UngatedTotals {
    slices: f64,
    power: Option<f64>,
    m_power: Option<f64>,
    floor_power: Option<f64>,
    has_digital_silence: bool,
    is_gated: bool,
}

fn decibels(power: f64) -> Option<f64> {
    (power > 0.0).then(|| 10.0 * power.log10())
}

fn sum(a: Option<f64>, b: Option<f64>) -> Option<f64> {
    Some(a? + b?)
}

impl UngatedTotals {
    pub fn of(evidence: &Evidence, timeline: &Timeline) -> Self {
        let (slices, room) = played(evidence, timeline, timeline.extent().unwrap_or_default());
        totals(&slices, room.as_ref())
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            slices: self.slices + other.slices,
            power: sum(self.power, other.power),
            m_power: sum(self.m_power, other.m_power),
            // The noisiest track decides.
            floor_power: self.floor_power.zip(other.floor_power).map(|(a, b)| a.max(b)),
            has_digital_silence: self.has_digital_silence || other.has_digital_silence,
            is_gated: self.is_gated || other.is_gated,
        }
    }
}

impl Ungated {
    /// Works out the figures of a range. An album has no slices of its own, only the totals `of_tracks`.
    pub fn of(
        evidence: &Evidence,
        timeline: &Timeline,
        range: Slices,
        of_tracks: Option<UngatedTotals>,
    ) -> Self {
        let (slices, room) = played(evidence, timeline, range);
        let totals = of_tracks.unwrap_or_else(|| totals(&slices, room.as_ref()));
        let mean_db = |power: Option<f64>| decibels(power? / totals.slices);
        let noise_floor_dbfs = totals.floor_power.and_then(decibels);
        let voice_dbfs = noise_floor_dbfs.map_or(f64::MIN, |floor| floor + VOICE_MARGIN_DB);
        let voice_power = 10_f64.powf(voice_dbfs.max(QUIETEST_VOICE_DBFS) / 10.0);
        let has_voice = slices.iter().any(|slice| sound_power(slice) > voice_power);
        Self {
            leq_m_db: mean_db(totals.m_power).map(|db| db + LEQ_M_AT_FULL_POWER_DB),
            rms_dbfs: mean_db(totals.power),
            noise_floor_dbfs,
            noise_floor_place: room.ok().map(|room| Stretch::of(&room.place)),
            head_room_tone_s: has_voice.then(|| room_tone_s(slices.iter(), voice_power)),
            tail_room_tone_s: has_voice.then(|| room_tone_s(slices.iter().rev(), voice_power)),
            has_digital_silence: totals.has_digital_silence,
            is_gated: totals.is_gated,
        }
    }
}

/// Returns a slice for each cell that was played, or none at all if any was not measured; and the room in them.
fn played(
    evidence: &Evidence,
    timeline: &Timeline,
    range: Slices,
) -> (Vec<UngatedSlice>, Result<Room, NoRoom>) {
    if timeline.retired().is_some() {
        return (Vec::new(), Err(NoRoom::NoPause));
    }
    let (mut slices, mut levels) = (Vec::new(), Vec::new());
    for (index, cell) in timeline.cells(range).filter(|(_, cell)| cell.is_played()) {
        let trace = |sign| evidence.get(Series::of_all_channels(sign), index);
        let power = trace(Sign::Power);
        if power.map_or(0, |power| power.cover.length()) + SLACK < cell.cover.length() {
            return (Vec::new(), Err(NoRoom::NoPause));
        }
        let Some(power) = power else { continue };
        let is_whole = power.cover == Cover::ALL;
        let ac_power =
            trace(Sign::AcPower).filter(|ac_power| ac_power.cover == Cover::ALL).unwrap_or(power).amount;
        let has_digital_silence =
            trace(Sign::DigitalSilence).is_some() || (is_whole && ac_power < QUIETEST_ROOM_POWER);
        let m_power = trace(Sign::MPower).filter(|m_power| m_power.cover == power.cover);
        slices.push(UngatedSlice {
            cover: power.cover,
            power: power.amount,
            ac_power: Some(ac_power),
            m_power: m_power.map(|m_power| m_power.amount),
            has_digital_silence,
        });
        levels.push(Level { index, power: (is_whole && !has_digital_silence).then_some(ac_power.into()) });
    }
    (slices, room_tone::room(&levels))
}

fn totals(slices: &[UngatedSlice], room: Result<&Room, &NoRoom>) -> UngatedTotals {
    let power_of = |slices: &[UngatedSlice]| slices.iter().map(|slice| f64::from(slice.power)).sum::<f64>();
    let inner = slices.get(PADDING_SLICES..slices.len().saturating_sub(PADDING_SLICES)).unwrap_or(slices);
    let is_measured = !slices.is_empty();
    let m_power: Option<f64> = slices.iter().map(|slice| slice.m_power.map(f64::from)).sum();
    UngatedTotals {
        slices: slices.iter().map(|slice| slice.cover.share()).sum(),
        power: is_measured.then(|| power_of(slices)),
        m_power: m_power.filter(|_| is_measured),
        floor_power: room.ok().map(|room| room.power),
        has_digital_silence: inner.iter().any(|slice| slice.has_digital_silence),
        is_gated: room.err() == Some(&NoRoom::Gated),
    }
}

fn sound_power(slice: &UngatedSlice) -> f64 {
    slice.ac_power.unwrap_or(slice.power).into()
}

fn room_tone_s<'a>(slices: impl Iterator<Item = &'a UngatedSlice>, voice_power: f64) -> f64 {
    let quiet = slices.take_while(|slice| sound_power(slice) <= voice_power * slice.cover.share());
    let tone = quiet.filter(|slice| !slice.has_digital_silence);
    tone.map(|slice| slice.cover.share()).sum::<f64>() / SLICES_PER_SECOND
}
