//! What files say about their channels, and about samples that are not sound.

use crate::{Folder, assert_passes_at, assert_withheld, holding, tones, tones_lufs};
use loudline_rig::signal::SILENT;
use loudline_rig::wav::{self, chunk, riff};
use serde_json::Value;

const LEVELS: [f64; 6] = [-30.0, -34.0, -26.0, -20.0, -24.0, -12.0];
/// L, C, R, Ls, Rs, LFE.
const FILM_WEIGHTS: [f64; 6] = [1.0, 1.0, 1.0, 1.41, 1.41, 0.0];

fn judged(levels_dbfs: &[f64], format: &[u8], labels: &[Vec<u8>]) -> Value {
    let data = chunk(b"data", &wav::floats(&tones(levels_dbfs)));
    let file = riff(&[chunk(b"fmt ", format), data, labels.concat()]);
    Folder::new().write("a.wav", file).judged("a.wav")
}

#[test]
fn a_short_mask_still_names_the_first_channels() {
    let levels = [-30.0, -30.0, -10.0, SILENT];
    assert_passes_at(&judged(&levels, &wav::extensible(4, 48_000, 0b1011), &[]), -30.0);
}

#[test]
fn ixml_functions_name_the_channels() {
    let functions = ["LEFT", "CENTER", "RIGHT", "LEFT_SURROUND", "RIGHT_SURROUND", "LFE"];
    let mut xml = "<BWFXML><TRACK_LIST>".to_owned();
    for (n, function) in (1..).zip(functions) {
        xml += &format!(
            "<TRACK><INTERLEAVE_INDEX>{n}</INTERLEAVE_INDEX><FUNCTION>{function}</FUNCTION></TRACK>"
        );
    }
    xml += "</TRACK_LIST></BWFXML>";
    let report = judged(&LEVELS, &wav::format(3, 6, 48_000, 32), &[chunk(b"iXML", xml.as_bytes())]);
    assert_passes_at(&report, tones_lufs(&LEVELS, &FILM_WEIGHTS));
}

/// Each track's format, by its number in ITU-R BS.2094: 0x1_000n is a loudspeaker, 0x3_nnnn an object.
fn chna(formats: &[u32]) -> Vec<u8> {
    let mut body = [(formats.len() as u16).to_le_bytes(); 2].concat();
    for (n, format) in (1_u16..).zip(formats) {
        let pack = format & 0xf_0000 | 3;
        body.extend(n.to_le_bytes());
        body.extend(format!("ATU_{n:08x}AT_{format:08x}_01AP_{pack:08x}\0").bytes());
    }
    chunk(b"chna", &body)
}

#[test]
fn an_adm_bed_is_weighted_and_only_a_sounding_object_blocks_it() {
    let labels = [chna(&[0x1_0001, 0x1_0003, 0x1_0002, 0x1_0005, 0x1_0006, 0x1_0004, 0x3_1001])];
    let with_object =
        |dbfs: f64| judged(&[&LEVELS[..], &[dbfs]].concat(), &wav::format(3, 7, 48_000, 32), &labels);
    assert_passes_at(&with_object(SILENT), tones_lufs(&LEVELS, &FILM_WEIGHTS));
    assert_withheld(&with_object(-30.0), "loudspeaker render");
}

#[test]
fn ambisonics_is_named_and_not_assessed() {
    let mut format = wav::extensible(4, 48_000, 0);
    format[28..].copy_from_slice(b"\x21\x07\xd3\x11\x86\x44\xc8\xc1\xca\0\0\0");
    assert_withheld(&judged(&LEVELS[..4], &format, &[]), "ambisonics");
}

#[test]
fn nine_one_six_weights_its_sides_and_wides() {
    let mut weights = [1.0; 16];
    weights[3] = 0.0;
    for place in [4, 5, 8, 9] {
        weights[place] = 1.41;
    }
    let levels: Vec<f64> = (0..16).map(|n| -30.0 - f64::from(n)).collect();
    assert_passes_at(
        &holding(&tones(&levels)).judged("--layout 9.1.6 in.wav"),
        tones_lufs(&levels, &weights),
    );
}

#[test]
#[ignore = "needs ffmpeg"]
fn data_bursts_are_named_and_never_measured() {
    let folder = holding(&tones(&[-23.0; 2]));
    for (arguments, words) in [("-c:a ac3 -f spdif", "IEC 61937"), ("-c:a dca -strict -2 -f dts", "DTS")] {
        let bursts = folder.read(folder.ffmpeg(&format!("{arguments} raw")));
        let sound = wav::integers(&tones(&[-23.0; 2]), 2);
        for samples in [bursts.clone(), [sound, bursts].concat()] {
            let file = riff(&[chunk(b"fmt ", &wav::format(1, 2, 48_000, 16)), chunk(b"data", &samples)]);
            folder.write("a.wav", file).run("a.wav").assert_refused(words);
            folder.tool("ffmpeg -y -v error -f s16le -ar 48000 -ac 2 -i raw a.flac");
            folder.run("a.flac").assert_refused(words);
        }
    }
}
