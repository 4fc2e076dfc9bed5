//! A block of audio in CLAP.

use super::event::HostEvent;
use super::object::ClapPlugin;
use super::parameters;
use crate::host::buffers::{HostBus, pass_through};
use crate::plugin::{MusicalTime, Transport};
use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::*;
use clap_sys::fixedpoint::{CLAP_BEATTIME_FACTOR, CLAP_SECTIME_FACTOR};
use clap_sys::plugin::clap_plugin;
use clap_sys::process::*;
use std::sync::atomic::Ordering::Relaxed;

fn transport(stated: Option<&clap_event_transport>, rate_hz: f64, is_offline: bool) -> Transport {
    let Some(stated) = stated else { return Transport { is_offline, ..Transport::default() } };
    let has = |flags: clap_transport_flags| stated.flags & flags == flags;
    let frames = |seconds: i64| (seconds as f64 / CLAP_SECTIME_FACTOR as f64 * rate_hz).round() as i64;
    let beats = |beats: i64| beats as f64 / CLAP_BEATTIME_FACTOR as f64;
    let musical_time = MusicalTime {
        tempo_bpm: stated.tempo,
        position_beats: has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE).then(|| beats(stated.song_pos_beats)),
        loop_beats: has(CLAP_TRANSPORT_HAS_BEATS_TIMELINE | CLAP_TRANSPORT_IS_LOOP_ACTIVE)
            .then(|| beats(stated.loop_start_beats)..beats(stated.loop_end_beats)),
    };
    let loop_frames = frames(stated.loop_start_seconds)..frames(stated.loop_end_seconds);
    let has_loop =
        has(CLAP_TRANSPORT_HAS_SECONDS_TIMELINE | CLAP_TRANSPORT_IS_LOOP_ACTIVE) && !loop_frames.is_empty();
    Transport {
        playing: has(CLAP_TRANSPORT_IS_PLAYING),
        position_frames: has(CLAP_TRANSPORT_HAS_SECONDS_TIMELINE).then(|| frames(stated.song_pos_seconds)),
        is_pre_roll: has(CLAP_TRANSPORT_IS_WITHIN_PRE_ROLL),
        is_offline,
        loop_frames: has_loop.then_some(loop_frames),
        musical_time: has(CLAP_TRANSPORT_HAS_TEMPO).then_some(musical_time),
    }
}

/// # Safety
/// `first` must be null or point to `count` ports, whose buffers hold `frames`.
unsafe fn buses(first: *const clap_audio_buffer, count: u32, frames: usize) -> impl Iterator<Item = HostBus> {
    // SAFETY: the list is not null and has this many buses, whose channels each hold the block's frames.
    (0..if first.is_null() { 0 } else { count as usize }).map(move |number| unsafe {
        let port = first.add(number).read();
        if port.data32.is_null() {
            HostBus::new(port.data64, port.channel_count as usize, frames)
        } else {
            HostBus::new(port.data32, port.channel_count as usize, frames)
        }
    })
}

/// Measures the block in parts, since an event can move the transport in the middle of it.
///
/// # Safety
/// The block's pointers must be null or valid.
unsafe fn measure(clap: &ClapPlugin, block: &clap_process) {
    let frames = block.frames_count as usize;
    // SAFETY: the host's buses are null or valid for this block.
    let input = unsafe { buses(block.audio_inputs, block.audio_inputs_count, frames) }.next();
    let (rate_hz, is_offline) = (clap.plugin.rate_hz(), clap.is_offline.load(Relaxed));
    // SAFETY: the host's transport is null or valid for this block.
    let mut current = transport(unsafe { block.transport.as_ref() }, rate_hz, is_offline);
    let mut done = 0;
    // SAFETY: the host's events are null or valid for this block.
    for event in unsafe { HostEvent::all(block.in_events) } {
        // SAFETY: this is the type of the event with that number.
        if let Some(stated) = unsafe { event.read::<clap_event_transport>(CLAP_EVENT_TRANSPORT) } {
            let frame = (stated.header.time as usize).clamp(done, frames);
            clap.plugin.measure(input, done..frame, &current);
            current = transport(Some(&stated), rate_hz, is_offline);
            done = frame;
        }
    }
    clap.plugin.measure(input, done..frames, &current);
}

/// # Safety
/// CLAP has the host pass back our plugin's pointer, and others that are null or valid.
pub unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the plugin lives through the call, and the block is null or valid.
    let Some((clap, block)) = (unsafe { ClapPlugin::of(plugin).zip(block.as_ref()) }) else {
        return CLAP_PROCESS_ERROR;
    };
    let instance = clap.plugin.instance();
    // SAFETY: the host's lists and buffers are null or valid for this call.
    instance.guarded_on_audio_thread("reading a block", || unsafe {
        parameters::exchange(&instance.parameters, block.in_events, block.out_events);
        measure(clap, block);
    });
    if block.frames_count > 0 {
        // SAFETY: the host's buses are null or valid for this block, and nothing else refers to them now.
        instance.guarded_on_audio_thread("passing audio on", || unsafe {
            let frames = block.frames_count as usize;
            pass_through(
                buses(block.audio_inputs, block.audio_inputs_count, frames),
                buses(block.audio_outputs, block.audio_outputs_count, frames),
            );
        });
        if block.audio_outputs_count > 0 && !block.audio_outputs.is_null() {
            // No channel is promised to be constant.
            // SAFETY: the buses that are touched have been seen to exist.
            unsafe { (*block.audio_outputs).constant_mask = 0 };
        }
    }
    // Silence is part of a programme, so the host must not suspend the meter on it.
    CLAP_PROCESS_CONTINUE
}
