//! The words for every finding. A message says what is wrong, and then what to do.

use super::Words;
use super::specs::either;
use crate::delivery::{Force, Limit};
use loudline_analysis::findings::*;
use loudline_analysis::quantity::{Description, Quantity};
use loudline_analysis::text::{self, channels_in_words, level};
use loudline_analysis::time::Timebase;
use loudline_engine::meter::Channel;
use loudline_engine::meter::internals::LayoutInternals;

const EXPORT_AFRESH: &str = "export the file afresh, so that it holds only what is to be heard";

fn later_places(has_more: bool) -> &'static str {
    if has_more { ", and later in too many places to list" } else { "" }
}

fn places_in_words(finding: &Finding, most: usize) -> String {
    Timebase::unanchored(finding.timecode).list(&finding.places, most)
}

fn channel_labels(finding: &Finding, conjunction: &str) -> String {
    let labels: Vec<&str> = finding.channels.iter().map(|channel| channel.label()).collect();
    match labels.split_last() {
        Some((last, others @ [_, ..])) => format!("{} {conjunction} {last}", others.join(", ")),
        _ => labels.concat(),
    }
}

impl Words<'_> {
    pub fn finding(self, finding: &Finding) -> String {
        self.topics(finding) + &self.statement(finding) + &self.remedy(finding.detail.remedy().as_ref())
    }

    /// Returns a [finding](Self::finding) as its cause, and then what to do.
    pub fn finding_lines(self, finding: &Finding) -> Vec<String> {
        let statement = self.statement(finding);
        // These may end in a user's own name for something, which can have a semicolon too.
        let ends_in_a_name = matches!(
            finding.detail,
            Detail::StemSum { residue: Residue::InDoubt { .. } }
                | Detail::DialogueIncomplete { .. }
                | Detail::UnreadableTrack { .. }
                | Detail::UnmeasuredSound { .. }
        );
        let (cause, cure) =
            statement.rsplit_once("; ").filter(|_| !ends_in_a_name).unwrap_or((&statement, ""));
        let mut lines = vec![self.topics(finding) + cause];
        lines.extend((!cure.is_empty()).then(|| cure.to_owned()));
        self.with_remedy(lines, finding.detail.remedy().as_ref())
    }

    fn topics(self, finding: &Finding) -> String {
        let topic = |topic: &Topic| match topic {
            Topic::Spec(title) => format!("{title}: "),
            Topic::Input { name, more: 0 } => format!("{}: ", self.file(name)),
            Topic::Input { name, more } => format!("{} (and {more} more): ", self.file(name)),
            Topic::Track(track) => format!("track {}: ", track + 1),
        };
        String::from_iter(finding.topics.iter().map(topic))
    }

    /// Returns the messages of all but the remarks.
    pub fn messages<'a>(self, findings: impl IntoIterator<Item = &'a Finding>) -> Vec<String> {
        findings
            .into_iter()
            .filter(|finding| !finding.is_a_remark())
            .map(|finding| self.finding(finding))
            .collect()
    }

    #[rustfmt::skip]
    fn statement(self, finding: &Finding) -> String {
        let (places, channels, lufs) = (places_in_words(finding, 4), channel_labels(finding, "and"), self.lufs);
        let is_mono = matches!(finding.channels[..], [Channel::Mono | Channel::DualMono]);
        let in_channels = if is_mono { String::new() } else { format!(" in {channels}") };
        let is_or_are = if finding.channels.len() == 1 { "is" } else { "are" };
        let up_to = if finding.places.len() == 1 { "" } else { "up to " };
        match &finding.detail {
            Detail::Clipping { has_more, .. } => {
                let later = later_places(*has_more);
                format!("the wave is clipped{in_channels} at {places}{later}; lower the level ahead of whatever clips it")
            }
            Detail::SilentChannel {} if finding.effect == Effect::Note => format!("the {channels} {is_or_are} silent throughout"),
            Detail::SilentChannel {} => format!("{channels} {is_or_are} silent throughout; check the routing"),
            Detail::Dropout { longest_s, has_more } => {
                let later = later_places(*has_more);
                format!("the sound drops out{in_channels} for {up_to}{:.0} ms at {places}{later}; render that again", longest_s * 1e3)
            }
            Detail::Silence { longest_s } => {
                format!("it is digitally silent for {up_to}{longest_s:.1} s at {places}; check that nothing is missing")
            }
            Detail::DcOffset { level_dbfs } => {
                format!("there is a DC offset of {} dBFS{in_channels}; filter it out", level(*level_dbfs))
            }
            Detail::Polarity { .. } => {
                format!("one of {channels} is inverted at {places}, so they cancel in mono; flip its polarity")
            }
            Detail::DualMono { mono_lufs: None } => "left and right are the same".into(),
            Detail::DualMono { mono_lufs } => {
                format!("left and right are the same, and as mono it would read {} {lufs}", level(*mono_lufs))
            }
            Detail::Imbalance { left_above_lu } => {
                let [louder, quieter] = if *left_above_lu > 0.0 { ["L", "R"] } else { ["R", "L"] };
                format!("{louder} is {:.1} LU above {quieter} over the whole programme; check the pan and the routing", left_above_lu.abs())
            }
            Detail::ChannelOrder { likely, .. } => format!("the channels seem to be in the order {}", likely.labels()),
            Detail::Hum { hz, level_dbfs } => {
                format!("the pauses hum at {hz} Hz, at {} dBFS; notch out {hz} Hz and its multiples", level(Some(*level_dbfs)))
            }
            Detail::LfeBandwidth { .. } => "the LFE holds full-range sound; filter it at 120 Hz".into(),
            Detail::CutOff { .. } => format!("it ends at full level, at {places}; check that the end is not cut off"),
            Detail::PaddedBits { stored_bits } => format!("its {stored_bits} bits hold audio of only 16"),
            Detail::BandLimited { wall_hz } => format!(
                "it has nothing above {:.1} kHz, as if it was made from a lossy file or one of a lower rate",
                wall_hz / 1e3
            ),
            Detail::StemSum { residue: Residue::Sound { level_db } } => format!(
                "the stems do not add up to the mix at {places}: they leave {} dB of it; look for one that is missing, late or at another level",
                level(*level_db)
            ),
            Detail::StemSum { residue: Residue::OneGain { gain_db } } => {
                format!("the mix is the sum of the stems with a gain of {} dB", text::signed(*gain_db))
            }
            Detail::StemSum { residue: Residue::OfLossyFiles { level_db } } => format!(
                "the stems leave {} dB of the mix, but lossy files never add up; check lossless ones",
                level(*level_db)
            ),
            Detail::StemSum { residue: Residue::Outside { stem, peak_dbfs } } => format!(
                "the stem {} has sound of up to {} dBFS before the mix begins or after it ends; check that both are whole",
                self.file(stem), level(*peak_dbfs)
            ),
            Detail::StemSum { residue: Residue::InDoubt { stem, findings } } => {
                format!("the stem {} is in doubt: {}", self.file(stem), self.messages(findings).join("; "))
            }
            Detail::EncodedPeak { codec, bit_rate_kbps, peak_dbtp } => format!(
                "after {codec} at {bit_rate_kbps} kb/s the true peak is {} dBTP; lower the ceiling",
                text::signed(*peak_dbtp)
            ),
            Detail::UnevenSpeech { what, difference_lu } => {
                let timebase = Timebase::unanchored(finding.timecode);
                let place = match finding.places[..] {
                    [only] => format!("from {} to {}", timebase.label(only.start()), timebase.label(only.end())),
                    _ => format!("at {places}"),
                };
                let by = format!("{up_to}{difference_lu:.0} LU");
                match what {
                    Unevenness::QuietSpeech => format!("speech {place} is {by} quieter than the rest"),
                    Unevenness::LoudSpeech => format!("speech {place} is {by} louder than the rest"),
                    Unevenness::LoudMusic => format!("music or other sound {place} is {by} louder than the speech"),
                }
            }
            Detail::LineUpTone { level_dbfs } => {
                let timebase = Timebase::unanchored(finding.timecode);
                let end: String = finding.places.iter().map(|tone| timebase.label(tone.end())).collect();
                format!("it begins with line-up tone, at {} dBFS until {end}", level(*level_dbfs))
            }
            Detail::UnusableSamples {} => {
                let first: String =
                    finding.places.iter().map(|first| format!(", first at {places} ({:.3} s),", first.start_s)).collect();
                format!("samples that are NaN, infinite or beyond +100 dBFS{first} were measured as silence")
            }
            Detail::NoLoudness { cause } => no_loudness(*cause).into(),
            Detail::DigitalSilence {} => "digital silence is left out of the noise floor and the room tone".into(),
            Detail::DialogueIncomplete { cause: Shortfall::DetectorBehind } => {
                "the dialogue figures are incomplete: the detector has not heard all of the programme".into()
            }
            Detail::DialogueIncomplete { cause: Shortfall::Stem { name, fault } } => {
                format!("the dialogue stem “{name}” {}", stem_fault(self, fault, &places))
            }
            Detail::StemUnproven {} => {
                "the dialogue stem has too little speech to check that it is in time with the mix".into()
            }
            Detail::NotEbuMode { departure } if finding.effect == Effect::Note => format!("not EBU Mode: {departure}"),
            Detail::NotEbuMode { departure } => departure.clone(),
            Detail::HistoryDropped { result } => old_history(*result).into(),

            Detail::OtherDecoder { cause } => {
                format!("ffmpeg decoded it, whole and with no error, because Loudline's own decoder did not ({cause})")
            }
            Detail::TakenForMono {} => "its HE-AAC is coded as one channel, and is measured as mono".into(),
            Detail::StrayBytes { bytes, place } => stray_bytes(*bytes, *place, finding.effect),
            Detail::JoinedAudio { join } => joined_audio(*join),
            Detail::LengthMismatch { mismatch } => length_mismatch(*mismatch),
            Detail::TimestampJump { jump_s } if *jump_s < 0.0 => {
                format!("its timestamps go back by {:.2} s at {places}; all of its audio was measured", -jump_s)
            }
            Detail::TimestampJump { jump_s } => {
                format!("{jump_s:.2} s are missing at {places}, where its timestamps jump; fetch or export it again")
            }
            Detail::LateStart { late_s } => {
                format!("the audio starts {late_s:.2} s into the file, and is measured with silence before it")
            }
            Detail::Trimmed { trim, length_s } => trimmed(*trim, *length_s),
            Detail::StatedLoudness { quantity, stated, measured } => {
                let (label, unit) = self.label_and_unit(*quantity);
                let [stated, measured] = [level(*stated), level(*measured)];
                format!("the BWF metadata gives the {label} as {stated} {unit}, and it measures {measured} {unit}")
            }
            Detail::RangeBeyondEnd {} => format!("the file ends at {places}, before the range does"),
            Detail::NoStartTime {} => "the file states no start time, so its timecode counts from zero".into(),
            Detail::NoFrameRate {} => "the file states no frame rate, so places are in minutes and seconds".into(),
            Detail::OtherFrameRate { own, asked } => format!("the file's own timecode is at {own}, not {asked}"),

            Detail::ChannelMask { named, held } => {
                format!("the channel mask names {named} channels, and the file has {held}")
            }
            Detail::AssumedLayout { layout } => {
                format!("the layout is assumed to be {layout} ({})", layout.labels())
            }
            Detail::AssumedHeights { count } => {
                format!("the last {count} channels are not named, and are taken for heights")
            }
            Detail::NeedsRender { sound, spare_channels } => needs_render(*sound, spare_channels),
            Detail::UnnamedChannels { file_channels: Some(channels) } => {
                format!("nothing says which loudspeaker has the sound in {}", channels_in_words(channels))
            }
            Detail::UnnamedChannels { file_channels: None } => "these channels are not named as loudspeakers".into(),
            Detail::SeveralMixes {} => "the channels are labelled as more than one mix".into(),
            Detail::PossibleDownmix { pair } => format!("{} may be a stereo mix beside a surround one", channels_in_words(pair)),
            Detail::SpareChannels { measured } => {
                format!("measured {}; the rest of the channels are silent", channels_in_words(measured))
            }
            Detail::UnmeasuredSound { measured, sounding, alternative } => {
                unmeasured_sound(measured, sounding, alternative)
            }
            Detail::Uncorrected { numbers, are_tracks } => {
                let noun = if *are_tracks { "track" } else { "channel" };
                let (plural, was) = if numbers.len() == 1 { ("", "was left as it was") } else { ("s", "were left as they were") };
                format!("{noun}{plural} {} {was}, and not checked", text::channel_numbers(numbers))
            }
            Detail::UnreadableTrack { track, cause } => {
                format!("track {} may hold sound, and cannot be read ({})", track + 1, self.reason(cause))
            }
            Detail::ShortTrack { track, end_s } => format!("track {} ends early, at {end_s:.2} s", track + 1),
            Detail::MissingFile {} => format!("no file was found for {}: is one missing?", channel_labels(finding, "or")),
            Detail::UnnamedFile { path } => {
                format!("{} may be a part, but its name gives no channel; rename it, or leave it out", self.file(path))
            }
            Detail::MixedFormats {} => "the inputs differ in rate or layout; those given are the first one's".into(),
            Detail::MixedWidths { mono, wider } => {
                format!("{} is mono and {} is not; make them all mono, or all stereo", self.file(mono), self.file(wider))
            }
            Detail::UnevenChapters { quietest, loudest, difference_db } => {
                let [quietest, loudest] = [quietest, loudest].map(|name| self.file(name));
                format!("{quietest} is {difference_db:.1} dB quieter than {loudest}; bring them to one level")
            }

            Detail::NotPlayed { was_skipped_by_host: false } => format!("not played: {places}"),
            Detail::NotPlayed { was_skipped_by_host: true } => format!("not played: {places}, which the host skipped"),
            Detail::Repeated {} if places.is_empty() => "part of it was played more than once, and counts each time".into(),
            Detail::Repeated {} => format!("played more than once, and counted each time: {places}"),
            Detail::NotMeasured {} => format!("not measured: {places}, where the host sent no audio that could be measured, or a render was paused"),
            Detail::PartialBus {} => "the host runs copies of the meter side by side, and each hears only some channels".into(),
            Detail::AudioLost {} => format!("audio was lost on its way to the meter at {places}"),
            Detail::Overrun { lost_s } => format!("{lost_s:.1} s of the audio was lost: it came faster than it could be stored"),
            Detail::UnknownPeak { quantity } if quantity.is_a_peak() => {
                format!("the peak is not known where two passes meet, at {places}")
            }
            Detail::UnknownPeak { quantity } => {
                format!("the highest {} is not known where two passes meet, at {places}", quantity.description().label)
            }
            Detail::Outdated { is_vouched_for: true } => {
                format!("not played since a change, and said by the user to be unchanged: {}", places_in_words(finding, 3))
            }
            Detail::Outdated { .. } => format!("measured before a change that a replay shows: {}", places_in_words(finding, 3)),
            Detail::Varispeed {} => {
                format!("the host's position ran at another speed than its audio (varispeed) at {}", places_in_words(finding, 2))
            }
            Detail::PlacesUnknown { cause: UnknownPlaces::JumpsNotKept } => {
                "places count from the start of the measurement, because its loops and jumps were not kept".into()
            }
            Detail::PlacesUnknown { cause: UnknownPlaces::TempoChanges } => {
                "places are unknown, because the host gives its position only in beats and the tempo changes".into()
            }
            Detail::DamagedState {} => "part of the saved measurement was damaged, and was dropped".into(),
            Detail::InternalError {} => "Loudline had an internal error, so the figures may be incomplete".into(),
            Detail::ResetUndone { left_out_s } => {
                format!("a reset was undone; the {left_out_s:.1} s measured after it is left out")
            }
            Detail::FromDefaults {} => "the spec and the mode began as this user's saved defaults".into(),
            Detail::MetersIncomplete { cause: MetersGap::Outrun } => {
                "the other meters are left out: audio came too fast for them".into()
            }
            Detail::MetersIncomplete { cause: MetersGap::Resumed } => {
                "the other meters cover only the audio since this was resumed".into()
            }

            Detail::LimitBroken { quantity, value, breach } => self.broken(finding, *quantity, *value, breach, Force::Binding),
            Detail::AdviceBroken { quantity, value, breach } => self.broken(finding, *quantity, *value, breach, Force::Advice),
            Detail::MonoLevel { dual_mono_lufs } => format!(
                "it is mono, which measures 3 LU lower than the same sound in stereo: from two loudspeakers it would be {} {lufs}",
                level(*dual_mono_lufs)
            ),
            Detail::ByRounding { quantity, value, bound } => {
                let (label, unit) = self.label_and_unit(*quantity);
                let value = format!("{value:.2}").replace('-', "−");
                format!("{label} is {value} {unit}, which meets the limit of {} only by rounding", level(*bound))
            }
            Detail::NotChecked { kind, .. } => format!("the spec fails on {}, which was not checked", kind.id()),
            Detail::FigureMissing { cause } => missing_figure(*cause),
            Detail::ValueInDoubt { quantity, span } => {
                let (label, unit) = self.label_and_unit(*quantity);
                format!("{label} may be {} {unit}, across a limit", text::span(*span))
            }
            Detail::TargetInDoubt { percent, deciding_percent } => format!(
                "dialogue may be {} % of the programme, and {deciding_percent} % decides the target",
                text::span(*percent)
            ),
            Detail::NoTolerance {} => "it is not on the target, and the spec gives no tolerance to check that by".into(),
        }
    }

    fn label_and_unit(self, quantity: Quantity) -> (&'static str, &'static str) {
        let Description { label, unit, .. } = quantity.description();
        (label, self.unit(unit))
    }

    fn broken(
        self,
        finding: &Finding,
        quantity: Quantity,
        value: f64,
        breach: &Breach,
        force: Force,
    ) -> String {
        let ((label, unit), step) = (self.label_and_unit(quantity), quantity.description().step);
        let (rule, advised) = if force == Force::Advice { ("advice", "the advised ") } else { ("limit", "") };
        let (by, side, bound) = match breach {
            Breach::Under { min, by } => (by, "under", min),
            Breach::Over { max, by } => (by, "over", max),
            &Breach::OffTarget { target, window: [min, max], above } => {
                let target =
                    self.limit(&Limit { target: Some(target), ..Limit::between(quantity, force, min, max) });
                let side = if above > 0.0 { "over" } else { "under" };
                return format!("{label} is {:.1} {step} {side} the target of {target}", above.abs());
            }
            Breach::NotAmong(allowed) => {
                return format!("{label} is {value}, not {advised}{}", either(allowed, &[], unit));
            }
            Breach::OtherName { found, allowed, allowed_names } => {
                return format!("{label} is {found}, not {advised}{}", either(allowed, allowed_names, unit));
            }
        };
        let sentence = match quantity {
            Quantity::BitRate => format!("{label} is {value} {unit}, {side} the {bound} {unit} {rule}"),
            // Only a level's distance is a figure to act on, and any other is taken for the value.
            _ if !quantity.description().follows_gain => {
                format!("{label} is {} {unit}, {side} the {} {unit} {rule}", level(value), level(*bound))
            }
            _ => format!("{label} is {by:.1} {step} {side} the {} {unit} {rule}", level(*bound)),
        };
        if finding.places.is_empty() {
            sentence
        } else {
            format!("{sentence} at {}", places_in_words(finding, 2))
        }
    }
}

