//! Channels in another order than the layout says, and an LFE that holds more than bass.

use super::channel_faults::SHORTEST_PROGRAMME_S;
use super::channel_levels::{ChannelLevels, decibels};
use super::inspected::Inspected;
use super::pairs::{place_of, right_of};
use crate::findings::{Detail, Finding};
use crate::profile::ChannelSecond;
use loudline_engine::meter::{Channel, Layout};

/// A channel holds only bass if its RMS frequency is under this, and the other channels' are so many times higher.
const BASS_HZ: f64 = 300.0;
const ABOVE_THE_BASS: f64 = 1.4;

/// In a mix, left and right rise and fall within this of each other, second by second.
const ALIKE_DB: f64 = 4.5;

/// The two sides of most real mixes lie within this of each other.
const CLOSE_DB: f64 = 1.5;

/// These are the orders of AAC and DTS, which have no name as layouts.
const OTHER_ORDERS: [&str; 2] = ["C,L,R,Ls,Rs,LFE", "L,R,Ls,Rs,C,LFE"];

/// Left and right have a correlation that is this far above that of either with a centre of its own.
const PAIRS_LEAD: f64 = 0.2;

/// A centre has a course of its own, and strays by at least this from that of a side.
const OWN_COURSE_DB: f64 = 1.5;

/// Returns what is wrong with the order, or else with the LFE.
pub fn finding(programme: &Inspected, levels: &ChannelLevels) -> Option<Finding> {
    let layout = programme.layout;
    let lfe =
        place_of(layout, Channel::Lfe).filter(|&lfe| levels.loudest_power > 0.0 && !levels.is_silent(lfe));
    let is_over = |hz: f64| hz > programme.thresholds.lfe_bandwidth_hz;
    // Line-up tone is often sent to every channel alike, and says nothing of their parts.
    let without_tone =
        lfe.filter(|&lfe| is_over(levels.mean_frequency_hz(lfe))).map(|_| levels.without_line_up(programme));
    let levels = without_tone.as_ref().unwrap_or(levels);
    let lfe = lfe.filter(|&lfe| !levels.is_silent(lfe));
    let lfe_hz = lfe.map(|lfe| levels.mean_frequency_hz(lfe));
    let is_full_range = lfe_hz.is_some_and(is_over);
    let likely = match lfe.filter(|_| is_full_range) {
        Some(lfe) => order_by_the_bass(layout, lfe, levels),
        None => order_by_the_front(layout, levels),
    };
    if let Some(likely) = likely {
        let names = layout.channels().iter().zip(likely.channels());
        let channels = names.filter(|(stated, likely)| stated != likely).map(|(&stated, _)| stated).collect();
        return Some(Finding {
            channels,
            ..Detail::ChannelOrder { likely, is_file: programme.file.is_some() }.into()
        });
    }
    let detail = Detail::LfeBandwidth { mean_hz: lfe_hz.filter(|_| is_full_range)? };
    Some(Finding { channels: vec![Channel::Lfe], ..detail.into() })
}

fn swapped(layout: &Layout, a: usize, b: usize) -> Option<Layout> {
    let mut channels = layout.channels().to_vec();
    channels.swap(a, b);
    Layout::new(&channels).ok()
}

/// The channel called LFE is no LFE. The real one is the only one that holds just bass, or else nothing.
fn order_by_the_bass(layout: &Layout, stated: usize, levels: &ChannelLevels) -> Option<Layout> {
    let width = layout.channels().len();
    let (silent, sounding): (Vec<usize>, Vec<usize>) =
        (0..width).partition(|&channel| levels.is_silent(channel));
    let mut by_frequency: Vec<(f64, usize)> =
        sounding.into_iter().map(|channel| (levels.mean_frequency_hz(channel), channel)).collect();
    by_frequency.sort_by(|a, b| a.0.total_cmp(&b.0));
    let place = match (&by_frequency[..], &silent[..]) {
        (&[(hz, place), (next_hz, _), ..], _) if hz < BASS_HZ && next_hz > ABOVE_THE_BASS * hz => place,
        (_, &[place]) => place,
        _ => return None,
    };
    let named = Layout::names().chain(OTHER_ORDERS).filter_map(|name| name.parse::<Layout>().ok());
    let usual =
        named.filter(|usual| usual.channels().len() == width && usual.channels()[place] == Channel::Lfe);
    let centre = centre_by_correlation(layout, levels);
    let has_that_centre = |order: &Layout| centre.is_some() && place_of(order, Channel::Centre) == centre;
    // An order that comes later in the list must be clearly better.
    let is_better =
        |other: &Layout, best: &Layout| mismatch_db(other, levels) + 0.5 < 0.7 * mismatch_db(best, levels);
    usual
        .reduce(|best, other| {
            if is_better(&other, &best) || (has_that_centre(&other) && !is_better(&best, &other)) {
                other
            } else {
                best
            }
        })
        .or_else(|| swapped(layout, stated, place).filter(|_| layout.channels()[place] == Channel::Centre))
}

