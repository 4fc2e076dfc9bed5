//! One plugin's life in a host, whatever its format. Its calls may come in any order and on any thread.

use super::buffers::HostBus;
use super::copies::CopyWatch;
use crate::plugin::instances::Membership;
use crate::plugin::{Bus, Instance, Processor, Transport, defaults};
use atomic_float::AtomicF64;
use loudline_engine::meter::Layout;
use parking_lot::{Mutex, MutexGuard};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{AcqRel, Relaxed, Release, SeqCst};
use std::time::Duration;

/// No project holds a state of this size, so a stream that goes on for longer is refused.
pub const MAX_STATE_BYTES: usize = 256 << 20;

pub struct Plugin {
    /// This lock is only ever tried, never waited on, so the audio thread neither blocks nor wakes another.
    audio: Arc<Mutex<AudioSide>>,
    /// The worker has the audio side for a moment, because a render seemed to have ended.
    is_settling: Arc<AtomicBool>,
    /// The host stopped processing while another thread held the audio side, which must be interrupted when it is
    /// next free.
    is_interrupt_pending: AtomicBool,
    /// The host has set up a render, which the next activation begins.
    pub is_render_pending: AtomicBool,
    pub copy_watch: CopyWatch,
    rate_hz: AtomicF64,
    setup: Mutex<HostSetup>,
    membership: Membership,
}

struct AudioSide {
    processor: Processor,
    /// The width that was agreed, while the plugin is active.
    channels: Option<usize>,
    /// After a panic the processor is not used again until the next activation.
    has_failed: bool,
}

/// What the host has set, which takes effect at activation.
#[derive(Clone, Copy, PartialEq)]
pub struct HostSetup {
    pub rate_hz: Option<u32>,
    pub channels: usize,
    /// The speakers, or `None` where the host says only how many there are.
    pub speakers: Option<Layout>,
    pub is_active: bool,
}

impl Plugin {
    pub fn new(channels: usize, speakers: Option<Layout>) -> Self {
        #[cfg(windows)]
        super::residence::keep_library_loaded();
        let (instance, processor) = Instance::new();
        if let Some(path) = defaults::path() {
            defaults::apply(&instance.config, &path);
        }
        let audio = Arc::new(Mutex::new(AudioSide { processor, channels: None, has_failed: false }));
        let is_settling = Arc::new(AtomicBool::new(false));
        let (of_worker, flag) = (Arc::downgrade(&audio), is_settling.clone());
        instance.render_end.settle_by(Box::new(move || {
            of_worker.upgrade().is_none_or(|audio| settle_render(&audio, &flag))
        }));
        Self {
            audio,
            is_settling,
            is_interrupt_pending: false.into(),
            is_render_pending: false.into(),
            copy_watch: CopyWatch::default(),
            rate_hz: 48_000.0.into(),
            setup: Mutex::new(HostSetup { rate_hz: None, channels, speakers, is_active: false }),
            membership: Membership::new(instance),
        }
    }

    pub fn instance(&self) -> &Arc<Instance> {
        &self.membership.0
    }

    pub fn setup(&self) -> HostSetup {
        *self.setup.lock()
    }

    /// Returns the rate of the latest activation.
    pub fn rate_hz(&self) -> f64 {
        self.rate_hz.load(Relaxed)
    }

    /// Hosts ought to deactivate before they change the rate or the bus. If one does not, the change is
    /// still followed, since its audio will come in the new form whatever the plugin answers.
    pub fn change_setup(&self, change: impl FnOnce(&mut HostSetup)) {
        let mut setup = self.setup.lock();
        let before = *setup;
        change(&mut setup);
        if *setup == before {
            return;
        }
        if before.is_active {
            self.deactivate();
        }
        if let Some(rate_hz) = setup.rate_hz.filter(|_| setup.is_active) {
            self.activate(Bus { rate_hz, channels: setup.channels, speakers: setup.speakers });
        }
    }

    fn activate(&self, bus: Bus) {
        self.membership.ensure_worker();
        self.instance().activate(bus);
        if self.is_render_pending.swap(false, Relaxed) {
            self.instance().begin_render();
        }
        let mut audio = self.wait_for_audio_side();
        if std::mem::take(&mut audio.has_failed) {
            audio.processor.recover();
        }
        audio.processor.activate(bus);
        audio.channels = Some(bus.channels);
        self.rate_hz.store(bus.rate_hz.into(), Relaxed);
    }

