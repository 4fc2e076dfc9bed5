//! The kinds of finding that a spec fails on, and whose checks did not run. One that cannot apply counts as run.

use super::{Criteria, Facts};
use loudline_analysis::findings::{FindingKind, Remedy};
use loudline_analysis::signal::SHORTEST_PROGRAMME_S;
use loudline_analysis::timeline::{Measurement, Summary};
use loudline_engine::meter::Layout;

/// The second that is being played, and those at a range's ends, may be missing from the profile.
const PROFILE_SLACK_S: f64 = 2.0;

/// Returns each such kind, with what it would take to check it. An album leaves this to its tracks.
pub fn kinds(
    measurement: &Measurement,
    layout: Layout,
    summary: &Summary,
    criteria: &Criteria,
    facts: &Facts,
) -> Vec<(FindingKind, Remedy)> {
    use FindingKind::*;
    let has_whole_profile = || {
        let seconds =
            measurement.evidence.profile.seconds(criteria.range.clone().unwrap_or(i64::MIN..i64::MAX));
        seconds.count() as f64 + PROFILE_SLACK_S >= summary.duration_s
    };
    // A file is searched for these two at any length, and a bus only once it has played for a while.
    let is_short_bus = facts.encoding.is_none() && summary.duration_s < SHORTEST_PROGRAMME_S;
    let needs = |kind| match kind {
        SilentChannel if is_short_bus && layout.channels().len() > 1 => Some(Remedy::CheckTheBounce),
        DualMono if is_short_bus && layout == Layout::STEREO => Some(Remedy::CheckTheBounce),
        StemSum => facts.extras.stems.is_empty().then_some(Remedy::GiveStems),
        EncodedPeak => facts.extras.encoded.is_empty().then_some(Remedy::TryEncoders),
        UnevenSpeech => summary.complete_dialogue().is_none().then_some(Remedy::UseDialogueStem),
        DigitalSilence => summary.ungated.rms_dbfs.is_none().then_some(Remedy::Reset),
        SilentChannel | DcOffset | Polarity | DualMono | Imbalance | ChannelOrder | LfeBandwidth => {
            (!has_whole_profile()).then_some(Remedy::ChooseRange)
        }
        Silence | CutOff | LineUpTone | PaddedBits | BandLimited | StatedLoudness | StrayBytes
        | LengthMismatch | LateStart | NoStartTime | NoFrameRate | OtherFrameRate | ChannelMask
        | AssumedLayout | AssumedHeights | SpareChannels | ShortTrack | OtherDecoder | TakenForMono
        | JoinedAudio | TimestampJump | Trimmed => facts.encoding.is_none().then_some(Remedy::CheckTheBounce),
        // These are found wherever they can apply.
        _ => None,
    };
    let named = criteria.specs.iter().flat_map(|spec| &spec.fail_on);
    let is_judged = facts.tracks.is_empty() && summary.sample_peak_dbfs.is_some();
    named.filter(|_| is_judged).filter_map(|&kind| Some((kind, needs(kind)?))).collect()
}
