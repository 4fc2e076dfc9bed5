//! The layout that a programme is measured with, and how far it can be trusted.

use crate::FileError;
use crate::layout::role::{Role, with_surrounds_settled};
use loudline_analysis::findings::{Detail, Findings, Unrendered};
use loudline_engine::meter::{Channel, Layout};

/// From this many channels up, unnamed ones are as likely to be several mixes as one.
const AMBIGUOUS_CHANNELS: usize = 8;

pub struct Weights {
    pub layout: Layout,
    /// Places in the programme for which not even a guess can be made. Silence there does no harm.
    pub unplaced: Vec<usize>,
    /// The first place of each pair that could be a stereo downmix.
    pub possible_downmixes: Vec<usize>,
    pub is_stated_7_1: bool,
}

impl From<Layout> for Weights {
    fn from(layout: Layout) -> Self {
        Self { layout, unplaced: Vec::new(), possible_downmixes: Vec::new(), is_stated_7_1: false }
    }
}

/// Finds the weights of channels that the file's own labels put together.
pub fn of_mix(roles: &[Role], findings: &mut Findings) -> Result<Weights, FileError> {
    let unplaceable = if roles.contains(&Role::Ambisonic) {
        Some(Unrendered::Ambisonics)
    } else {
        roles.contains(&Role::Object).then_some(Unrendered::Objects)
    };
    if let Some(sound) = unplaceable {
        findings.add(Detail::NeedsRender { sound, spare_channels: Vec::new() });
        return Ok(Layout::new(&vec![Channel::Other; roles.len()])?.into());
    }
    let named = roles.iter().filter(|&&role| role != Role::Unnamed).count();
    if roles.len() == 1 || named == 0 {
        return assumed(roles.len(), findings);
    }
    let speakers: Vec<Channel> = roles.iter().map(|role| role.channel().unwrap_or(Channel::Other)).collect();
    let mut weights = Weights::from(Layout::new(&with_surrounds_settled(&speakers))?);
    weights.unplaced = (0..roles.len()).filter(|&place| roles[place] == Role::Unknown).collect();
    // A DAW that bounces eight channels labels them 7.1, whatever the last two hold.
    if matches!(weights.layout.to_string().as_str(), "7.1" | "7.1-itu") {
        weights.possible_downmixes = vec![6];
        weights.is_stated_7_1 = true;
    }
    if named < roles.len() {
        findings.add(Detail::AssumedHeights { count: roles.len() - named });
        weights.possible_downmixes = (named..roles.len()).step_by(2).collect();
    }
    Ok(weights)
}

/// Finds the weights of channels that the user puts together. Their labels count only if they make one mix.
pub fn of_picked(roles: &[Role], findings: &mut Findings) -> Result<Weights, FileError> {
    let has = |role: Role| roles.contains(&role);
    if has(Role::Ambisonic) || has(Role::Object) || (has(Role::Unknown) && roles.len() > 2) {
        return of_mix(roles, findings);
    }
    if roles.len() <= 2 {
        return assumed(roles.len(), findings);
    }
    let lefts = roles.iter().filter(|role| role.channel() == Some(Channel::Left)).count();
    if lefts > 1 && roles.iter().any(|role| role.is_surround()) {
        findings.add(Detail::SeveralMixes {});
    }
    let is_one_mix = lefts == 1 && has(Role::Speaker(Channel::Right)) && !has(Role::Unnamed);
    if is_one_mix { of_mix(roles, findings) } else { assumed(roles.len(), findings) }
}

fn assumed(channels: usize, findings: &mut Findings) -> Result<Weights, FileError> {
    let layout = Layout::for_channel_count(channels)?;
    let mut weights = Weights::from(layout);
    if channels > 2 {
        findings.add(Detail::AssumedLayout { layout });
    }
    if channels >= AMBIGUOUS_CHANNELS {
        weights.unplaced =
            (0..channels).filter(|&place| layout.channels()[place] == Channel::Other).collect();
        let last = channels - weights.unplaced.len();
        weights.possible_downmixes = [0].into_iter().chain((6..last).step_by(2)).collect();
    }
    Ok(weights)
}
