//! The voices and the music that programmes are built from.

use crate::shell;
use anyhow::Result;
use loudline_rig::signal::{self, Audio};
use std::ops::Range;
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
    pub name: &'static str,
    /// Each runs from its first sound to its last.
    pub utterances: Vec<Vec<f32>>,
}

pub struct Parts {
    pub voices: Vec<Voice>,
    /// Stereo, with no speech in it.
    pub music: Vec<(&'static str, Audio)>,
}

/// What the detector's settings were chosen on.
pub fn for_tuning() -> Result<Parts> {
    let pair = recording("formats/afsp_M1F1-int16-AFsp.wav")?;
    Ok(Parts {
        voices: vec![
            Voice { name: "Real, 8 kHz pair", utterances: [0, 1, 0, 1].map(|n| trimmed(&pair[n])).into() },
            synthetic("eSpeak en-us", "en-us", ENGLISH)?,
            synthetic("eSpeak en-gb+f3", "en-gb+f3", ENGLISH)?,
        ],
        music: vec![
            ("Orchestra, first minute", excerpt("real/music_sugar_plum_fairy.ogg", 2..60)?),
            ("Tabla", stereo(recording("formats/spfk_tabla.wav")?)),
            ("Drum loop", stereo(recording("formats/wavefile_24bit-16kHz-bext-mono.wav")?)),
        ],
    })
}

pub fn held_out() -> Result<Parts> {
    let reading = recording("real/speech_198-209-0000.ogg")?;
    Ok(Parts {
        voices: vec![
            Voice { name: "Real, LibriSpeech", utterances: vec![trimmed(&reading[0]); 2] },
            synthetic("eSpeak de+m3", "de+m3", GERMAN)?,
            synthetic("eSpeak fr+f2", "fr+f2", FRENCH)?,
        ],
        music: vec![
            ("Orchestra, second minute", excerpt("real/music_sugar_plum_fairy.ogg", 60..112)?),
            ("Trumpet", stereo(recording("real/music_solo_trumpet.ogg")?)),
            ("Birdsong", stereo(recording("real/nature_robin.ogg")?)),
        ],
    })
}

pub fn song() -> Result<Audio> {
    excerpt("real/song_lets_go_fishin.ogg", 0..120)
}

fn recording(name: &str) -> Result<Audio> {
    let (audio, rate_hz) = crate::build::release()?.decode(&shell::corpus(name)?)?;
    Ok(signal::resampled(&audio, rate_hz, RATE_HZ))
}

fn excerpt(name: &str, seconds: Range<usize>) -> Result<Audio> {
    let frames = seconds.start * RATE_HZ as usize..seconds.end * RATE_HZ as usize;
    Ok(stereo(signal::part(&recording(name)?, frames)))
}

fn stereo(mut audio: Audio) -> Audio {
    if audio.len() == 1 { signal::stereo(audio.remove(0)) } else { audio }
}

fn synthetic(name: &'static str, voice: &str, sentences: [&str; 3]) -> Result<Voice> {
    let file = tempfile::NamedTempFile::new()?;
    let speak = |sentence| {
        shell::output(Command::new("espeak-ng").args(["-v", voice, sentence, "-w"]).arg(file.path()))?;
        let (audio, rate_hz) = crate::build::release()?.decode(file.path())?;
        Ok(trimmed(&signal::resampled(&audio, rate_hz, RATE_HZ)[0]))
    };
    Ok(Voice { name, utterances: sentences.into_iter().map(speak).collect::<Result<_>>()? })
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
