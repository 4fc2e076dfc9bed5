//! The editor with no mouse.

use super::Bench;
use crate::editor::theme::TEXT;
use crate::plugin::settings::{Tab, View};
use egui::accesskit::Action;
use egui::{Key, Modifiers, Shape};
use egui_kittest::kittest::{NodeT, Queryable};
use loudline_rig::signal::tone;

fn has_focus_ring(bench: &Bench) -> bool {
    let is_ring = |shape: &Shape| matches!(shape, Shape::Rect(rect) if rect.stroke.color == TEXT && rect.stroke.width == 2.0);
    bench.shapes().iter().any(|clipped| is_ring(&clipped.shape))
}

#[test]
fn tab_reaches_all_that_can_be_clicked_and_shows_where_it_is() {
    // The stems of other tests would come and go in the list.
    let _turn = super::views::STEMS.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    let tabs =
        [Tab::History, Tab::Spectrum, Tab::Downmix, Tab::Stems, Tab::Files, Tab::Classic, Tab::Settings];
    let places = tabs
        .map(|tab| (View::Full, tab))
        .into_iter()
        .chain([View::Compact, View::Large].map(|view| (view, Tab::History)));
    for (view, tab) in places {
        let mut bench = Bench::new(2);
        bench.play_from(0.0, &tone(&[(-0.5, 1.0)]));
        bench.click_starting("To fix");
        bench.click("What if");
        bench.set(|settings| {
            settings.view = view;
            settings.tab = tab;
        });
        let clickable = bench.harness.query_all_by(|node| {
            node.data().supports_action(Action::Click)
                && !node.is_disabled()
                && ![egui::Role::Label, egui::Role::ScrollBar].contains(&node.role())
        });
        let mut unreached: Vec<_> =
            clickable.map(|node| (node.accesskit_node().id(), format!("{node:?}"))).collect();
        assert!(unreached.len() >= 3);
        for _ in 0..unreached.len() + 10 {
            bench.harness.key_press(Key::Tab);
            bench.harness.run_steps(3);
            if let Some(focused) = bench.harness.query_by(|node| node.is_focused() && !node.is_root()) {
                let id = focused.accesskit_node().id();
                unreached.retain(|(other, _)| *other != id);
                assert!(has_focus_ring(&bench), "{focused:?} has no ring");
            }
        }
        assert!(unreached.is_empty(), "{view:?} {tab:?}: {unreached:?}");
    }
}

#[test]
fn enter_presses_and_the_arrows_select_in_the_graph() {
    let mut bench = Bench::new(2);
    bench.play_from(0.0, &tone(&[(-23.0, 20.0)]));
    bench.harness.get_by_label("Graph of loudness").focus();
    bench.draw();
    for _ in 0..5 {
        bench.harness.key_press_modifiers(Modifiers::SHIFT, Key::ArrowRight);
        bench.draw();
    }
    assert!(bench.instance.focus.get().selection.is_some());
    bench.harness.get_by_label("Reset").focus();
    bench.draw();
    bench.harness.key_press(Key::Enter);
    bench.draw();
    bench.draw();
    assert_eq!(bench.readout("INTEGRATED"), "– LUFS");
}

#[test]
fn a_click_gives_the_graph_the_focus_and_never_a_button() {
    let mut bench = Bench::new(2);
    bench.play_from(0.0, &tone(&[(-23.0, 20.0)]));
    for (label, has_focus) in [("Graph of loudness", true), ("Pause", false)] {
        bench.harness.get_by_label(label).click();
        bench.harness.run_steps(3);
        assert_eq!(bench.harness.ctx.memory(|memory| memory.focused().is_some()), has_focus, "{label}");
    }
}

#[test]
fn the_text_size_takes_the_window_with_it_and_never_hides_the_settings() {
    let mut bench = Bench::new(2);
    bench.open("Settings");
    bench.click("150 %");
    let settings = bench.instance.config.settings();
    assert_eq!((settings.text_size_percent, settings.window), (150, [1680, 1050]));
    // A host that refuses the size leaves 700 points for the 620 that the view needs.
    assert_eq!(
        [[1680.0, 1050.0], [1120.0, 700.0]].map(|window| settings.zoom_in(window)),
        [1.5, 700.0 / 620.0]
    );
    bench.click("85 %");
    let settings = bench.instance.config.settings();
    assert!(settings.window == [952, 595] && settings.is_valid());
}
