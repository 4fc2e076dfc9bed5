//! A spec as TOML.

use super::spec::{AlbumRule, Fallback, Subject};
use super::spec_table::{ADVISED, LOSSY, Table, line_at};
use super::{Force, Limit, Normalisation, Spec};
use loudline_analysis::findings::{FindingKind, kind_named};
use loudline_analysis::quantity::{CONSTANT, LEVELS_LUFS, Quantity, SpecKeys};
use loudline_analysis::signal::Thresholds;
use std::io::Read;
use std::path::{Path, PathBuf};

/// Each version only adds keys, so one reader serves all.
const VERSIONS: [f64; 5] = [1.0, 2.0, 3.0, 4.0, 5.0];
const MAX_BYTES: u64 = 1 << 16;

pub(super) const SUBJECTS: [(&str, Subject); 5] = [
    ("programme", Subject::Programme),
    ("program", Subject::Programme),
    ("dialogue", Subject::Dialogue),
    ("dialog", Subject::Dialogue),
    ("either", Subject::Either),
];

const NORMALISATIONS: [(&str, Normalisation); 3] = [
    ("up-and-down", Normalisation::UpAndDown),
    ("down-only", Normalisation::DownOnly),
    ("up-to-peak", Normalisation::UpToPeak),
];

const ALBUM_RULES: [(&str, AlbumRule); 3] = [
    ("each-track", AlbumRule::EachTrack),
    ("whole", AlbumRule::Whole),
    ("loudest-track", AlbumRule::LoudestTrack),
];

/// Returns the spec in a file, and a text that gives the same spec with no other file. The error names the file.
pub fn load(path: &Path) -> Result<(Spec, String), String> {
    load_through(path, &mut Vec::new())
}

/// `chain` holds the files that extend this one.
fn load_through(path: &Path, chain: &mut Vec<PathBuf>) -> Result<(Spec, String), String> {
    let mut read = || {
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|e| e.to_string())?;
        let mut text = decode(&bytes)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let mut table = Table::parse(&text)?;
        let Some(parent) = table.words("extends")?.filter(|parent| Spec::built_in_text(parent).is_none())
        else {
            return Ok((parse(&text, &name)?, text));
        };
        let own_path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if chain.contains(&own_path) {
            return Err("extends leads back to this file, in a circle".to_owned());
        }
        let parent_path = path.with_file_name("").join(&parent);
        if !parent_path.is_file() {
            return Err(format!(
                "extends names {parent:?}, which is no built-in spec and no file beside this one"
            ));
        }
        chain.push(own_path);
        table.inherit(extended(&load_through(&parent_path, chain)?.1)?);
        text = table.to_text();
        Ok((read_table(&table, &name)?, text))
    };
    read().map_err(|cause: String| format!("{}: {cause}", path.display()))
}

/// Returns a text's keys with those of the built-in spec that it extends. Text that comes with a project must not
/// make us read files.
pub(super) fn extended(text: &str) -> Result<Table, String> {
    let mut table = Table::parse(text)?;
    if let Some(parent) = table.words("extends")? {
        let no_such =
            || format!("extends names {parent:?}, which is no built-in spec; only a file can extend a file");
        table.inherit(Table::parse(Spec::built_in_text(&parent).ok_or_else(no_such)?)?);
    }
    Ok(table)
}

pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err(format!("a spec file can have at most {MAX_BYTES} bytes"));
    }
    let (text, _, has_faults) = encoding_rs::UTF_8.decode(bytes);
    let fault = text.find(char::REPLACEMENT_CHARACTER).filter(|_| has_faults);
    match fault {
        Some(at) => Err(format!("line {}: not UTF-8; save the file as UTF-8", line_at(text.as_bytes(), at))),
        None => Ok(text.into_owned()),
    }
}

pub fn parse(text: &str, default_name: &str) -> Result<Spec, String> {
    read_table(&extended(text)?, default_name)
}

