//! A spec as TOML.

use super::spec::{AlbumRule, Fallback, Subject};
use super::spec_table::{ADVISED, Table, line_at};
use super::{Force, Limit, Normalisation, Spec};
use loudline_analysis::quantity::{LEVELS_LUFS, Quantity, SpecKeys};
use std::io::Read;
use std::path::Path;

/// Version 2 only adds keys, so one reader serves both.
const VERSIONS: [f64; 2] = [1.0, 2.0];
const MAX_BYTES: u64 = 1 << 16;

const SUBJECTS: [(&str, Subject); 5] = [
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

/// Returns the spec in a file, and the file's text. The error names the file.
pub fn load(path: &Path) -> Result<(Spec, String), String> {
    let read = || {
        let mut bytes = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
            .map_err(|e| e.to_string())?;
        let text = decode(&bytes)?;
        Ok((parse(&text, &path.file_stem().unwrap_or_default().to_string_lossy())?, text))
    };
    read().map_err(|cause: String| format!("{}: {cause}", path.display()))
}

pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.len() as u64 > MAX_BYTES {
        return Err(format!("a spec file can have at most {MAX_BYTES} bytes"));
    }
    decode_marked(bytes).map_or_else(
        || {
            str::from_utf8(bytes).map(str::to_owned).map_err(|error| {
                format!("line {}: not UTF-8; save the file as UTF-8", line_at(bytes, error.valid_up_to()))
            })
        },
        Ok,
    )
}

/// Decodes text that has a byte-order mark. Returns `None` if it has none.
fn decode_marked(bytes: &[u8]) -> Option<String> {
    let (encoding, mark) = encoding_rs::Encoding::for_bom(bytes)?;
    Some(encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned())
}

pub fn parse(text: &str, default_name: &str) -> Result<Spec, String> {
    let table = Table::parse(text)?;
    if let Some(version) = table.number("version", 1.0..=1e6)?.filter(|version| !VERSIONS.contains(version)) {
        return Err(format!("the spec has version {version}, and this Loudline reads versions 1 and 2"));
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
        tolerance_lu: table.number("tolerance_lu", 0.0..=30.0)?,
        min_lufs: table.number("min_lufs", LEVELS_LUFS)?,
        max_lufs: table.number("max_lufs", LEVELS_LUFS)?,
        subject: table.choice("measure", &SUBJECTS)?.unwrap_or_default(),
        fallback: min_dialogue_percent
            .zip(fallback_lufs)
            .map(|(min_dialogue_percent, target_lufs)| Fallback { min_dialogue_percent, target_lufs }),
        limits: [limits(&table, "", Force::Binding)?, limits(&table, ADVISED, Force::Advice)?].concat(),
        advice_above_lufs: table.number("advice_above_lufs", LEVELS_LUFS)?,
        normalisation: table.choice("normalisation", &NORMALISATIONS)?,
        album: table.choice("album", &ALBUM_RULES)?.unwrap_or_default(),
    };
    table.reject_unknown_keys()?;
    if min_dialogue_percent.is_some() != fallback_lufs.is_some() {
        return Err("min_dialogue_percent and fallback_target_lufs go together".to_owned());
    }
    contradiction(&spec).map_or(Ok(spec), |fault| Err(fault.to_owned()))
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
                    return Err(format!("{prefix}min_{name} is above {prefix}max_{name}"));
                }
                limits.extend(min.or(max).map(|_| Limit::between(quantity, force, min, max)));
            }
            SpecKeys::List(name) => {
                let allowed = table.counts(&format!("{prefix}{name}"))?;
                limits.extend(allowed.map(|allowed| Limit {
                    quantity,
                    force,
                    min: None,
                    max: None,
                    allowed,
                }));
            }
        }
    }
    Ok(limits)
}

fn contradiction(spec: &Spec) -> Option<&'static str> {
    let has_bounds = spec.min_lufs.or(spec.max_lufs).is_some();
    let needs_target = spec.tolerance_lu.is_some()
        || spec.normalisation.is_some()
        || spec.fallback.is_some()
        || (spec.subject != Subject::Programme && !has_bounds);
    let rising: Vec<f64> = [spec.min_lufs, spec.target_lufs, spec.max_lufs].into_iter().flatten().collect();
    if needs_target && spec.target_lufs.is_none() {
        Some("tolerance_lu, measure, fallback_target_lufs and normalisation need a target_lufs")
    } else if has_bounds && (spec.tolerance_lu.is_some() || spec.normalisation.is_some()) {
        Some("min_lufs and max_lufs go with neither tolerance_lu nor normalisation")
    } else if !rising.is_sorted() {
        Some("min_lufs, target_lufs and max_lufs must rise in that order")
    } else if spec.fallback.is_some() && spec.subject != Subject::Dialogue {
        Some("min_dialogue_percent needs measure = \"dialogue\"")
    } else if spec.album != AlbumRule::EachTrack && spec.normalisation.is_none() {
        Some("album needs a normalisation")
    } else {
        spec.limits().is_empty().then_some("the spec sets no target and no limit")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_spec_parses() {
        assert_eq!(Spec::built_in().len(), include_str!("specs.toml").matches("[[spec]]").count());
    }

    #[test]
    fn the_sample_of_version_1_opens_however_it_was_saved() {
        let sample = include_str!("../../tests/samples/spec-v1.toml");
        let spec = parse(sample, "").unwrap();
        assert_eq!(
            spec.limits(),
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
            spec.limits(),
            "−25.0 LUFS (−28.0 to −24.0 LUFS) on dialogue or programme, programme −20.0 LUFS, \
             RMS −40.0 to −10.0 dBFS, Leq(m) 85.0 dB, peak −2.0 dBTP, sample peak −3.0 dBFS, LDR 5.0 LU, \
             noise floor −60.0 dBFS, opening room tone ≥ 0.5 s, closing room tone 5.0 s, rate 48000 or 96000 Hz, \
             width 2 channels, LRA 18.0 LU advised above −30.0 LUFS"
        );
        assert_eq!(spec.note.as_deref(), Some("Ask the house for its leader"));
    }

    #[test]
    fn faults_are_named_with_their_lines() {
        for (text, message) in [
            ("target_lufs = -23\n\ntolerence_lu = 1", "line 3: unknown key \"tolerence_lu\""),
            ("name = 'a'\ntarget_lufs = 23", "line 2: target_lufs must be a number from -70 to 0, not 23"),
            ("\ntarget_lufs = -23,5", "line 2: "),
            ("target_lufs = nan", "line 1: target_lufs must be"),
            ("target_lufs = -23\nTARGET_LUFS = -24", "is given twice"),
            ("version = 3\nnew_key = 1", "version 3"),
            ("min_lufs = -16\nmax_lufs = -20", "must rise"),
            ("target_lufs = -23\ntolerance_lu = 1\nmax_lufs = -20", "go with neither"),
            ("min_rms_dbfs = -10\nmax_rms_dbfs = -20", "min_rms_dbfs is above"),
            ("channels = [2, 'six']", "line 1: channels must be a whole number"),
            ("tolerance_lu = 1", "need a target_lufs"),
            ("", "no target and no limit"),
        ] {
            let error = parse(text, "").unwrap_err();
            assert!(error.contains(message), "{error}");
        }
    }
}