fn no_loudness(cause: NoLoudness) -> &'static str {
    match cause {
        NoLoudness::NoAudio => "no audio has been measured",
        NoLoudness::TooShort => "too short for integrated loudness, which needs 400 ms",
        NoLoudness::Silent => "the audio is silent",
        NoLoudness::UnderGate => "no 400 ms of the audio is above the gate at −70 LUFS",
    }
}

/// Returns the rest of a sentence that begins with the stem's name.
fn stem_fault(words: Words, fault: &StemFault, places: &str) -> String {
    match fault {
        StemFault::Unreadable(reason) => format!("cannot be measured: {}", words.reason(reason)),
        StemFault::UnusableSamples => "has samples that are NaN, infinite or beyond +100 dBFS".into(),
        StemFault::InDoubt(findings) => {
            format!("is in doubt: {}", words.messages(findings).join("; "))
        }
        StemFault::OtherLength { stem_s, mix_s } => {
            format!(
                "is of another length than the mix: {} against {}",
                text::time(*stem_s),
                text::time(*mix_s)
            )
        }
        StemFault::Silent => "is silent".into(),
        StemFault::DoesNotFit => {
            "does not rise and fall with the mix: it is of another mix, or not in time with it".into()
        }
        StemFault::OnlyLastDay => "covers only the last 24 hours".into(),
        StemFault::NotPlayed if places.is_empty() => "was not played".into(),
        StemFault::NotPlayed => format!("was not played at {places}"),
        StemFault::OutOfStep => {
            "was not played in step with the mix; set both to Timeline, and play again".into()
        }
        StemFault::NotReadYet => "has not been read yet".into(),
        StemFault::HasCopy => "has a copy; choose one of them in the Stems tab".into(),
        StemFault::NotInProject => "is not in this project; choose another in the Stems tab".into(),
    }
}

