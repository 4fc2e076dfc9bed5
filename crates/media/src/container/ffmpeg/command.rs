//! How ffmpeg and ffprobe are started: with no shell, on one local file, and on nothing that it names.

use super::lifetime;
use crate::container::tags;
use crate::io::source::Source;
use crate::io::temporary::Temporary;
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Containers that hold their own audio. Playlists and scripts are not among them.
const OTHER_FORMATS: &str = "ac3,ac4,amr,ape,asf,au,avi,dsf,dts,dtshd,dv,eac3,flv,gxf,iff,ircam,loas,lxf,mlp,mpc,mpc8,\
                             mpeg,mpegts,mxf,nistsphere,nut,oma,rm,s337m,shn,sox,spdif,tak,truehd,tta,voc,wtv,wv,xwma";

/// ffmpeg passes over damage in these formats in silence, so it gets them only after our own reader has checked
/// them.
const OWN_FORMATS: &str = "aac,aiff,caf,flac,matroska,mov,mp3,ogg,w64,wav";

pub enum Location {
    File(PathBuf),
    /// What came down a pipe.
    Copy(Temporary),
}

impl Location {
    pub fn path(&self) -> &Path {
        match self {
            Self::File(path) => path,
            Self::Copy(copy) => copy.path(),
        }
    }
}

pub struct Input {
    pub location: std::rc::Rc<Location>,
    pub is_recognised: bool,
    pub programs: Programs,
}

/// Where ffmpeg and ffprobe are. By default they are on the PATH.
#[derive(Clone, Debug, Default)]
pub struct Programs {
    folder: Option<PathBuf>,
    is_inside_a_host: bool,
}

impl Programs {
    /// Returns `None` unless the folder holds both.
    pub fn in_folder(folder: &Path) -> Option<Self> {
        Some(Self { folder: Some(folder.to_owned()), ..Self::default() }).filter(Self::are_installed)
    }

    pub fn inside_a_host(self) -> Self {
        Self { is_inside_a_host: true, ..self }
    }

    pub fn are_installed(&self) -> bool {
        let folders: Vec<PathBuf> = match &self.folder {
            Some(folder) => vec![folder.clone()],
            None => std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect(),
        };
        let is_there = |name: &str| {
            let name = format!("{name}{}", std::env::consts::EXE_SUFFIX);
            folders.iter().any(|folder| folder.join(&name).is_file())
        };
        is_there("ffmpeg") && is_there("ffprobe")
    }

    /// Prepares to run ffmpeg with no input file.
    pub(super) fn ffmpeg(&self) -> Command {
        let mut command = Command::new(self.path_of("ffmpeg"));
        lifetime::prepare(&mut command, self.is_inside_a_host);
        command.env_remove("FFREPORT").env_remove("AV_LOG_FORCE_COLOR").arg("-hide_banner");
        command
    }

    fn path_of(&self, name: &str) -> PathBuf {
        self.folder.as_ref().map_or(name.into(), |folder| folder.join(name))
    }
}

impl Input {
    /// Prepares to run one of the programs, with these `options` for its input.
    pub fn command(&self, program: &str, options: &[&str]) -> io::Result<Command> {
        // With this prefix, no name can be taken for an option or a protocol.
        let mut url = OsString::from("file:");
        // In some formats ffmpeg would play a tag at the end as samples.
        if let Some(end) = tags::start_of_last_id3v1(&Source::open(self.location.path())?)? {
            url = format!("subfile,,start,0,end,{end},,:file:").into();
        }
        url.push(std::path::absolute(self.location.path())?);
        let formats = if self.is_recognised {
            format!("{OTHER_FORMATS},{OWN_FORMATS}")
        } else {
            OTHER_FORMATS.to_owned()
        };
        let mut command = Command::new(self.programs.path_of(program));
        lifetime::prepare(&mut command, self.programs.is_inside_a_host);
        command.env_remove("FFREPORT").env_remove("AV_LOG_FORCE_COLOR").env("AV_LOG_FORCE_NOCOLOR", "1");
        command.args(["-hide_banner", "-loglevel", "repeat+level+info"]);
        command.args(["-protocol_whitelist", "file,subfile", "-format_whitelist", &formats]);
        command.args(options).arg("-i").arg(url);
        Ok(command)
    }
}
