//! Files from other encoders, and what people do to them, against ffmpeg's decode and the reference meter.

use crate::{Folder, holding};
use loudline_rig::reference::{self, Loudness};
use loudline_rig::signal::{self, Audio};
use serde_json::Value;

const SECONDS: f64 = 2.5;
/// Decoders differ by up to a frame at each end, which moves the gating blocks.
const TOLERANCE_LU: f64 = 0.15;
const TOLERANCE_DB: f64 = 0.1;

struct Mix {
    /// In ffmpeg's words and order.
    name: &'static str,
    weights: &'static [f64],
    /// A command line for each file. One that begins with no program's name is ffmpeg's.
    recipes: &'static str,
}

/// Each decoder fills AAC's substituted noise (`-aac_pns`) with random numbers of its own, and
/// AC-3's empty bands too, so a recipe that would have much of either avoids it.
const MIXES: [Mix; 6] = [
    Mix {
        name: "stereo",
        weights: &[1.0, 1.0],
        recipes: "a.wav, -c:a pcm_s24le -rf64 always a.wav, -c:a adpcm_ms a.wav, -c:a pcm_f32le a.w64, a.aiff, a.caf, \
                  -c:a alac a.caf, a.flac, a.mp3, -write_xing 0 a.mp3, a.mp2, a.aac, a.m4a, -c:a alac a.m4a, \
                  -movflags frag_keyframe+empty_moov a.mp4, -c:a libopus a.mp4, -c:a pcm_s24be a.mov, a.ogg, \
                  -c:a flac a.oga, a.opus, a.webm, -c:a aac a.mka, -c:a libmp3lame a.mka, -c:a pcm_s16le a.mka, \
                  a.ac3, a.wv, a.tta, a.au, a.flv, a.nut, a.wma, a.ts, a.avi, flac -f --silent -8 in.wav -o a.flac, \
                  flac -f --silent --ogg in.wav -o a.oga, lame --quiet -V2 in.wav a.mp3, \
                  lame --quiet -p -b 128 in.wav a.mp3, lame --quiet -t --resample 22.05 in.wav a.mp3",
    },
    Mix {
        name: "mono",
        weights: &[1.0],
        recipes: "a.mp3, a.m4a, a.opus, -c:a adpcm_ima_qt a.mov, -f mxf_opatom a.mxf, lame --quiet -V5 in.wav a.mp3",
    },
    Mix { name: "2.1", weights: &[1.0, 1.0, 0.0], recipes: "a.wav, a.flac, a.caf, -c:a flac a.mka" },
    Mix {
        name: "quad(side)",
        weights: &[1.0, 1.0, 1.41, 1.41],
        recipes: "a.wav, a.flac, -aac_pns 0 a.m4a, -aac_pns 0 a.aac, -b:a 640k a.ac3",
    },
    Mix {
        name: "5.1",
        weights: &[1.0, 1.0, 1.0, 0.0, 1.41, 1.41],
        recipes: "a.aiff, a.flac, a.m4a, -c:a alac a.m4a, -c:a alac a.caf, -c:a pcm_s24le a.mov, a.ogg, a.opus, \
                  -c:a eac3 a.mp4, -c:a ac3 -b:a 640k a.ts, flac -f --silent in.wav -o a.flac",
    },
    Mix {
        name: "7.1",
        weights: &[1.0, 1.0, 1.0, 0.0, 1.0, 1.0, 1.41, 1.41],
        recipes: "a.wav, a.flac, a.opus, a.wv",
    },
];