fn old_history(result: OldHistory) -> &'static str {
    match result {
        OldHistory::StillCounts => "history older than 24 hours was dropped; the figures still include it",
        OldHistory::HadGaps => "the dropped history had gaps",
        OldHistory::HoldsRange => "part of the programme lies in the dropped history",
        OldHistory::WasReplayed => "part of the dropped history was played again, and counts twice",
    }
}

fn stray_bytes(bytes: u64, place: StrayPlace, effect: Effect) -> String {
    let place = match place {
        StrayPlace::AtStart => "at its start are no part of its format",
        StrayPlace::AtEnd => "at its end are no part of its format",
        StrayPlace::AfterLastChunk => "at its end belong to no chunk of it",
        StrayPlace::InNoPacket => "of its audio are in no packet",
        StrayPlace::InNoTrack => "of its media are in no track",
    };
    let sentence = format!("{bytes} bytes {place}, and were not measured");
    if effect == Effect::Note {
        return sentence;
    }
    format!(
        "the file may be damaged: {sentence}; if files were joined, measure each, or else export it afresh"
    )
}

fn joined_audio(join: Join) -> String {
    match join {
        Join::FileAtByte(start) => {
            format!("another file is joined on at byte {start}; measure each on its own")
        }
        Join::LateTrack => "another audio track begins part of the way through; split the file there".into(),
        Join::ChainedStreams => {
            "further streams are chained after those measured; split the file, and measure each part".into()
        }
    }
}