pub(super) fn read_table(table: &Table, default_name: &str) -> Result<Spec, String> {
    if let Some(version) = table.number("version", 1.0..=1e6)?.filter(|version| !VERSIONS.contains(version)) {
        return Err(format!("the spec has version {version}, and this Loudline reads versions 1 to 5"));
    }
    let name = table.words("name")?.unwrap_or_else(|| default_name.to_owned());
    let min_dialogue_percent = table.number("min_dialogue_percent", 0.0..=100.0)?;
    let fallback_lufs = table.number("fallback_target_lufs", LEVELS_LUFS)?;
    let spec = Spec {
        title: table.words("title")?.unwrap_or_else(|| name.clone()),
        name,
        source: table.text("source")?.unwrap_or_default(),
        note: table.words("note")?,
        group: table.words("group")?,
        target_lufs: table.number("target_lufs", LEVELS_LUFS)?,
        loudest_track_lufs: table.number("loudest_track_lufs", LEVELS_LUFS)?,
        tolerance_lu: table.number("tolerance_lu", 0.0..=30.0)?,
        min_lufs: table.number("min_lufs", LEVELS_LUFS)?,
        max_lufs: table.number("max_lufs", LEVELS_LUFS)?,
        subject: table.choice("measure", &SUBJECTS)?.unwrap_or_default(),
        judges_short_sounds: false,
        fallback: min_dialogue_percent
            .zip(fallback_lufs)
            .map(|(min_dialogue_percent, target_lufs)| Fallback { min_dialogue_percent, target_lufs }),
        limits: all_limits(table)?,
        advice_above_lufs: table.number("advice_above_lufs", LEVELS_LUFS)?,
        normalisation: table.choice("normalisation", &NORMALISATIONS)?,
        album: table.choice("album", &ALBUM_RULES)?.unwrap_or_default(),
        fail_on: kinds(table, "fail_on")?,
        ignore: kinds(table, "ignore")?,
        thresholds: thresholds(table)?,
        uneven_speech_lu: table.number("uneven_speech_lu", 3.0..=60.0)?,
    };
    table.reject_unknown_keys()?;
    if min_dialogue_percent.is_some() != fallback_lufs.is_some() {
        return Err("min_dialogue_percent and fallback_target_lufs go together".to_owned());
    }
    contradiction(&spec, table).map_or(Ok(spec), Err)
}

fn thresholds(table: &Table) -> Result<Thresholds, String> {
    let mut thresholds = Thresholds::default();
    for (key, range, value) in thresholds.keyed() {
        *value = table.number(key, range)?.unwrap_or(*value);
    }
    Ok(thresholds)
}

fn kinds(table: &Table, key: &str) -> Result<Vec<FindingKind>, String> {
    let kind = |name: &str| kind_named(&name.replace([' ', '-'], "_"));
    Ok(table.names(key, "a kind of finding, such as \"dropout\",", kind)?.unwrap_or_default())
}

fn all_limits(table: &Table) -> Result<Vec<Limit>, String> {
    let mut advice = limits(table, ADVISED, Force::Advice)?;
    advice.extend(
        limits(table, LOSSY, Force::Advice)?
            .into_iter()
            .map(|limit| Limit { binds_lossy_files: true, ..limit }),
    );
    advice.sort_by_key(|limit| limit.quantity as usize);
    Ok([limits(table, "", Force::Binding)?, advice].concat())
}

/// Reads the limits whose keys begin with `prefix`.
fn limits(table: &Table, prefix: &str, force: Force) -> Result<Vec<Limit>, String> {
    let mut limits = Vec::new();
    for &quantity in Quantity::ALL {
        match quantity.description().spec_keys {
            SpecKeys::None => {}
            SpecKeys::Bounds(name, range) => {
                let min = table.number(&format!("{prefix}min_{name}"), range.clone())?;
                let max = table.number(&format!("{prefix}max_{name}"), range)?;
                if min.zip(max).is_some_and(|(min, max)| min > max) {
                    let [min, max] =
                        ["min", "max"].map(|side| table.called(&format!("{prefix}{side}_{name}")));
                    return Err(format!("{min} is above {max}"));
                }
                limits.extend(min.or(max).map(|_| Limit::between(quantity, force, min, max)));
            }
            SpecKeys::List(name) => {
                let allowed = table.counts(&format!("{prefix}{name}"))?;
                limits.extend(
                    allowed.map(|allowed| Limit { allowed, ..Limit::between(quantity, force, None, None) }),
                );
            }
            SpecKeys::Switch(name) => {
                if table.switch(&format!("{prefix}{name}"))? == Some(true) {
                    limits.push(Limit {
                        allowed_names: vec![CONSTANT.into()],
                        ..Limit::between(quantity, force, None, None)
                    });
                }
            }
            SpecKeys::Names(name) => {
                // ffmpeg's names have no spaces or hyphens, so "E-AC-3" is its "eac3".
                let codec = |name: &str| Some(name.replace([' ', '-'], "")).filter(|name| !name.is_empty());
                let names = table
                    .names(&format!("{prefix}{name}"), "a name", codec)?
                    .filter(|names| !names.is_empty());
                let unbounded = Limit::between(quantity, force, None, None);
                limits.extend(names.map(|allowed_names| Limit { allowed_names, ..unbounded }));
            }
        }
    }
    Ok(limits)
}