/// Each channel has its own music and level, so that a wrong order shows.
fn source(seed: u64, mix: &Mix, gain_db: f64) -> Folder {
    let channel = |n: usize| {
        let music = signal::programme(seed + n as u64, 48_000, SECONDS);
        let level = signal::amplitude(gain_db - [6.0, 9.0, 3.0, 1.0, 0.0, 12.0, 4.0, 7.0][n]);
        signal::faded(signal::low_passed(&signal::scaled(&music, level)[0], 0.4), 4800)
    };
    let folder = holding(&(0..mix.weights.len()).map(channel).collect());
    folder.ffmpeg(&format!("-af channelmap=channel_layout={} -c:a pcm_s24le named.wav", mix.name));
    folder.write("in.wav", folder.read("named.wav"));
    folder
}

fn encoded(folder: &Folder, recipe: &str) -> Vec<u8> {
    if recipe.starts_with("flac ") || recipe.starts_with("lame ") {
        folder.tool(recipe);
    } else {
        folder.ffmpeg(recipe);
    }
    folder.read(recipe.rsplit(' ').next().unwrap())
}

struct Truth {
    rate_hz: u32,
    audio: Audio,
}

fn decoded(folder: &Folder, name: &str, mix: &Mix, recipe: &str) -> Truth {
    let option = if recipe.contains("ac3") { "-drc_scale 0" } else { "" };
    let au =
        folder.tool(&format!("ffmpeg -v error {option} -i {name} -map_metadata -1 -c:a pcm_f32be -f au -"));
    let words = au.as_chunks::<4>().0;
    let samples = &words[u32::from_be_bytes(words[1]) as usize / 4..];
    let channel =
        |n: usize| samples[n..].iter().step_by(mix.weights.len()).map(|&x| f32::from_be_bytes(x)).collect();
    Truth { rate_hz: u32::from_be_bytes(words[4]), audio: (0..mix.weights.len()).map(channel).collect() }
}

impl Truth {
    fn followed_by(&self, next: &Self) -> Self {
        let audio = self.audio.iter().zip(&next.audio).map(|(a, b)| [&a[..], b].concat()).collect();
        Self { rate_hz: self.rate_hz, audio }
    }

    fn fault_in(&self, report: &Value, mix: &Mix) -> Option<String> {
        let lufs = Loudness::weighted(&self.audio, self.rate_hz, mix.weights).integrated_lufs();
        let dbtp = self.audio.iter().map(|channel| peak_dbtp(channel)).fold(f64::MIN, f64::max);
        let is_near = |field: &str, truth: f64, by: f64| {
            report[field].as_f64().is_some_and(|x| (x - truth).abs() <= by)
        };
        let agrees =
            is_near("integrated_lufs", lufs, TOLERANCE_LU) && is_near("true_peak_dbtp", dbtp, TOLERANCE_DB);
        let read =
            ["integrated_lufs", "true_peak_dbtp", "frames", "warnings", "error"].map(|field| &report[field]);
        let frames = self.audio[0].len();
        (!agrees || !passes(report))
            .then(|| format!("{lufs:.2} LUFS, {dbtp:.2} dBTP, {frames} frames; read {read:?}"))
    }
}

/// The reference is slow, so it gets only the stretches whose samples come near the highest.
fn peak_dbtp(samples: &[f32]) -> f64 {
    const STRETCH: usize = 4096;
    let highest = |samples: &[f32]| samples.iter().fold(0.0, |peak, x| x.abs().max(peak));
    let threshold = 0.9 * highest(samples);
    let padded = [&[0.0; STRETCH][..], samples, &[0.0; 2 * STRETCH]].concat();
    let around = padded.windows(2 * STRETCH).skip(STRETCH / 2).step_by(STRETCH);
    let near = around.filter(|around| highest(&around[STRETCH / 2..][..STRETCH]) >= threshold);
    near.map(|around| reference::true_peak_dbtp(&signal::faded(around.to_vec(), STRETCH / 4)))
        .fold(f64::MIN, f64::max)
}

fn passes(report: &Value) -> bool {
    report["verdict"]["result"] == "pass"
}

