//! Overwriting, against a plain map from each place to what was last played there.

use super::Timeline;
use loudline_engine::meter::level::Power;
use loudline_engine::meter::options::Options;
use loudline_engine::meter::slice::{Cover, Peaks, Slice, WHOLE};
use loudline_rig::{assert_near, reference};
use proptest::prelude::*;
use std::collections::BTreeMap;

/// The parts of a slice that a pass can begin or end at.
const PARTS: i64 = 8;

fn slice(index: i64, cover: Cover, lufs: f64) -> Slice {
    let power = Power::from_lufs(lufs).0;
    let peak = power.sqrt() as f32;
    Slice {
        index,
        cover,
        power: (power * cover.share()) as f32,
        peaks: Peaks { true_peak: peak, sample_peak: peak },
        ..Slice::default()
    }
}

fn windows(powers: &BTreeMap<i64, f64>, length: i64) -> Vec<f64> {
    let window = |first: i64| (first..first + length).map(|index| powers.get(&index)).sum::<Option<f64>>();
    powers.keys().filter_map(|&first| window(first)).map(|sum| sum / length as f64).collect()
}

proptest! {
    #![proptest_config(loudline_rig::seeded(200))]

    #[test]
    fn the_figures_are_those_of_what_was_last_played_at_each_place(
        passes in prop::collection::vec((-100..200_i64, prop::collection::vec(-45.0..-5.0_f64, 30..150)), 1..8),
    ) {
        let (mut timeline, mut powers) = (Timeline::default(), BTreeMap::new());
        for (first, levels) in passes {
            for (index, lufs) in (first..).zip(levels) {
                timeline.put(&slice(index, Cover::ALL, lufs));
                powers.insert(index, Power::from_lufs(lufs).0);
            }
        }
        let summary = timeline.summary(None, &Options::default());
        let (blocks, short_terms) = (windows(&powers, 4), windows(&powers, 30));
        let highest = |powers: &mut dyn Iterator<Item = &f64>| powers.copied().fold(0.0, f64::max);
        assert_near(summary.max_momentary_lufs, reference::lufs(highest(&mut blocks.iter())), 1e-4);
        assert_near(summary.max_short_term_lufs, reference::lufs(highest(&mut short_terms.iter())), 1e-4);
        assert_near(summary.true_peak_dbtp, 10.0 * highest(&mut powers.values()).log10(), 1e-4);
        assert_near(summary.integrated_lufs, reference::integrated_lufs(blocks), 0.02);
        assert_near(summary.range_lu(), reference::range_lu(short_terms, [-70.0, -20.0], [0.1, 0.95]), 0.02);
        assert_near(summary.duration_s, powers.len() as f64 / 10.0, 1e-9);
        let breaks = powers.keys().zip(powers.keys().skip(1)).filter(|(a, b)| **b > **a + 1).count();
        prop_assert_eq!(summary.gaps.len(), breaks);
    }

    /// A cell has room for two parts only, so it may forget a scrap, but never claims one.
    #[test]
    fn passes_that_end_inside_slices_claim_only_what_they_played(
        passes in prop::collection::vec((0..160_i64, 1..60_i64), 1..12),
    ) {
        let (mut timeline, mut played) = (Timeline::default(), [false; 240]);
        for (start, length) in passes {
            let end = start + length;
            played[start as usize..end as usize].fill(true);
            for index in start / PARTS..=(end - 1) / PARTS {
                let offset = |part: i64| ((part - index * PARTS).clamp(0, PARTS) * i64::from(WHOLE) / PARTS) as u16;
                timeline.put(&slice(index, Cover { from: offset(start), to: offset(end) }, -23.0));
            }
        }
        for (index, cell) in timeline.cells(0..30).filter(|(_, cell)| cell.is_played()) {
            for cover in cell.cover.parts() {
                let part = |offset: u16| (index * PARTS + i64::from(offset) * PARTS / i64::from(WHOLE)) as usize;
                prop_assert!(!played[part(cover.from)..part(cover.to)].contains(&false));
            }
            assert_near(reference::lufs(f64::from(cell.power) / cell.cover.share()), -23.0, 1e-3);
        }
    }
}
