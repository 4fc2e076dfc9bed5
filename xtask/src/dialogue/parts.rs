//! The voices and the music that programmes are built from.

use crate::shell;
use anyhow::{Context, Result, ensure};
use loudline_rig::signal::{self, Audio};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Every part is held at this rate.
pub const RATE_HZ: u32 = 48_000;

const ENGLISH: [&str; 3] = [
    "The ferry was late again, so we walked along the harbour wall and counted the boats.",
    "Nobody had told her that the meeting was moved to Thursday. She came anyway, and waited.",
    "Put the blue box on the top shelf, next to the spare cables, and lock the door behind you.",
];
const GERMAN: [&str; 3] = [
    "Der Zug kam heute viel zu spät, also gingen wir zu Fuß durch die ganze Stadt.",
    "Niemand wusste, wo der Schlüssel lag. Am Ende fand ihn die Nachbarin im Garten.",
    "Stell bitte die Kiste in den Keller, und mach danach das Licht wieder aus.",
];
const FRENCH: [&str; 3] = [
    "Le marché ferme à midi, alors nous sommes partis très tôt ce matin.",
    "Personne ne savait où était la clé. Finalement, la voisine l'a trouvée dans le jardin.",
    "Pose le carton sur la table, et n'oublie pas de fermer la fenêtre en partant.",
];

pub struct Voice {
    pub name: String,
    /// Each runs from its first sound to its last.
    pub utterances: Vec<Vec<f32>>,
}

pub struct Parts {
    pub voices: Vec<Voice>,
    /// Stereo, with no speech in it.
    pub music: Vec<(String, Audio)>,
    /// These serve only as cues.
    pub songs: Vec<(String, Audio)>,
}

const SONG: &str = "real/song_lets_go_fishin.ogg";
const ORCHESTRA: &str = "real/music_sugar_plum_fairy.ogg";

/// Some of what the detector's settings were chosen on.
pub fn for_tuning() -> Result<Parts> {
    let pair = recording("formats/afsp_M1F1-int16-AFsp.wav")?;
    let reading = recording("real/speech_198-209-0000.ogg")?;
    Ok(Parts {
        voices: vec![
            Voice {
                name: "Real, 8 kHz pair".into(),
                utterances: [0, 1, 0, 1].map(|n| trimmed(&pair[n])).into(),
            },
            Voice { name: "Real, a woman".into(), utterances: vec![trimmed(&reading[0]); 2] },
            synthetic("en-us", ENGLISH)?,
            synthetic("en-gb+f3", ENGLISH)?,
        ],
        music: vec![
            ("Orchestra, first minute".into(), excerpt(ORCHESTRA, 2..60)?),
            ("Tabla".into(), stereo(recording("formats/spfk_tabla.wav")?)),
            ("Drum loop".into(), stereo(recording("formats/wavefile_24bit-16kHz-bext-mono.wav")?)),
        ],
        songs: vec![("Song, first minute".into(), excerpt(SONG, 0..60)?)],
    })
}

pub fn held_out() -> Result<Parts> {
    let reading = decoded(&of_dialogue("reading.ogg")?)?;
    let lines = reading[0].chunks(reading[0].len().div_ceil(3)).map(trimmed).collect();
    Ok(Parts {
        voices: vec![
            Voice { name: "Real, a man".into(), utterances: lines },
            synthetic("de+m3", GERMAN)?,
            synthetic("fr+f2", FRENCH)?,
        ],
        music: vec![
            ("Orchestra, second minute".into(), excerpt(ORCHESTRA, 60..112)?),
            ("Trumpet".into(), stereo(recording("real/music_solo_trumpet.ogg")?)),
            ("Birdsong".into(), stereo(recording("real/nature_robin.ogg")?)),
            ("Strings".into(), stereo(decoded(&of_dialogue("strings.ogg")?)?)),
        ],
        songs: vec![("Song, second minute".into(), excerpt(SONG, 60..120)?)],
    })
}

/// `folder` holds `voices`, with a folder of lines for each, `music`, and perhaps `songs`.
pub fn in_folder(folder: &Path) -> Result<Parts> {
    let name = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let mut parts = Parts { voices: Vec::new(), music: Vec::new(), songs: Vec::new() };
    for voice in shell::files(&folder.join("voices"), "")? {
        let mut utterances = Vec::new();
        for line in shell::files(&voice, "")? {
            utterances.push(trimmed(&decoded(&line)?[0]));
        }
        parts.voices.push(Voice { name: name(&voice), utterances });
    }
    for (pieces, folder) in
        [(&mut parts.music, folder.join("music")), (&mut parts.songs, folder.join("songs"))]
    {
        for piece in if folder.exists() { shell::files(&folder, "")? } else { Vec::new() } {
            pieces.push((name(&piece), stereo(decoded(&piece)?)));
        }
    }
    ensure!(!parts.voices.is_empty() && !parts.music.is_empty(), "it needs a voice and a piece of music");
    Ok(parts)
}

/// A file of the folder that `LOUDLINE_DIALOGUE` names.
pub fn of_dialogue(name: &str) -> Result<PathBuf> {
    Ok(Path::new(&std::env::var_os("LOUDLINE_DIALOGUE").context("LOUDLINE_DIALOGUE is not set")?).join(name))
}

pub fn decoded(path: &Path) -> Result<Audio> {
    let (audio, rate_hz) = crate::build::release()?.decode(path)?;
    Ok(signal::resampled(&audio, rate_hz, RATE_HZ))
}

fn recording(name: &str) -> Result<Audio> {
    decoded(&shell::corpus(name)?)
}

fn excerpt(name: &str, seconds: Range<usize>) -> Result<Audio> {
    let frames = seconds.start * RATE_HZ as usize..seconds.end * RATE_HZ as usize;
    Ok(stereo(signal::part(&recording(name)?, frames)))
}

fn stereo(mut audio: Audio) -> Audio {
    if audio.len() == 1 { signal::stereo(audio.remove(0)) } else { audio }
}

fn synthetic(voice: &str, sentences: [&str; 3]) -> Result<Voice> {
    let file = tempfile::NamedTempFile::new()?;
    let speak = |sentence| {
        shell::output(Command::new("espeak-ng").args(["-v", voice, sentence, "-w"]).arg(file.path()))?;
        Ok(trimmed(&decoded(file.path())?[0]))
    };
    let utterances = sentences.into_iter().map(speak).collect::<Result<_>>()?;
    Ok(Voice { name: format!("eSpeak {voice}"), utterances })
}

/// From the first 20 ms within 30 dB of the loudest to the last.
fn trimmed(samples: &[f32]) -> Vec<f32> {
    const STEP: usize = RATE_HZ as usize / 50;
    let energies: Vec<f32> =
        samples.chunks_exact(STEP).map(|part| part.iter().map(|x| x * x).sum()).collect();
    let least = energies.iter().copied().fold(0.0, f32::max) / 1e3;
    let first = energies.iter().position(|&energy| energy > least).unwrap_or(0);
    let last = energies.iter().rposition(|&energy| energy > least).unwrap_or(0);
    samples[first * STEP..(last + 1) * STEP].to_vec()
}
