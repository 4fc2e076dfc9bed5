//! Finds, by their names, the mono files that make one programme.

use super::input::{Kind, MultiMono};
use loudline_analysis::findings::{Detail, Effect, Finding, Findings, Reason};
use loudline_analysis::names::path_text;
use loudline_engine::meter::Channel::{self, *};
use loudline_media::{AudioFile, MonoFile, Role};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

const SEPARATORS: [char; 4] = ['.', '_', '-', ' '];
const MIRRORED: [[Channel; 2]; 9] = [
    [Left, Right],
    [LeftSurround, RightSurround],
    [LeftSide, RightSide],
    [LeftRear, RightRear],
    [LeftOfCentre, RightOfCentre],
    [LeftWide, RightWide],
    [TopFrontLeft, TopFrontRight],
    [TopMiddleLeft, TopMiddleRight],
    [TopRearLeft, TopRearRight],
];

/// The files whose names give no channel, by each programme that they may belong to.
type Unplaced = HashMap<PathBuf, Vec<PathBuf>>;

/// A file's name, taken apart.
struct Name {
    /// The programme's name, such as `mix.wav` for `mix.L.wav`.
    programme: PathBuf,
    /// The name without a number, such as `mix.wav` for `mix_01_L.wav`. The number may count the channels, or it
    /// may be a reel's.
    unnumbered: Option<PathBuf>,
    role: Option<Role>,
}

impl Name {
    fn of(path: &Path) -> Option<Self> {
        let (stem, extension) = (path_text(path.file_stem()?), path_text(path.extension()?));
        let named =
            |stem: &str| path.with_file_name(format!("{}.{extension}", stem.trim_end_matches(SEPARATORS)));
        // The longest label counts: "Left Surround" is not "Surround".
        let splits = || stem.match_indices(SEPARATORS).map(|(at, _)| (&stem[..at], &stem[at + 1..]));
        let (rest, label) =
            splits().find(|(_, label)| role_of(label).is_some()).or_else(|| splits().next_back())?;
        let numbered = rest.rsplit_once(SEPARATORS).filter(|(_, number)| number.parse::<u8>().is_ok());
        Some(Self {
            programme: named(rest),
            unnumbered: numbered.map(|(rest, _)| named(rest)),
            role: role_of(label),
        })
    }
}

fn role_of(label: &str) -> Option<Role> {
    // Pro Tools calls the LFE "Lf".
    if label.eq_ignore_ascii_case("lf") { Some(Role::Speaker(Lfe)) } else { Role::from_label(label) }
}

fn is_mono(path: &Path) -> bool {
    // A file that cannot be read is taken for a part, so that its programme is refused.
    !path.is_file()
        || AudioFile::open(path).and_then(|mut file| file.channel_count()).map_or(true, |count| count == 1)
}

/// Each programme takes the place of its first file.
pub(crate) fn group(inputs: Vec<Kind>) -> Vec<Kind> {
    let name_of = |input: &Kind| if let Kind::File(path) = input { Name::of(path) } else { None };
    let mut names: Vec<Option<Name>> = inputs.iter().map(name_of).collect();
    drop_channel_numbers(&mut names);
    let mut grouped: Vec<Kind> = Vec::new();
    let mut places = HashMap::new();
    let mut unplaced = Unplaced::new();
    for (input, name) in inputs.into_iter().zip(names) {
        match (input, name) {
            (Kind::File(path), Some(Name { programme, role: Some(role), .. })) => {
                add(&mut grouped, &mut places, programme, MonoFile { role, path });
            }
            (Kind::File(path), Some(name)) => {
                for programme in [Some(name.programme), name.unnumbered].into_iter().flatten() {
                    unplaced.entry(programme).or_default().push(path.clone());
                }
                grouped.push(Kind::File(path));
            }
            (other, _) => grouped.push(other),
        }
    }
    grouped.into_iter().flat_map(|input| finish(input, &unplaced)).collect()
}

/// A number counts channels if it leaves its file with no other part.
fn drop_channel_numbers(names: &mut [Option<Name>]) {
    let mut parts = HashMap::<PathBuf, usize>::new();
    for name in names.iter().flatten().filter(|name| name.role.is_some()) {
        *parts.entry(name.programme.clone()).or_default() += 1;
    }
    let is_alone = |name: &&mut Name| parts.get(&name.programme) == Some(&1);
    let mut lone: Vec<&mut Name> = names.iter_mut().flatten().filter(is_alone).collect();
    let mut roles = HashMap::<Option<PathBuf>, Vec<Option<Role>>>::new();
    for name in &lone {
        let known = roles.entry(name.unnumbered.clone()).or_default();
        if !known.contains(&name.role) {
            known.push(name.role);
        }
    }
    for name in &mut lone {
        let has_sibling = roles[&name.unnumbered].len() > 1;
        if let Some(unnumbered) = name.unnumbered.clone().filter(|_| has_sibling) {
            name.programme = unnumbered;
        }
    }
}

/// Lt and Rt are a programme of their own, even beside the surround mix. `places` finds a programme in `grouped`.
fn add(grouped: &mut Vec<Kind>, places: &mut HashMap<PathBuf, usize>, mut name: PathBuf, file: MonoFile) {
    if matches!(file.role, Role::Downmix(_)) {
        name.set_extension(format!("LtRt.{}", name.extension().unwrap_or_default().to_string_lossy()));
    }
    let place = *places.entry(name.clone()).or_insert(grouped.len());
    if let Some(Kind::MultiMono(set)) = grouped.get_mut(place) {
        return set.files.push(file);
    }
    grouped.push(Kind::MultiMono(MultiMono { name, files: vec![file], findings: Findings::default() }));
}

fn finish(input: Kind, unplaced: &Unplaced) -> Vec<Kind> {
    let Kind::MultiMono(mut set) = input else { return vec![input] };
    // "Prelude in C.wav" is a piece of music, and so may "Prelude in S.wav" be.
    let is_lone_centre = matches!(&set.files[..], [only] if only.role == Role::Speaker(Centre));
    if is_lone_centre || !set.files.iter().any(|file| is_mono(&file.path)) {
        return set.files.into_iter().map(|file| Kind::File(file.path)).collect();
    }
    set.files.sort_by_key(|file| file.role.channel().map(|channel| channel as usize));
    if let Some([first, second]) = set.files.array_windows().find(|[a, b]| a.role == b.role) {
        let label = first.role.channel().map_or("", Channel::label);
        let [first, second] = [first, second].map(|file| Reason::file(path_text(&file.path)));
        let cause = first.then(" and ").then(second).then(format!(" are both channel {label}"));
        return vec![Kind::Unreadable { path: set.name, cause }];
    }
    let has = |channel: Channel| set.files.iter().any(|file| file.role.channel() == Some(channel));
    let mut missing: Vec<Channel> = Vec::new();
    for pair in
        MIRRORED.into_iter().filter(|&[left, right]| has(left) != has(right) || (left == Left && !has(left)))
    {
        missing.extend(pair.into_iter().filter(|&channel| !has(channel)));
    }
    if !missing.is_empty() {
        set.findings.add(Finding { channels: missing, ..Detail::MissingFile {}.into() });
    } else if !has(Centre) && set.files.len() > 2 && (has(Lfe) || set.files.len() > 4) {
        set.findings
            .add(Finding { channels: vec![Centre], ..Detail::MissingFile {}.with_effect(Effect::Note) });
    }
    for path in unplaced.get(&set.name).into_iter().flatten().filter(|path| is_mono(path)) {
        set.findings.add(Detail::UnnamedFile { path: path.display().to_string() });
    }
    vec![Kind::MultiMono(set)]
}
