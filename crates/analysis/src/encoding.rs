//! How a file stores its audio.

/// The names are in lower case, as spec files and the JSON have them.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Encoding {
    /// Such as `wav`, `flac`, `mp4` or `matroska`.
    pub container: String,
    /// Such as `pcm`, `flac`, `mp3` or `aac`.
    pub codec: String,
    /// Whether the codec gives back the very samples that it was given.
    pub is_lossless: bool,
    /// The bits of each stored sample. A lossy codec has none.
    pub bit_depth: Option<u32>,
    /// The mean over the audio, without the container. ffmpeg does not tell it for every format.
    pub bit_rate_kbps: Option<f64>,
    /// Whether every frame has the same size, if that is known.
    pub has_constant_bit_rate: Option<bool>,
    /// The container is the kind of `mp4` that people call a MOV.
    pub is_quicktime: bool,
}

impl std::fmt::Display for Encoding {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match (self.bit_depth, self.bit_rate_kbps) {
            (Some(bits), _) => write!(f, "{bits}-bit ")?,
            (None, Some(kbps)) => write!(f, "{kbps} kb/s ")?,
            (None, None) => {}
        }
        write!(f, "{}", self.codec.to_uppercase())?;
        if self.is_quicktime {
            write!(f, " in MOV")?;
        } else if self.container != self.codec {
            write!(f, " in {}", self.container.to_uppercase())?;
        }
        Ok(())
    }
}

/// How a copy got its level, from the way that changes the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Method {
    Unchanged,
    /// Lossless audio has new samples.
    Samples,
    /// The gain is in Opus's header.
    Header,
    /// The global gain of each MP3 or AAC frame has moved.
    Steps,
    /// It is another lossy generation.
    Encoded,
}

impl Method {
    /// Returns the name in JSON.
    pub fn id(self) -> &'static str {
        match self {
            Self::Unchanged => "unchanged",
            Self::Samples => "samples",
            Self::Header => "header",
            Self::Steps => "steps",
            Self::Encoded => "encoded",
        }
    }
}