fn length_mismatch(mismatch: Mismatch) -> String {
    match mismatch {
        Mismatch::Frames { stated, held } => {
            format!("its header states {stated} frames, and it holds {held}")
        }
        Mismatch::CutOrTruncated { missing_s } => format!(
            "it is {missing_s:.2} s shorter than its header states, so it is truncated or was cut by stream copy; if the cut was meant, encode it again"
        ),
        Mismatch::ExtraFrames(frames) => {
            format!("the file holds {frames} frames more than it states, and they were measured")
        }
        Mismatch::MoreAudio => {
            "the file holds more audio than its header states, and all of it was measured".into()
        }
        Mismatch::MissingBytes(bytes) => format!("the audio is {bytes} bytes shorter than its header states"),
        Mismatch::JustShort => "the file ends just short of its stated length".into(),
        Mismatch::FirstFrameCut => {
            "it begins in the middle of a frame, and is measured from the first whole one".into()
        }
        Mismatch::LastFrameCut => "its last frame is cut short".into(),
        Mismatch::NoEndFlag => {
            "its last page has no end flag, so nothing shows whether it was cut there".into()
        }
    }
}

fn trimmed(trim: Trim, length_s: f64) -> String {
    let lead_in = format!("the file says to skip its first {length_s:.2} s");
    match trim {
        Trim::LeadIn => format!("{lead_in}, which were not measured"),
        Trim::LoudLeadIn => format!("{lead_in}, which peak above the rest; {EXPORT_AFRESH}"),
        Trim::SoundAfterEnd => {
            format!("{length_s:.2} s of sound lie beyond the end that the file states; {EXPORT_AFRESH}")
        }
    }
}

