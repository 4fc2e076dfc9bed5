//! The layout that a programme is measured with, and how far it can be trusted.

use crate::FileError;
use crate::role::{Role, with_surrounds_settled};
use loudline_analysis::account::Account;
use loudline_analysis::account::Doubt;
use loudline_engine::meter::internals::LayoutInternals;
use loudline_engine::meter::{Channel, Layout};

pub const RENDER_ADVICE: &str = "measure a loudspeaker render";

/// From so many channels up, unnamed ones are as likely to be several mixes as one.
const AMBIGUOUS_CHANNELS: usize = 8;

pub struct Weights {
    pub layout: Layout,
    /// Places in the programme for which not even a guess can be made. Silence there does no harm.
    pub unplaced: Vec<usize>,
    /// The first place of each pair that could be a stereo downmix.
    pub possible_downmixes: Vec<usize>,
}

impl From<Layout> for Weights {
    fn from(layout: Layout) -> Self {
        Self { layout, unplaced: Vec::new(), possible_downmixes: Vec::new() }
    }
}

/// For channels that the file's own labels put together.
pub fn of_mix(roles: &[Role], account: &mut Account) -> Result<Weights, FileError> {
    let unplaceable = if roles.contains(&Role::Ambisonic) {
        Some("ambisonics has no loudspeaker weights")
    } else {
        roles.contains(&Role::Object).then_some("ADM objects need a renderer")
    };
    if let Some(cause) = unplaceable {
        account.doubt(Doubt::Unweighted, format!("{cause}; {RENDER_ADVICE}"));
        return Ok(Layout::new(&vec![Channel::Other; roles.len()])?.into());
    }
    let named = roles.iter().filter(|&&role| role != Role::Unnamed).count();
    if roles.len() == 1 || named == 0 {
        return assumed(roles.len(), account);
    }
    let speakers: Vec<Channel> = roles.iter().map(|role| role.channel().unwrap_or(Channel::Other)).collect();
    let mut weights = Weights::from(Layout::new(&with_surrounds_settled(&speakers))?);
    if named < roles.len() {
        let heights = roles.len() - named;
        account.note(format!("the last {heights} channels are not named, and are taken for heights"));
        weights.possible_downmixes = (named..roles.len()).step_by(2).collect();
    }
    Ok(weights)
}

/// For channels that the user puts together. Their labels count only if they make one mix.
pub fn of_picked(roles: &[Role], account: &mut Account) -> Result<Weights, FileError> {
    let has = |role: Role| roles.contains(&role);
    if has(Role::Ambisonic) || has(Role::Object) {
        return of_mix(roles, account);
    }
    if roles.len() <= 2 {
        return assumed(roles.len(), account);
    }
    let lefts = roles.iter().filter(|role| role.channel() == Some(Channel::Left)).count();
    if lefts > 1 && roles.iter().any(|role| role.is_surround()) {
        let advice = "the channels are labelled as more than one mix; pick one, or give --layout";
        account.doubt(Doubt::Unweighted, advice);
    }
    let is_one_mix = lefts == 1 && has(Role::Speaker(Channel::Right)) && !has(Role::Unnamed);
    if is_one_mix { of_mix(roles, account) } else { assumed(roles.len(), account) }
}

fn assumed(channels: usize, account: &mut Account) -> Result<Weights, FileError> {
    let layout = Layout::for_channel_count(channels)?;
    let mut weights = Weights::from(layout);
    if channels > 2 {
        account.note(format!(
            "the layout is assumed to be {layout} ({}); --layout overrides it",
            layout.labels()
        ));
    }
    if channels >= AMBIGUOUS_CHANNELS {
        weights.unplaced =
            (0..channels).filter(|&place| layout.channels()[place] == Channel::Other).collect();
        let last = channels - weights.unplaced.len();
        weights.possible_downmixes = [0].into_iter().chain((6..last).step_by(2)).collect();
    }
    Ok(weights)
}
