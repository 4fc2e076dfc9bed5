//! A programme kept as one mono file a channel.

use super::inputs::Input;
use crate::audio_file::{AudioFile, Block, Header};
use crate::meter::{Channel, Layout};
use std::path::{Path, PathBuf};

/// Other DAWs' names for channels.
const ALIASES: [(&str, &str); 10] = [
    ("left", "L"),
    ("right", "R"),
    ("centre", "C"),
    ("center", "C"),
    ("lf", "LFE"),
    ("sw", "LFE"),
    ("lsr", "Lrs"),
    ("rsr", "Rrs"),
    ("lts", "Ltm"),
    ("rts", "Rtm"),
];

/// From `mix.L.wav`, `mix_L.wav`, `mix-L.wav` or `mix L.wav`: `mix.wav`, and the channel.
fn split_name(path: &Path) -> Option<(PathBuf, Channel)> {
    let stem = path.file_stem()?.to_string_lossy();
    let (name, suffix) = stem.rsplit_once(['.', '_', '-', ' '])?;
    let label = ALIASES
        .iter()
        .find(|(alias, _)| alias.eq_ignore_ascii_case(suffix))
        .map_or(suffix, |&(_, label)| label);
    let channel = Channel::from_label(label)
        .filter(|channel| !matches!(channel, Channel::Mono | Channel::DualMono | Channel::Other))?;
    Some((path.with_file_name(format!("{name}.{}", path.extension()?.to_string_lossy())), channel))
}

/// Each programme takes the place of its first file.
pub fn group(inputs: Vec<Input>) -> Vec<Input> {
    let mut grouped: Vec<Input> = Vec::new();
    for input in inputs {
        let Input::File(path) = &input else {
            grouped.push(input);
            continue;
        };
        let Some((name, channel)) = split_name(path) else {
            grouped.push(input);
            continue;
        };
        let part = (channel, path.clone());
        match grouped
            .iter_mut()
            .rfind(|earlier| matches!(earlier, Input::MultiMono { name: other, .. } if *other == name))
        {
            Some(Input::MultiMono { parts, .. }) => parts.push(part),
            _ => grouped.push(Input::MultiMono { name, parts: vec![part] }),
        }
    }
    grouped
}

pub struct MultiMono {
    /// Each file, with what has been read from it and not handed on.
    parts: Vec<(PathBuf, AudioFile, Vec<f32>)>,
    scratch: Block,
}

impl MultiMono {
    pub fn open(parts: &[(Channel, PathBuf)]) -> Result<(Header, Self), String> {
        let mut parts = parts.to_vec();
        parts.sort_by_key(|&(channel, _)| channel as usize);
        if let Some([(channel, first), (_, second)]) = parts.array_windows().find(|[a, b]| a.0 == b.0) {
            return Err(format!(
                "{} and {} are both channel {}",
                first.display(),
                second.display(),
                channel.label()
            ));
        }
        let layout = Layout::new(&parts.iter().map(|&(channel, _)| channel).collect::<Vec<_>>())
            .map_err(|error| error.to_string())?;
        let mut header = Header { channels: parts.len(), layout: Some(layout), ..Header::default() };
        let mut files = Vec::new();
        for (_, path) in parts {
            let file = AudioFile::open(&path).map_err(|error| format!("{}: {error}", path.display()))?;
            let Header { rate_hz, channels, account, .. } = &file.header;
            if *channels != 1 {
                return Err(format!(
                    "{} has {channels} channels, and each part must be mono",
                    path.display()
                ));
            }
            if !files.is_empty() && *rate_hz != header.rate_hz {
                return Err(format!(
                    "{} is at {rate_hz} Hz, and the parts before it at {} Hz",
                    path.display(),
                    header.rate_hz
                ));
            }
            header.rate_hz = *rate_hz;
            header.account.include_from(&format!("{}: ", path.display()), account);
            files.push((path, file, Vec::new()));
        }
        if !Layout::names().any(|name| name.parse() == Ok(layout)) {
            header
                .account
                .note(format!("the parts found make {layout}, which is no usual layout: is one missing?"));
        }
        Ok((header, Self { parts: files, scratch: Block::new() }))
    }

    pub fn read(&mut self, block: &mut Block) -> Result<bool, String> {
        for (path, file, ahead) in &mut self.parts {
            while ahead.is_empty()
                && file.read(&mut self.scratch).map_err(|error| format!("{}: {error}", path.display()))?
            {
                ahead.extend(&self.scratch[0]);
            }
        }
        let ended = self.parts.iter().find(|(_, _, ahead)| ahead.is_empty());
        if let Some(((short, ..), (long, ..))) =
            ended.zip(self.parts.iter().find(|(_, _, ahead)| !ahead.is_empty()))
        {
            return Err(format!(
                "the parts differ in length: {} ends before {}",
                short.display(),
                long.display()
            ));
        }
        let frames = self.parts.iter().map(|(_, _, ahead)| ahead.len()).min().unwrap_or(0);
        *block = self.parts.iter_mut().map(|(_, _, ahead)| ahead.drain(..frames).collect()).collect();
        Ok(frames > 0)
    }
}
