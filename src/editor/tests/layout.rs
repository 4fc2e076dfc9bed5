//! No text is clipped or lies over other text, and every glyph exists (the harness checks that).

use super::Bench;
use super::views::STEMS;
use crate::editor::theme;
use crate::plugin::Notice;
use crate::plugin::instances::Membership;
use crate::plugin::parameters::SpecChoice;
use crate::plugin::readings::set_directly;
use crate::plugin::settings::{ClassicPage, Display, Fold, MIN_WINDOW, Tab};
use crate::render::words::Words;
use loudline_engine::meter::classic::ClassicMeter;
use loudline_engine::meter::internals::ClassicMeterInternals;
use loudline_rig::signal;
use std::collections::BTreeSet;

pub fn faults(bench: &Bench, window: [u32; 2]) -> Vec<String> {
    let screen = egui::Rect::from_min_size(egui::pos2(8.0, 8.0), window.map(|size| size as f32).into());
    // What has been scrolled out of view, in part or whole, is no fault.
    let texts: Vec<_> = bench
        .texts()
        .into_iter()
        .filter(|painted| {
            painted.clip.bottom() > painted.place.bottom() || painted.clip.contains_rect(screen)
        })
        .collect();
    let clipped = texts
        .iter()
        .filter(|painted| !painted.clip.intersect(screen).expand(0.5).contains_rect(painted.place));
    let mut faults: Vec<_> = clipped.map(|painted| format!("{:?} is clipped", painted.text)).collect();
    for (n, one) in texts.iter().enumerate() {
        let over =
            texts[..n].iter().filter(|other| one.place.shrink(0.7).intersects(other.place.shrink(0.7)));
        faults.extend(over.map(|other| format!("{:?} is over {:?}", one.text, other.text)));
    }
    faults
}

#[test]
fn every_tab_fits_at_every_size_scale_and_width() {
    let _turn = STEMS.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    let (mut found, music) =
        (BTreeSet::new(), signal::clipped(&signal::programme(1, 48_000, 5.0), 16.0).remove(0));
    for (window, scale) in [(MIN_WINDOW, 1.0), (MIN_WINDOW, 2.0), ([2200, 1300], 1.0)] {
        for channels in [1, 2, 12] {
            let mut bench = Bench::sized(channels, window, scale);
            let _member = Membership::new(bench.instance.clone());
            for is_full in [false, true] {
                if is_full {
                    set_directly(&bench.instance.parameters.spec, SpecChoice::AtscA85Long);
                    bench.instance.notices.post(Notice::Export, Some("A long complaint. ".repeat(20)));
                    bench.set(|settings| {
                        ClassicMeter::ALL.into_iter().for_each(|meter| settings.show(meter, true));
                        settings.downmix = Some(Fold::Mono);
                        settings.correlation = true;
                        settings.spectrum = true;
                        settings.comparison = true;
                        settings.draws_true_peak = true;
                        settings.draws_psr = true;
                        settings.name = "Music".to_owned();
                    });
                    bench.play(&vec![music.clone(); channels]);
                    bench.click("Reset");
                    bench.play(&vec![music.clone(); channels]);
                    bench.instance.snapshots.keep_present();
                    bench.position_frames -= music.len() as i64;
                    bench.play(&vec![music.clone(); channels]);
                }
                let pages = [ClassicPage::Meters, ClassicPage::Channels, ClassicPage::Comparison]
                    .map(|page| (Tab::Classic, page));
                let views = [
                    Tab::History,
                    Tab::Distribution,
                    Tab::Spectrum,
                    Tab::Streaming,
                    Tab::Downmix,
                    Tab::Stems,
                    Tab::Files,
                    Tab::Settings,
                ]
                .map(|tab| (tab, ClassicPage::Meters));
                for (n, (tab, page)) in views.into_iter().chain(pages).enumerate() {
                    let display = [Display::Bar, Display::Needle, Display::Type1][n % 3];
                    bench.set(|settings| {
                        settings.tab = tab;
                        settings.classic_page = page;
                        settings.display = display;
                    });
                    found.extend(
                        faults(&bench, window)
                            .into_iter()
                            .map(|fault| format!("{fault}: {tab:?}, {channels} channels, {window:?}")),
                    );
                }
            }
        }
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn a_long_verdict_is_a_click_away_in_the_compact_view() {
    let mut bench = Bench::sized(2, MIN_WINDOW, 1.0);
    set_directly(&bench.instance.parameters.spec, SpecChoice::Netflix);
    for _ in 0..2 {
        bench.play_from(0.0, &signal::clipped(&signal::programme(1, 48_000, 8.0), 24.0));
    }
    bench.set(|settings| settings.view = crate::plugin::settings::View::Compact);
    let mut small = Bench::sized(2, crate::plugin::settings::COMPACT_WINDOW, 1.0);
    assert!(small.instance.load(&bench.instance.save()));
    small.draw();
    small.click("More");
    let verdict = small.instance.figures.refresh().assessment.verdict().cloned().unwrap();
    small.assert_shows(&[&Words::EDITOR.advice(&verdict).unwrap(), "clipped"]);
}

/// The playhead spans the plot.
fn graph_height(bench: &Bench) -> f32 {
    let height = |clipped: egui::epaint::ClippedShape| match clipped.shape {
        egui::Shape::LineSegment { points: [a, b], stroke } if a.x == b.x && stroke.color == theme::TEXT => {
            Some((a.y - b.y).abs())
        }
        _ => None,
    };
    bench.shapes().into_iter().filter_map(height).fold(0.0, f32::max)
}

#[test]
fn the_graph_has_half_the_window_and_200_points_beside_any_panel() {
    let mut usual = Bench::new(2);
    usual.play(&signal::tone(&[(-23.0, 2.0)]));
    assert!(usual.shows("What is the work?") && graph_height(&usual) >= 350.0, "{}", graph_height(&usual));
    let mut small = Bench::sized(2, MIN_WINDOW, 1.0);
    small.play(&signal::tone(&[(-23.0, 2.0)]));
    (0..6).for_each(|_| small.instance.snapshots.keep_present());
    for panel in ["Regions", "Snapshots", "What if"] {
        small.click_starting(panel);
        assert!(graph_height(&small) >= 200.0, "{panel}: {}", graph_height(&small));
    }
}
