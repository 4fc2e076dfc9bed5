//! Sixteen stems of two hours: the time to answer a range, and to draw their curves.

use crate::{RATE_HZ, editor, song, timed};
use loudline_meter::internal::{Offscreen, clap_entry};
use loudline_rig::host::{self, Host};
use loudline_rig::signal;
use serde_json::json;

const STEMS: usize = 16;
const MINUTES: usize = 120;

pub fn run() {
    // SAFETY: it is the library's CLAP entry.
    let (song, entry) = (song(), unsafe { host::linked(&clap_entry) });
    let mut hosts = Vec::new();
    for number in 0..STEMS {
        let mut host = Host::new(&entry, RATE_HZ, 2);
        host.set("Measure", "Timeline");
        host.player.block_frames = 4096;
        let stem = signal::scaled(&song, signal::amplitude(-(number as f64)));
        for _ in 0..MINUTES {
            host.play(&stem);
        }
        hosts.push(host);
    }
    let mut master = hosts.pop().unwrap();
    master.configure(json!({"tab": "stems", "stems_page": "graph"}));
    let mut offscreen = Offscreen::of_newest_instance().unwrap();
    offscreen.keep_snapshot();
    offscreen.keep_snapshot();
    master.configure(json!({"spectrum": false}));
    offscreen.frame();

    // Each range is a new one, so that nothing is remembered from the last.
    let answer = |number: u32| {
        offscreen.select(f64::from(1 + number)..60.0 * MINUTES as f64 - 1.0);
        let taken = timed(|| offscreen.refresh());
        assert_eq!(offscreen.stems_with_figures_and_curves(), [STEMS; 2]);
        taken.as_secs_f64() * 1e3
    };
    let mut times_ms: Vec<f64> = (0..21).map(answer).collect();
    times_ms.sort_by(f64::total_cmp);
    println!("A range of two hours in 16 stems: {:.0} ms, and {:.0} ms at worst", times_ms[10], times_ms[20]);
    drop(offscreen);
    editor::print_titles();
    editor::frames("16 curves, two snapshots", &mut master, &song);
}
