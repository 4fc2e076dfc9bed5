//! A remedy is a flag to the command's user, a control to a mixer, and nothing to a client.

use super::{Audience, Words};
use loudline_analysis::findings::{Piece, Reason, Remedy};
use loudline_analysis::text::channel_numbers;
use loudline_analysis::time::Timebase;

impl Words<'_> {
    pub fn reason(self, reason: &Reason) -> String {
        let piece = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::File(name) => self.file(name),
        };
        String::from_iter(reason.pieces.iter().map(piece)) + &self.remedy(reason.remedy.as_ref())
    }

    /// Adds a remedy to some lines: as a line of its own, if it is a clause.
    pub(super) fn with_remedy(self, mut lines: Vec<String>, remedy: Option<&Remedy>) -> Vec<String> {
        let remedy = self.remedy(remedy);
        match (remedy.strip_prefix("; "), lines.last_mut()) {
            (None, Some(last)) => *last += &remedy,
            (clause, _) => lines.extend(clause.map(str::to_owned)),
        }
        lines
    }

    /// Returns the end of a sentence, with the punctuation that joins it on.
    pub(super) fn remedy(self, remedy: Option<&Remedy>) -> String {
        match (remedy.map(for_command_and_editor), self.audience) {
            (Some((flag, _)), Audience::Command) => flag,
            (Some((_, control)), Audience::Editor) => control.to_owned(),
            (None, _) | (_, Audience::Client) => String::new(),
        }
    }
}

#[rustfmt::skip]
fn for_command_and_editor(remedy: &Remedy) -> (String, &'static str) {
    // The Files page cannot pick among a file's tracks and channels.
    const BOUNCE_ONE_MIX: &str = "; bounce one mix to a file of its own, with its loudspeakers named";
    const CHECK_WITH_COMMAND: &str = "; check the bounce with the loudline command";
    let to_both = |words: &'static str| (words.into(), words);
    match remedy {
        Remedy::UseOrder { likely, is_file } => (
            format!("; put them right, or if that is meant give --layout {likely}"),
            if *is_file { "; put them right" } else { "; check the routing, and the channel order under Settings" },
        ),
        Remedy::OverrideLayout => ("; --layout overrides it".into(), ""),
        Remedy::NameChannels => ("; give --layout, or pick a mix with --channels".into(), BOUNCE_ONE_MIX),
        Remedy::PickLabelledMix => ("; pick one, or give --layout".into(), BOUNCE_ONE_MIX),
        Remedy::PickMixOrJoin => ("; pick a mix with --channels, or give --layout if they are one".into(), BOUNCE_ONE_MIX),
        Remedy::PickMixOf(mixes) => {
            let [one, other] = mixes.each_ref().map(|channels| channel_numbers(channels));
            (format!("; choose with --channels {one} or --channels {other}, or give a --layout for them all"), BOUNCE_ONE_MIX)
        }
        Remedy::PickOtherChannels => (", or pick other channels with --channels".into(), ""),
        Remedy::FitChannels => ("; --channels picks or joins them".into(), ""),
        Remedy::PickTrack => ("; choose with --track N".into(), BOUNCE_ONE_MIX),
        Remedy::PickOrJoinTracks => {
            ("; choose with --track N or --track all, or join tracks with, say, --channels 1-2".into(), BOUNCE_ONE_MIX)
        }
        Remedy::SkipLineUp => ("; leave that out of the programme with --from".into(), "; begin the programme after it"),
        Remedy::StartAt(place, timecode) => {
            let place = Timebase::unanchored(*timecode).label(*place);
            (format!("; give --from {place}, or the programme's start if a slate follows"), "")
        }
        Remedy::ChooseFrameRate => (" (--timecode)".into(), "; choose one under Settings"),
        Remedy::JudgeAsDualMono => {
            ("; give --dual-mono to judge it so".into(), "; tick “Mono as dual mono” under Settings to judge it so")
        }
        Remedy::CheckTheBounce => ("; only a file can be checked for that".into(), "; check the bounce, under Deliver, Files"),
        Remedy::GiveStems => ("; give each stem with --stem".into(), CHECK_WITH_COMMAND),
        Remedy::TryEncoders => ("; give --after-encoding".into(), CHECK_WITH_COMMAND),
        Remedy::ChooseRange => ("; check it in parts, with --from and --to".into(), "; check the bounce, under Deliver, Files"),
        Remedy::AllowLimiting { db } => (format!("; --limit={db} allows that"), ""),
        Remedy::LowerNoise => to_both("; lower the noise first, with a notch for any hum, noise reduction or a quieter room"),
        Remedy::EvenOutTheMix => to_both("; bring the loudest parts down in the mix"),
        Remedy::SpareTheEncoder => ("; write a WAV or a higher bit rate, or bring the loudest parts down in the mix".into(), ""),
        Remedy::ChangeRangeOnly => ("; --range-only leaves that part as it is".into(), ""),
        Remedy::CorrectEachMix { are_tracks: true } => ("; --track all, or --channels for each mix, corrects them all".into(), ""),
        Remedy::CorrectEachMix { are_tracks: false } => ("; give --channels for each mix to correct them all".into(), ""),
        Remedy::JoinMonoTracks => ("; name each mix with --channels, as in --channels 1-2 --channels 3-4".into(), ""),
        Remedy::CopyAsWav => ("; without --keep-format the copy is a WAV".into(), ""),
        // The PATH of a host is not the user's to change.
        Remedy::FindFfmpeg => (
            ": put ffmpeg and ffprobe on the PATH, or convert the file to WAV or FLAC".into(),
            ": name its folder under Settings, or convert the file to WAV or FLAC",
        ),
        Remedy::UseDialogueStem => to_both("; use the dialogue stem to settle it"),
        Remedy::UseNamedBus => to_both("; use a bus whose speakers are named"),
        Remedy::UseFittingWidth => to_both("; use Loudline 5.1, 7.1 or 7.1.4, or for stereo the plain one, to fit the track"),
        Remedy::UseMonoPlugin => to_both("; on a mono track, use Loudline Mono"),
        Remedy::Replay => to_both("; play that again"),
        Remedy::ReplayAcross => to_both("; play across that place"),
        Remedy::ReplayAtNormalSpeed => to_both("; play that at normal speed"),
        Remedy::ReplayOrReset => to_both("; play it, or reset"),
        Remedy::Reset => to_both("; reset, and play it all from the start"),
    }
}
