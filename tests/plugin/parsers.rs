//! Seeded damage to each format that we parse.

use loudline_meter::internal::try_every_parser;
use loudline_rig::{signal, wav};
use serde_json::Value;

fn survives(bytes: &[u8]) -> bool {
    std::panic::catch_unwind(|| try_every_parser(bytes)).is_ok()
}

#[test]
fn damaged_headers_specs_and_state_never_panic() {
    let (audio, state) = (
        signal::tone(&[(-23.0, 0.001)]),
        serde_json::from_str::<Value>(include_str!("../samples/state-v1.json")).unwrap(),
    );
    let newest = serde_json::from_str::<Value>(include_str!("../samples/state-v5.json")).unwrap();
    let mut samples = vec![
        wav::integer_file(&audio, 48_000, 24),
        wav::riff(&[wav::chunk(b"fmt ", &wav::extensible(2, 48_000, 3)), wav::chunk(b"bext", &[2; 430]), wav::chunk(b"data", &wav::floats(&audio))]),
        b"FORM\0\0\0\x36AIFFCOMM\0\0\0\x12\0\x01\0\0\0\x04\0\x10\x40\x0e\xbb\x80\0\0\0\0\0\0SSND\0\0\0\x10\0\0\0\0\0\0\0\0abcdefgh".to_vec(),
        b"caff\0\x01\0\0desc\0\0\0\0\0\0\0\x20\x40\xe7\x70\0\0\0\0\0lpcm\0\0\0\0\0\0\0\x02\0\0\0\x01\0\0\0\x01\0\0\0\x10data\0\0\0\0\0\0\0\x08\0\0\0\0abcd".to_vec(),
        include_bytes!("../samples/spec-v1.toml").to_vec(),
        state["fields"]["settings"].as_str().unwrap().into(),
        state["fields"]["measurement"].as_str().unwrap().into(),
    ];
    samples
        .extend(newest["fields"].as_object().unwrap().values().map(|field| field.as_str().unwrap().into()));
    damage_each(&samples, 500);
}

/// Each container that we read, and the formats whose stated sizes we check.
const RECIPES: &str = "-c:a adpcm_ms a.wav, -rf64 always a.wav, -ar 32000 -c:a mp2 a.wav, a.w64, -ac 6 a.aiff, -c:a alac a.caf, a.flac, a.mp3, a.aac, \
    a.m4a, -c:a alac a.m4a, -c:a libopus a.mp4, -movflags frag_keyframe+empty_moov -frag_duration 30000 a.mp4, \
    -ac 6 -c:a pcm_s16le -timecode 01:00:00:00 a.mov, a.ogg, a.opus, -c:a flac a.oga, a.webm, -c:a aac a.mka, -live 1 -c:a flac a.mka, \
    -c:a aac a.flv, a.wma, a.avi";

#[test]
#[ignore = "needs ffmpeg"]
fn damage_anywhere_in_any_container_never_panics() {
    let folder = tempfile::tempdir().unwrap();
    let encoded = |recipe: &str| {
        let mut ffmpeg = std::process::Command::new("ffmpeg");
        ffmpeg
            .args("-y -v error -f lavfi -i sine=r=8000:d=0.15 -bitexact".split(' '))
            .args(recipe.split(' '));
        assert!(ffmpeg.current_dir(&folder).status().unwrap().success(), "{recipe}");
        std::fs::read(folder.path().join(recipe.rsplit(' ').next().unwrap())).unwrap()
    };
    damage_each(&RECIPES.split(", ").map(encoded).collect::<Vec<_>>(), 600);
}

/// `LOUDLINE_ROUNDS` asks for another number of rounds.
fn damage_each(samples: &[Vec<u8>], rounds: usize) {
    let rounds = std::env::var("LOUDLINE_ROUNDS").map_or(rounds, |rounds| rounds.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(1770);
    for sample in samples.iter().cycle().take(rounds * samples.len()) {
        let mut bytes = sample.clone();
        for _ in 0..random.usize(1..4) {
            // Headers lie at either end, so those get as much of the damage as all the rest.
            let near_an_end = random.usize(..bytes.len().min(800));
            let place =
                [near_an_end, bytes.len() - 1 - near_an_end, random.usize(..bytes.len())][random.usize(..3)];
            bytes[place] = [0, 0xff, b'9', b'-', random.u8(..)][random.usize(..5)];
        }
        bytes.truncate(random.usize(..bytes.len() * 8));
        assert!(survives(&bytes), "{}", bytes.escape_ascii());
    }
}