/// Returns the front channel that is little like either of the others, while those two are much like each other.
fn centre_by_correlation(layout: &Layout, levels: &ChannelLevels) -> Option<usize> {
    let [left, right, centre] =
        [Channel::Left, Channel::Right, Channel::Centre].map(|name| place_of(layout, name));
    let [left, right, centre] = [left?, right?, centre?];
    let mut pairs =
        [[left, right, centre], [right, centre, left], [centre, left, right]].map(|[own, partner, third]| {
            let [power, partners] =
                [own, partner].map(|channel| levels.total(channel, |second| second.power));
            let product = (power + partners - levels.total(own, |second| second.difference_power)) / 2.0;
            (product / (power * partners).sqrt(), third)
        });
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let [(most, third), (next, _), (least, _)] = pairs;
    (most <= 1.01 && most - next > PAIRS_LEAD.max(1.5 * (next - least))).then_some(third)
}

/// Returns how far one channel lies above another in each second that either sounds.
fn above_db(a: usize, b: usize, levels: &ChannelLevels) -> Vec<f64> {
    let level = |channel: &ChannelSecond| f64::from(channel.power).max(1e-4 * levels.loudest_power);
    levels.active(&[a, b]).map(|channels| decibels(level(&channels[a]) / level(&channels[b]))).collect()
}

fn mean_distance(each: &[f64], from: f64) -> f64 {
    each.iter().map(|db| (db - from).abs()).sum::<f64>() / each.len().max(1) as f64
}

/// Returns how far the sides of a layout's pairs lie apart, in all.
fn mismatch_db(layout: &Layout, levels: &ChannelLevels) -> f64 {
    let pairs = (0..layout.channels().len()).filter_map(|left| Some((left, right_of(layout, left)?)));
    pairs.map(|(left, right)| mean_distance(&above_db(left, right, levels), 0.0)).sum()
}

/// The centre is in a side's place, if the other side keeps step with the channel called centre and not with that.
fn order_by_the_front(layout: &Layout, levels: &ChannelLevels) -> Option<Layout> {
    let [left, right, centre] =
        [Channel::Left, Channel::Right, Channel::Centre].map(|name| place_of(layout, name));
    let [left, right, centre] = [left?, right?, centre?];
    let by_correlation = centre_by_correlation(layout, levels);
    let is_in_the_place_of = |side: usize, other: usize| {
        let above_side_db = above_db(other, side, levels);
        let usual_db = above_side_db.iter().sum::<f64>() / above_side_db.len() as f64;
        let to_centre_db = mean_distance(&above_db(other, centre, levels), 0.0);
        let to_side_db =
            mean_distance(&above_side_db, 0.0).min(mean_distance(&above_db(centre, side, levels), 0.0));
        let has_own_course = mean_distance(&above_side_db, usual_db) > OWN_COURSE_DB;
        // A centre that only doubles the music has no course of its own, but the true pair is then far closer still.
        let is_a_close_pair = to_centre_db < CLOSE_DB && to_side_db > 1.0 + 2.5 * to_centre_db;
        is_a_close_pair
            || (by_correlation == Some(side) && to_centre_db < to_side_db)
            || (to_centre_db < ALIKE_DB && to_side_db > 1.0 + 1.3 * to_centre_db && has_own_course)
    };
    if levels.length_s() < SHORTEST_PROGRAMME_S
        || [left, right, centre].iter().any(|&channel| levels.is_silent(channel))
    {
        return None;
    }
    let (side, _) =
        [(right, left), (left, right)].into_iter().find(|&(side, other)| is_in_the_place_of(side, other))?;
    if side == right {
        swapped(layout, right, centre)
    } else {
        swapped(&swapped(layout, left, centre)?, right, centre)
    }
}