    fn deactivate(&self) {
        let mut audio = self.wait_for_audio_side();
        audio.channels = None;
        self.run(&mut audio, |audio| audio.processor.interrupt());
        drop(audio);
        self.instance().finish();
    }

    fn wait_for_audio_side(&self) -> MutexGuard<'_, AudioSide> {
        loop {
            match self.audio.try_lock() {
                Some(audio) => return audio,
                None => std::thread::sleep(Duration::from_micros(200)),
            }
        }
    }

    /// Notes that the host has stopped processing. This may be called on the audio thread.
    pub fn interrupt(&self) {
        self.interrupt_before_next_block();
        if let Some(mut audio) = self.audio.try_lock() {
            self.run(&mut audio, |_| {});
        }
    }

    pub fn interrupt_before_next_block(&self) {
        self.is_interrupt_pending.store(true, Release);
    }

    /// Measures these frames of the main input, or takes note that they cannot be.
    pub fn measure(&self, input: Option<HostBus>, frames: Range<usize>, transport: &Transport) {
        if frames.is_empty() {
            return;
        }
        self.instance().controls.last_audio.renew();
        let audio = if transport.is_offline { self.audio_side_for_render() } else { self.audio.try_lock() };
        let Some(mut audio) = audio else {
            let instance = self.instance();
            let is_wanted = transport.playing || instance.controls.levels.measuring.load(Relaxed);
            if is_wanted && !instance.parameters.pause.value() {
                instance.controls.has_dropout.store(true, Relaxed);
            }
            return;
        };
        self.run(&mut audio, |audio| {
            match input
                .as_ref()
                .zip(audio.channels)
                .and_then(|(bus, agreed)| bus.measurable(agreed, frames.clone()))
            {
                Some(channels) => audio.processor.process(channels.as_slice(), transport),
                None => audio.processor.miss(frames.len(), transport),
            }
        });
    }

    pub fn watch_for_copies(&self, output: HostBus, transport: &Transport) {
        let controls = &self.instance().controls;
        let position_frames = transport.position_frames.filter(|_| transport.playing);
        if position_frames.is_some_and(|at| self.copy_watch.has_copy_beside(at, output.place()))
            && controls.levels.measuring.load(Relaxed)
        {
            controls.has_partial_bus.store(true, Relaxed);
        }
    }

    /// A render has no deadline, so a block of one that meets the worker tries again, and leaves no gap.
    fn audio_side_for_render(&self) -> Option<MutexGuard<'_, AudioSide>> {
        self.instance().render_end.note_offline_block();
        self.audio.try_lock().or_else(|| {
            while self.is_settling.load(SeqCst) {
                std::thread::yield_now();
            }
            self.audio.try_lock()
        })
    }

    fn run(&self, audio: &mut AudioSide, work: impl FnOnce(&mut AudioSide)) {
        let instance = self.instance();
        if audio.has_failed {
            // Whichever measurement is current by now lacks this audio too.
            return instance.controls.has_audio_fault.store(true, Relaxed);
        }
        let has_worked = instance.guarded_on_audio_thread("measuring", || {
            if self.is_interrupt_pending.load(Relaxed) && self.is_interrupt_pending.swap(false, AcqRel) {
                audio.processor.interrupt();
            }
            work(audio);
        });
        audio.has_failed = !has_worked;
    }

    pub fn set_track(&self, name: Option<String>, colour: Option<[u8; 4]>) {
        let mut placement = self.instance().config.placement.lock();
        if let Some(name) = name {
            placement.track_name = name;
        }
        if let Some([red, green, blue, alpha]) = colour {
            placement.track_colour = (alpha > 0).then_some([red, green, blue]);
        }
    }
}

/// Returns false if the audio side was busy.
fn settle_render(audio: &Mutex<AudioSide>, is_settling: &AtomicBool) -> bool {
    /// This clears the flag after a panic too, which would otherwise hang the render.
    struct Settling<'a>(&'a AtomicBool);
    impl Drop for Settling<'_> {
        fn drop(&mut self) {
            self.0.store(false, SeqCst);
        }
    }
    is_settling.store(true, SeqCst);
    let _settling = Settling(is_settling);
    let Some(mut audio) = audio.try_lock() else { return false };
    if !audio.has_failed {
        audio.processor.settle_render();
    }
    true
}

/// Some hosts destroy a plugin that is still active.
impl Drop for Plugin {
    fn drop(&mut self) {
        self.interrupt();
    }
}