/// With no `spare_channels`, the sound is in the channels that were measured.
fn needs_render(sound: Unrendered, spare_channels: &[usize]) -> String {
    let spare = format!("the sound in {} is", channels_in_words(spare_channels));
    let cause = match (sound, spare_channels.is_empty()) {
        (Unrendered::Gains, _) => "its ADM gives a channel a gain, which only a renderer applies".into(),
        (Unrendered::Ambisonics, true) => "ambisonics has no loudspeaker weights".into(),
        (Unrendered::Objects, true) => "ADM objects need a renderer".into(),
        (Unrendered::Ambisonics, false) => format!("{spare} ambisonics, which has no loudspeaker weights"),
        (Unrendered::Objects, false) => format!("{spare} ADM objects, which need a renderer"),
    };
    format!("{cause}; measure a loudspeaker render")
}

fn unmeasured_sound(measured: &[usize], sounding: &[usize], alternative: &Alternative) -> String {
    let left_out = format!(
        "only {} of the file went into the figures, and there is sound in {}",
        channels_in_words(measured),
        channels_in_words(sounding)
    );
    let Alternative::Tracks(tracks) = alternative else { return left_out };
    let outlines = Vec::from_iter(tracks.iter().enumerate().map(track_outline)).join("; ");
    format!("{left_out}: it has {} audio tracks ({outlines})", tracks.len())
}