/// An ID3v2 tag before it, or an ID3v1 tag and padding after it.
fn tagged(bytes: &[u8], name: &str) -> Vec<u8> {
    let takes_a_header = [".mp3", ".mp2", ".aac", ".flac"].iter().any(|ending| name.ends_with(ending));
    let header = [&b"ID3\x03\0\0\0\0\x01\0"[..], &[0; 128]].concat();
    [if takes_a_header { &header[..] } else { &[] }, bytes, b"TAG", &[b' '; 125]].concat()
}

fn faults_of(seed: u64, mix: &Mix, recipe: &str, [folder, louder]: &[Folder; 2]) -> Vec<String> {
    let name = recipe.rsplit(' ').next().unwrap();
    let (bytes, other) = (encoded(folder, recipe), encoded(louder, recipe));
    let truth = decoded(folder, name, mix, recipe);
    let mut faults = Vec::new();
    let mut expect = |how: &str, report: &Value, truth: &Truth| {
        faults.extend(
            truth.fault_in(report, mix).map(|fault| format!("{} {recipe}, {how}: {fault}", mix.name)),
        );
    };
    let plain = folder.judged(name);
    expect("as it is", &plain, &truth);
    expect("piped", &folder.pipe(["--json", "--spec", "any.toml", "-"], &bytes).only(), &truth);

    // Only our own readers are asked to know a tag where the format has no place for one.
    let with_tags = folder.write("tagged", tagged(&bytes, name)).judged("tagged");
    if plain["decoder"] == "loudline" || passes(&with_tags) {
        expect("tagged", &with_tags, &truth);
    }
    // ffmpeg's cut of this loses the programme config, without which nothing can decode it.
    let loses_its_config = name.ends_with(".aac") && mix.weights.len() > 2;

    if !loses_its_config {
        let muxer = if name.ends_with(".mxf") { "-f mxf_opatom" } else { "" };
        folder.tool(&format!("ffmpeg -y -v error -ss 0.6 -i {name} -t 1.5 -c copy {muxer} cut-{name}"));
        let cut = folder.judged(&format!("cut-{name}"));
        expect("cut by stream copy", &cut, &decoded(folder, &format!("cut-{name}"), mix, recipe));
    }
    let joined = folder.write("joined", [&bytes[..], &other].concat()).judged("joined");
    if passes(&joined) {
        expect("joined", &joined, &truth.followed_by(&decoded(louder, name, mix, recipe)));
    }
    let mut random = fastrand::Rng::with_seed(seed);
    let at = random.usize(bytes.len() / 2..bytes.len() * 3 / 4);
    let holed = [&bytes[..at], &bytes[at + random.usize(1500..3000)..]].concat();
    let mut overwritten = bytes.clone();
    overwritten[at..at + 1500].fill(0x55);
    for (how, damaged) in
        [("with a hole", holed), ("overwritten", overwritten), ("cut short", bytes[..at].to_vec())]
    {
        // Some damage leaves a valid file of other audio.
        let report = folder.write(name, damaged).judged(name);
        if passes(&report) {
            expect(how, &report, &decoded(folder, name, mix, recipe));
        }
    }
    faults
}

#[test]
#[ignore = "needs ffmpeg, flac and lame"]
fn every_file_agrees_with_ffmpeg_and_only_an_odd_one_is_withheld() {
    let seed = std::env::var("LOUDLINE_SEED").map_or(1770, |seed| seed.parse().unwrap());
    let of_mix = |mix: &Mix| {
        let sources = [source(seed, mix, -4.0), source(seed + 100, mix, 3.0)];
        let recipes = (seed..).zip(mix.recipes.split(", "));
        recipes.flat_map(|(seed, recipe)| faults_of(seed, mix, recipe, &sources)).collect::<Vec<_>>()
    };
    let faults: Vec<String> = std::thread::scope(|scope| {
        let threads = MIXES.each_ref().map(|mix| scope.spawn(move || of_mix(mix)));
        threads.into_iter().flat_map(|thread| thread.join().unwrap()).collect()
    });
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
