//! The two proofs of a copy, each shown a copy that has one fault.

use super::kept_formats::noise_from;
use super::*;
use loudline_media::copy::{Change, CopyError, Original, STEP_DB};
use loudline_media::{Ffmpeg, TrackChannel};
use proptest::prelude::*;
use std::ops::Range;

const TAGS: [&str; 3] = ["-metadata title=One", "-metadata artist=Two", "-metadata album=Three"];

/// Each has what ffmpeg makes it with, and whether it is corrected by whole steps.
const FORMATS: [(&str, bool); 12] = [
    ("-c:a pcm_s24le a.wav", false),
    ("-c:a pcm_s16le a.mov", false),
    ("a.flac", false),
    ("-c:a alac a.m4a", false),
    ("a.mp3", true),
    ("a.mp3", false),
    ("a.m4a", true),
    ("a.m4a", false),
    ("a.opus", false),
    ("a.ogg", false),
    ("-c:a libvorbis a.mka", false),
    ("-c:a ac3 a.mka", false),
];

/// An original, and a copy of it that is in `copy`.
struct Corrected {
    folder: Folder,
    original: Original,
    changes: [Change; 1],
}

impl Corrected {
    fn new(audio: &Audio, tags: &[&str], (arguments, by_steps): (&str, bool)) -> Self {
        let folder = holding(audio);
        let (options, name) = arguments.rsplit_once(' ').unwrap_or(("", arguments));
        let path = folder.path(folder.ffmpeg(&format!("{options} -bitexact {} {name}", tags.join(" "))));
        let channels = Vec::from_iter((0..2).map(|channel| TrackChannel { track: 0, channel }));
        let changes = [Change {
            channels,
            gain_db: -2.0 * STEP_DB,
            steps: by_steps.then_some(-2),
            ..Change::default()
        }];
        let original = Original::open(&path, &Ffmpeg::default()).unwrap();
        original
            .copy(&changes, 1, &folder.path(""), &|_| Ok(()))
            .unwrap()
            .put_at_new(&folder.path("copy"))
            .unwrap();
        Self { folder, original, changes }
    }

    fn copy(&self) -> Vec<u8> {
        self.folder.read("copy")
    }

    /// Returns why these bytes are refused as the copy.
    fn refusal_of(&self, copy: &[u8]) -> Option<String> {
        match self.original.prove(&self.folder.write("tried", copy).path("tried"), &self.changes, &|_| Ok(()))
        {
            Ok(()) => None,
            Err(CopyError::Input(cause)) => Some(cause.to_string()),
            Err(other) => panic!("{other:?}"),
        }
    }
}

fn each_channel(audio: &Audio, change: impl Fn(&mut Vec<f32>)) -> Audio {
    let mut audio = audio.clone();
    audio.iter_mut().for_each(change);
    audio
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2, max_shrink_iters: 0, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    #[ignore = "needs ffmpeg"]
    fn the_proofs_catch_a_swap_a_shift_a_lost_end_and_a_lost_tag(
        seed in 0..1000_u64,
        band in 0.005..0.4_f64,
        is_late: bool,
        lost_frames in 4800..12_000_usize,
        lost_tag in 0..TAGS.len(),
    ) {
        // The noise is cut off before it fades, since an encoder may leave out the foot of a fade.
        let audio = each_channel(&noise_from(seed, 2.0, band, -20.0), |samples| samples.truncate(72_000));
        let end = audio[0].len() - lost_frames;
        let faults = [
            ("a swap", vec![audio[1].clone(), audio[0].clone()]),
            ("a shift", each_channel(&audio, |samples| if is_late { samples.rotate_right(48) } else { samples.rotate_left(48) })),
            ("a cut end", each_channel(&audio, |samples| samples.truncate(end))),
            ("a silent end", each_channel(&audio, |samples| samples[end..].fill(0.0))),
        ];
        for format in FORMATS {
            let right = Corrected::new(&audio, &TAGS, format);
            prop_assert_eq!(right.refusal_of(&right.copy()), None, "{:?}", format);
            for (fault, audio) in &faults {
                let refusal = right.refusal_of(&Corrected::new(audio, &TAGS, format).copy());
                prop_assert!(refusal.as_ref().is_some_and(|text| text.contains("in the copy, ")), "{fault} in {format:?}: {refusal:?}");
            }
            let fewer = [&TAGS[..lost_tag], &TAGS[lost_tag + 1..]].concat();
            let refusal = right.refusal_of(&Corrected::new(&audio, &fewer, format).copy());
            prop_assert!(refusal.as_ref().is_some_and(|text| text.contains("would lose")), "a tag in {format:?}: {refusal:?}");
        }
    }
}

/// Adds the place of each box, with the places of those around it.
fn boxes(file: &[u8], within: Range<usize>, parents: &[usize], all: &mut Vec<(Range<usize>, Vec<usize>)>) {
    let mut start = within.start;
    while start + 8 <= within.end {
        let end = start + u32::from_be_bytes(*file[start..].first_chunk().unwrap()) as usize;
        all.push((start..end, parents.to_vec()));
        let first_child = match &file[start + 4..start + 8] {
            b"moov" | b"trak" | b"edts" | b"tref" | b"mdia" | b"minf" | b"dinf" | b"stbl" | b"udta"
            | b"ilst" => start + 8,
            b"meta" => start + 12,
            _ => end,
        };
        boxes(file, first_child..end, &[parents, &[start]].concat(), all);
        start = end;
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn the_proofs_catch_any_one_box_removed() {
    let movie = "-f lavfi -i testsrc=d=1:s=32x32:r=25 -c:v mpeg4 -timecode 10:00:00:00";
    for (arguments, by_steps) in [("a.mp4", false), ("a.mp4", true), ("-c:a pcm_s24le a.mov", false)] {
        let right = Corrected::new(
            &noise_from(1, 1.0, 0.3, -20.0),
            &TAGS,
            (&format!("{movie} {arguments}"), by_steps),
        );
        let (copy, mut all) = (right.copy(), Vec::new());
        boxes(&copy, 0..copy.len(), &[], &mut all);
        assert!(right.refusal_of(&copy).is_none() && all.len() > 50, "{}", all.len());
        for (place, parents) in all {
            let mut without = [&copy[..place.start], &copy[place.end..]].concat();
            for start in parents {
                let size = without[start..].first_chunk_mut().unwrap();
                *size = (u32::from_be_bytes(*size) - place.len() as u32).to_be_bytes();
            }
            assert!(
                right.refusal_of(&without).is_some(),
                "{} in {arguments}",
                copy[place.start + 4..][..4].escape_ascii()
            );
        }
    }
}

#[test]
#[ignore = "needs ffmpeg"]
fn the_proofs_catch_any_wrong_byte_in_a_header_but_those_that_describe_the_new_packets() {
    // Each has a mark that ends its header, and the bytes before that which are free: FLAC's frame sizes and MD5.
    for (format, last_mark, free_bytes) in
        [(FORMATS[0], &b"data"[..], 0), (FORMATS[2], b"Three", 22), (FORMATS[5], b"Three", 0)]
    {
        let right = Corrected::new(&noise_from(1, 0.5, 0.3, -20.0), &TAGS, format);
        let copy = right.copy();
        let end = copy.windows(last_mark.len()).position(|window| window == last_mark).unwrap();
        let is_missed = |&at: &usize| {
            let mut wrong = copy.clone();
            wrong[at] ^= 1;
            right.refusal_of(&wrong).is_none()
        };
        assert!((0..end).filter(is_missed).count() <= free_bytes, "{format:?}");
    }
}