fn contradiction(spec: &Spec, table: &Table) -> Option<String> {
    let [target, tolerance, min, max] =
        ["target_lufs", "tolerance_lu", "min_lufs", "max_lufs"].map(|key| table.called(key));
    let has_bounds = spec.min_lufs.or(spec.max_lufs).is_some();
    let needs_target = spec.tolerance_lu.is_some()
        || spec.normalisation.is_some()
        || spec.fallback.is_some()
        || spec.loudest_track_lufs.is_some()
        || (spec.subject != Subject::Programme && !has_bounds);
    let rising: Vec<f64> = [spec.min_lufs, spec.target_lufs, spec.max_lufs].into_iter().flatten().collect();
    if needs_target && spec.target_lufs.is_none() {
        Some(format!("{tolerance}, measure, fallback_target_lufs and normalisation need a {target}"))
    } else if has_bounds && (spec.tolerance_lu.is_some() || spec.normalisation.is_some()) {
        Some(format!("{min} and {max} go with neither {tolerance} nor normalisation"))
    } else if !rising.is_sorted() {
        Some(format!("{min}, {target} and {max} must rise in that order"))
    } else if spec.fallback.is_some() && spec.subject != Subject::Dialogue {
        Some("min_dialogue_percent needs measure = \"dialogue\"".into())
    } else if spec.fail_on.iter().any(|kind| spec.ignore.contains(kind)) {
        Some("fail_on and ignore name the same kind".into())
    } else if spec.album != AlbumRule::EachTrack && spec.normalisation.is_none() {
        Some("album needs a normalisation".into())
    } else {
        let asks_nothing =
            !has_bounds && spec.target_lufs.is_none() && spec.limits.is_empty() && spec.fail_on.is_empty();
        asks_nothing.then(|| "the spec sets no target and no limit".into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::render::words::Words;

    #[test]
    fn every_built_in_spec_parses() {
        assert_eq!(Spec::built_in().len(), include_str!("specs.toml").matches("[[spec]]").count());
    }

    #[test]
    fn the_sample_of_version_1_opens_however_it_was_saved() {
        let sample = include_str!("../../tests/samples/spec-v1.toml");
        let spec = parse(sample, "").unwrap();
        assert_eq!(
            Words::COMMAND.limits(&spec),
            "−27.0 ± 1.5 LUFS on dialogue, −24.0 LUFS under 10 % dialogue, peak −2.0 dBTP, max S −15.0 LUFS, max M −10.0 LUFS, LRA 18.0 LU"
        );
        let windows = format!(
            "\u{feff}{}",
            sample
                .replace('\n', "\r\n")
                .replace("target_lufs", "Target_LUFS")
                .replace("\"dialogue\"", "\"Dialogue\"")
        );
        let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [windows.as_bytes(), &utf16] {
            assert_eq!(parse(&decode(bytes).unwrap(), ""), Ok(spec.clone()));
        }
    }

    #[test]
    fn the_sample_of_version_2_opens() {
        let spec = parse(include_str!("../../tests/samples/spec-v2.toml"), "").unwrap();
        assert_eq!(
            Words::COMMAND.limits(&spec),
            "−25.0 LUFS (−28.0 to −24.0 LUFS) on dialogue or programme, programme −20.0 LUFS, \
             RMS −40.0 to −10.0 dBFS, Leq(m) 85.0 dB, peak −2.0 dBTP, sample peak −3.0 dBFS, LDR 5.0 LU, \
             noise floor −60.0 dBFS, opening room tone ≥ 0.5 s, closing room tone 5.0 s, rate 48000 or 96000 Hz, \
             width 2 channels, LRA 18.0 LU advised above −30.0 LUFS"
        );
        assert_eq!(spec.note.as_deref(), Some("Ask the house for its leader"));
    }

    #[test]
    fn the_sample_of_version_3_opens_however_it_was_typed() {
        let sample = include_str!("../../tests/samples/spec-v3.toml");
        let spec = parse(sample, "").unwrap();
        assert_eq!(
            Words::COMMAND.limits(&spec),
            "−23.0 ± 0.5 LUFS, peak −1.0 dBTP, codec pcm or flac, depth 24 bits, length 29.9 to 30.1 s, \
             bit rate ≥ 192.0 kb/s advised, fails on dropout or silent_channel"
        );
        assert_eq!((spec.title.as_str(), &spec.ignore[..]), ("house-advert", &[FindingKind::CutOff][..]));
        let typed = sample
            .replace("fail_on", "Fail-On")
            .replace("silent_channel", " Silent channel")
            .replace("pcm", "PCM ");
        assert_eq!(parse(&typed.replace("ebu-r128", " EBU-R128"), ""), Ok(spec));
    }

    #[test]
    fn the_sample_of_version_4_opens() {
        let spec = parse(include_str!("../../tests/samples/spec-v4.toml"), "").unwrap();
        assert_eq!((spec.target_lufs, spec.uneven_speech_lu), (Some(-19.0), Some(4.5)));
    }

    #[test]
    fn the_sample_of_version_5_opens() {
        let spec = parse(include_str!("../../tests/samples/spec-v5.toml"), "").unwrap();
        assert_eq!(
            Words::COMMAND.limits(&spec),
            "−16.0 ± 1.0 LUFS, bit rate constant, codec mp3 advised and required of a lossy file"
        );
        assert_eq!(spec.loudest_track_lufs, Some(-14.0));
    }

    #[test]
    fn a_file_extends_a_file_beside_it_and_a_circle_is_refused() {
        let folder = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
        write(
            "house.toml",
            "extends = 'ebu-r128'\nname = 'house'\nnote = \"It's \\\"ours\\\"\"\nmax_true_peak_dbtp = -2",
        );
        write("promo.toml", "extends = 'house.toml'\nmax_lufs = -22");
        let (spec, text) = load(&folder.path().join("promo.toml")).unwrap();
        assert_eq!(
            (spec.name.as_str(), Words::COMMAND.limits(&spec).as_str()),
            ("promo", "−23.0 LUFS (≤ −22.0 LUFS), peak −2.0 dBTP")
        );
        assert_eq!(parse(&text, "promo"), Ok(spec));
        write("house.toml", "extends = './promo.toml'");
        assert!(load(&folder.path().join("promo.toml")).unwrap_err().ends_with("in a circle"));
    }

    #[test]
    fn a_spec_that_was_pasted_reads_like_a_clean_one() {
        let clean = parse("title = \"Mix, v2\"\ntarget_lufs = -16\ntolerance_lu = 0.5", "").unwrap();
        let pasted = "Here it is:\n\n```toml\ntitle = “Mix, v2”\ntarget_lufs\u{a0}= −16 LUFS\ntolerance_lu = 0,5 # or so\n```\nThanks";
        assert_eq!(parse(pasted, ""), Ok(clean));
        assert!(parse(&pasted.replace("0,5", "half"), "").unwrap_err().starts_with("line 6: "));
    }

    #[test]
    fn faults_are_named_with_their_lines() {
        for (text, message) in [
            (
                "target_lufs = -23\n\ntolerence_lu = 1",
                "line 3: unknown key \"tolerence_lu\"; did you mean tolerance_lu?",
            ),
            ("name = 'a'\ntarget_lufs = 23", "line 2: target_lufs must be a number from -70 to 0, not 23"),
            ("\nsample_rate_hz = 48,000", "line 2: "),
            ("channels = 2,6", "line 1: channels must be a whole number"),
            ("target_lufs = nan", "line 1: target_lufs must be"),
            ("target_lufs = -23\nTARGET_LUFS = -24", "is given twice"),
            ("version = 6\nnew_key = 1", "version 6"),
            ("min_lufs = -16\nmax_lufs = -20", "must rise"),
            ("target_lufs = -23\ntolerance_lu = 1\nmax_lufs = -20", "go with neither"),
            ("min_rms_dbfs = -10\nmax_rms_dbfs = -20", "min_rms_dbfs is above"),
            ("channels = [2, 'six']", "line 1: channels must be a whole number"),
            ("tolerance_lu = 1", "need a target_lufs"),
            ("extends = 'house.toml'", "only a file can extend a file"),
            ("extends = 'acx'\nfail_on = ['dropouts']", "line 2: fail_on must be a kind"),
            ("fail_on = 'dropout'\nignore = 'dropout'", "the same kind"),
            ("", "no target and no limit"),
        ] {
            let error = parse(text, "").unwrap_err();
            assert!(error.contains(message), "{error}");
        }
    }
}