/// Describes a track as `2: stereo, "Commentary"`.
fn track_outline((index, track): (usize, &TrackOutline)) -> String {
    let channels = match track.channel_count {
        None => "not decoded".into(),
        Some(1) => "mono".into(),
        Some(2) => "stereo".into(),
        Some(count) => format!("{count} channels"),
    };
    let title = track.title.as_ref().map_or(String::new(), |title| format!(", \"{title}\""));
    format!("{}: {channels}{title}", index + 1)
}

fn missing_figure(cause: MissingFigure) -> String {
    match cause {
        MissingFigure::DialogueNotMeasured => "dialogue was not measured".into(),
        MissingFigure::NoDialogue => "no dialogue was found".into(),
        MissingFigure::NoPause => {
            "there is no room tone to measure, since no pause is long and quiet enough; \
             leave a second of the room, with no voice or music, at each end"
                .into()
        }
        MissingFigure::SilentPauses => {
            "there is no room tone to measure, since the pauses are gated or silent; \
             turn the gate off, or fill the pauses and the ends with a recording of the room"
                .into()
        }
        MissingFigure::NoVoice => {
            "nothing stands 10 dB above the noise floor, so room tone cannot be told from the voice".into()
        }
        MissingFigure::NotStated(quantity) => {
            format!("its {} is not known; check a file that states it", quantity.description().label)
        }
        MissingFigure::TooShort => "too short for a short-term value, which needs 3 s".into(),
        MissingFigure::NotThroughout(quantity) => format!(
            "{} was not measured throughout; play it all with this spec chosen",
            quantity.description().label
        ),
        MissingFigure::OfTrack(quantity) => format!("its {} is not known", quantity.description().label),
    }
}
