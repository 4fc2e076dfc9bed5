//! The built CLAP in a host, with its editor closed.

use crate::{RATE_HZ, race, song, timed};
use loudline_meter::{Layout, Meter};
use loudline_rig::host::{self, Host, Transport};
use loudline_rig::signal::Audio;
use std::time::Duration;

fn blocks(audio: &Audio, block_frames: usize) -> impl Iterator<Item = std::ops::Range<usize>> + use<> {
    (0..audio[0].len() / block_frames).map(move |n| n * block_frames..(n + 1) * block_frames)
}

fn hosted(host: &mut Host, audio: &Audio) -> Duration {
    blocks(audio, 512).map(|block| host.player.process(audio, block, Transport::Playing)).sum()
}

/// The engine alone, fed and timed block by block as the host does it.
fn bare(audio: &Audio) -> Duration {
    let (mut meter, mut buffers) = (Meter::new(RATE_HZ, Layout::STEREO).unwrap(), [[0.0; 512]; 2]);
    let mut process = |block: std::ops::Range<usize>| {
        buffers
            .iter_mut()
            .zip(audio)
            .for_each(|(buffer, channel)| buffer.copy_from_slice(&channel[block.clone()]));
        timed(|| meter.process(&buffers).unwrap())
    };
    blocks(audio, 512).map(&mut process).sum()
}

/// The 99.9th percentile of a minute's 64-frame blocks, as a percentage of a block's duration.
fn spikes(host: &mut Host, audio: &Audio) -> f64 {
    let mut times: Vec<_> =
        blocks(audio, 64).map(|block| host.player.process(audio, block, Transport::Playing)).collect();
    times.sort_unstable();
    100.0 * times[times.len() * 999 / 1000].as_secs_f64() * f64::from(RATE_HZ) / 64.0
}

/// Prints the resident memory that each instance adds with Dialogue on.
#[cfg(target_os = "linux")]
fn memory(entry: &host::PluginEntry, audio: &Audio) {
    use loudline_rig::allocations::resident_bytes;
    const INSTANCES: usize = 16;
    let before = resident_bytes();
    let each_mb = || (resident_bytes() - before) as f64 / 1e6 / INSTANCES as f64;
    let mut hosts: Vec<_> = (0..INSTANCES).map(|_| Host::new(entry, RATE_HZ, 2)).collect();
    for host in &mut hosts {
        host.set("Dialogue", "On");
        host.reactivate();
    }
    println!("With Dialogue, before audio  {:.1} MB an instance", each_mb());
    for second in blocks(audio, RATE_HZ as usize) {
        for host in &mut hosts {
            host.play(&loudline_rig::signal::part(audio, second.clone()));
        }
        std::thread::sleep(Duration::from_millis(200));
    }
    println!("After a minute at 5x speed   {:.1} MB an instance", each_mb());
}

/// Prints how often the worker's threads wake while the host stands still.
#[cfg(target_os = "linux")]
fn wake_ups(entry: &host::PluginEntry) {
    let of_thread = |thread: std::io::Result<std::fs::DirEntry>| {
        let status = std::fs::read_to_string(thread.ok()?.path().join("status")).ok()?;
        let sleeps = status.split_once("\nvoluntary_ctxt_switches:")?.1.split_whitespace().next()?;
        status.starts_with("Name:\tloudline-").then(|| sleeps.parse::<u64>().ok())?
    };
    let after = |seconds| {
        std::thread::sleep(Duration::from_secs(seconds));
        std::fs::read_dir("/proc/self/task").unwrap().filter_map(of_thread).sum::<u64>()
    };
    let _host = Host::new(entry, RATE_HZ, 2);
    let before = after(2);
    println!("An idle instance             {} wake-ups a second", (after(3) - before) / 3);
}

pub fn run() {
    let entry = host::load(&host::built_beside_this_program());
    let (song, new_host) = (song(), || Host::new(&entry, RATE_HZ, 2));
    #[cfg(target_os = "linux")]
    {
        memory(&entry, &song);
        wake_ups(&entry);
    }
    let (silence, mut host) = (vec![vec![0.0; song[0].len()]; 2], new_host());
    let [engine, music, quiet] = race(
        9,
        [&mut || bare(&song), &mut || hosted(&mut host, &song), &mut || hosted(&mut new_host(), &silence)],
    );
    println!(
        "Plugin against engine        {:.2}x ({:.2} ns a frame)",
        music / engine,
        music * 1e9 / song[0].len() as f64
    );
    println!("Silence against music        {:.2}x", quiet / music);

    let mut host = new_host();
    hosted(&mut host, &song);
    println!("99.9th percentile, 1 minute  {:.2} % of a 64-frame block", spikes(&mut host, &song));
    (2..600).for_each(|_| _ = hosted(&mut host, &song));
    println!("99.9th percentile, 10 hours  {:.2} % of a 64-frame block", spikes(&mut host, &song));
    let report = host.report();
    println!(
        "That bounce kept             {} of 36060 s, with warnings {}",
        report["duration_s"], report["warnings"]
    );
    drop(host);

    let each = |count: usize| {
        let mut hosts: Vec<_> = (0..count).map(|_| new_host()).collect();
        let mut round = || {
            blocks(&song, 512)
                .take(1000)
                .flat_map(|block| {
                    hosts
                        .iter_mut()
                        .map(|host| host.player.process(&song, block.clone(), Transport::Playing))
                        .collect::<Vec<_>>()
                })
                .sum()
        };
        race(5, [&mut round])[0] / count as f64
    };
    let one = each(1);
    [8, 64]
        .into_iter()
        .for_each(|count| println!("Each of {count:>2} against one alone {:.2}x", each(count) / one));
}
