//! Formats that only a renderer can turn into loudspeaker signals. They are refused under their own names.

use crate::FileError;

pub fn refusal(name: &str) -> FileError {
    FileError::unsupported(format!("it holds {name}, which needs a renderer; measure a loudspeaker render"))
}

/// Names the format of an MP4 sample entry, or of a transport stream's registration.
pub fn named_by_code(code: &[u8]) -> Option<&'static str> {
    Some(match code {
        b"ac-4" | b"AC-4" => "AC-4",
        b"mha1" | b"mha2" | b"mhm1" | b"mhm2" => "MPEG-H 3D Audio",
        b"iamf" => "IAMF",
        b"dtsx" | b"dtsy" => "DTS-UHD",
        b"apac" => "Apple's spatial audio (APAC)",
        _ => return None,
    })
}

/// Names the format of a bare stream, by its first bytes.
pub fn named_by_start(start: &[u8]) -> Option<&'static str> {
    Some(match start {
        [0xac, 0x40 | 0x41, ..] => "AC-4",
        [0xc0, 0x01, 0xa5, ..] => "MPEG-H 3D Audio",
        [0xf8..=0xff, _, b'i', b'a', b'm', b'f', ..] => "IAMF",
        [0x40, 0x41, 0x1b, 0xf2, ..] => "DTS-UHD",
        _ => return None,
    })
}
