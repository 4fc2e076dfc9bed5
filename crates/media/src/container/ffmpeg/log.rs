//! What ffmpeg's messages mean for a measurement. It ends with success after most kinds of damage.

use crate::FileError;
use loudline_analysis::findings::{Detail, Findings, Join};

/// A line such as `[ac3 @ 0x55d0] [error] frame CRC mismatch`.
struct Message<'a> {
    /// The demuxer or decoder that the line comes from, if it names one.
    speaker: Option<&'a str>,
    is_error: bool,
    text: &'a str,
}

fn parse(line: &str) -> Option<Message<'_>> {
    let (is_error, (before, text)) = ["[error] ", "[fatal] ", "[panic] ", "[warning] "]
        .into_iter()
        .find_map(|level| Some((level != "[warning] ", line.split_once(level)?)))?;
    let speaker = before.rsplit_once(" @ ").and_then(|(name, _)| name.rsplit('[').next());
    Some(Message { speaker, is_error, text: text.trim() })
}

pub fn first_error(log: &str) -> &str {
    log.lines()
        .filter_map(parse)
        .find(|message| message.is_error)
        .map_or("it gave no cause", |message| message.text)
}

/// Turns ffmpeg's log into findings or an error. `bystanders` are the codecs of the other streams, which ffmpeg
/// tries out as it opens a file.
pub fn judge(
    log: &str,
    stream_index: u64,
    bystanders: &[String],
    findings: &mut Findings,
) -> Result<(), FileError> {
    for Message { speaker, is_error, text } in log.lines().filter_map(parse) {
        if speaker.is_some_and(|speaker| speaker == "NULL" || bystanders.iter().any(|codec| codec == speaker))
        {
            continue;
        }
        if text.contains("on the fly") {
            return Err(FileError::format_changes());
        }
        if text.contains("New audio stream") {
            findings.add(Detail::JoinedAudio { join: Join::LateTrack });
        }
        let is_of_another =
            text.contains("(stream = ") && !text.contains(&format!("(stream = {stream_index},"));
        if is_error || (text.to_lowercase().contains("corrupt") && !is_of_another) {
            return Err(FileError::damaged(format!("ffmpeg says \"{text}\"")));
        }
    }
    Ok(())
}
