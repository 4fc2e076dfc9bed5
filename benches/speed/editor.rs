//! The time to lay out and tessellate a frame of the editor while audio plays.

use crate::{RATE_HZ, song, timed};
use loudline_meter::internal::{Offscreen, clap_entry};
use loudline_rig::host::{self, Host, Transport};
use loudline_rig::signal::Audio;
use serde_json::json;

/// A sixtieth of a second.
const FRAMES_A_PICTURE: usize = 800;

pub fn frames(name: &str, host: &mut Host, audio: &Audio) {
    let mut editor = Offscreen::of_newest_instance().unwrap();
    let mut frame = |n: usize| {
        host.player.process(audio, n * FRAMES_A_PICTURE..(n + 1) * FRAMES_A_PICTURE, Transport::Playing);
        editor.refresh();
        timed(|| assert!(editor.frame() > 0)).as_secs_f64() * 1e3
    };
    let mut times_ms: Vec<_> = (0..1300).map(&mut frame).skip(700).collect();
    times_ms.sort_by(f64::total_cmp);
    println!("{name:<28}{:>8.2}{:>8.2}", times_ms[300], times_ms[594]);
}

pub fn print_titles() {
    println!("{:<28}{:>8}{:>8}", "ms a frame", "median", "99 %");
}

pub fn run() {
    // SAFETY: it is the library's CLAP entry.
    let (song, mut host) = (song(), Host::new(&unsafe { host::linked(&clap_entry) }, RATE_HZ, 2));
    print_titles();
    (0..5).for_each(|_| host.play(&song));
    for tab in [
        "history",
        "distribution",
        "spectrum",
        "streaming",
        "downmix",
        "stems",
        "files",
        "classic",
        "settings",
    ] {
        host.configure(json!({"tab": tab, "spectrum": tab == "spectrum", "meters": if tab == "classic" { &["vu", "ppm_type_1", "ppm_type_2", "cbs_approximation"][..] } else { &[] }}));
        frames(tab, &mut host, &song);
    }
    host.configure(json!({"tab": "history"}));
    (0..24 * 60).for_each(|_| host.play(&song));
    frames("history of 24 hours", &mut host, &song);
}
