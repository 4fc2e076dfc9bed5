use super::comparison::{Comparer, Comparison};
use super::peak_average::PeakAverage;
use super::{ClassicMeter, ClassicOptions, ClassicReadings};
use crate::dsp::cbs::Cbs;
use crate::dsp::front_end::{FrontEnd, MAX_PIECE, Totals, copy_usable};
use crate::dsp::ppm::{Ppm, PpmType, RETURN_S};
use crate::dsp::vu::Vu;
use crate::meter::grid::{Grid, TICKS_PER_SECOND};
use crate::meter::internals::{ClassicOptionsInternals, ClassicReadingsInternals, LayoutInternals};
use crate::meter::level::Power;
use crate::meter::windows::Windows;
use crate::meter::{Error, Layout, MAX_CHANNELS};
use ClassicMeter::{ChannelMomentary, ChannelShortTerm, PpmType1, PpmType2, ReconstructedPeak, SamplePeak};

const TICK_RATE_HZ: f64 = TICKS_PER_SECOND as f64;

#[derive(Clone)]
struct Strip {
    piece: [f32; MAX_PIECE],
    vu: Vu,
    ppm: Ppm,
    windows: Windows,
}

/// VU, PPM, peak and CBS meters, and loudness by channel, side by side. Those that are off cost
/// nothing. Once it is built it never allocates. The indications move 320 times a second.
///
/// ```
/// # use loudline_engine::meter::{Layout, classic::{ClassicMeter, ClassicMeters, ClassicOptions}};
/// // A sine at the line-up level, -18 dBFS, reads 0 VU.
/// let tone: Vec<f32> = (0..48_000).map(|n| 0.1259 * (n as f32 * 0.13).sin()).collect();
/// let mut meters = ClassicMeters::new(48_000, Layout::MONO, ClassicOptions::default().with(ClassicMeter::Vu))?;
/// meters.process(&[&tone])?;
/// let needle = meters.readings().bars(ClassicMeter::Vu).next().unwrap();
/// assert!(needle.level_db.unwrap().abs() < 0.05);
/// # Ok::<(), loudline_engine::meter::Error>(())
/// ```
pub struct ClassicMeters {
    grid: Grid,
    layout: Layout,
    strips: Box<[Strip]>,
    front_end: FrontEnd,
    totals: [Totals; MAX_CHANNELS],
    programme: Windows,
    cbs: Cbs,
    peak_average: PeakAverage,
    comparer: Comparer,
    frame: i64,
    tick: i64,
    /// How many frames wait in each channel's buffer.
    pending: usize,
    readings: ClassicReadings,
    is_gathering: bool,
}

impl ClassicMeters {
    /// Makes the meters, for a rate from 8 to 768 kHz.
    pub fn new(sample_rate_hz: u32, layout: Layout, options: ClassicOptions) -> Result<Self, Error> {
        let (grid, channels) = (Grid::new(sample_rate_hz)?, layout.channels().len());
        options.validate()?;
        let programme = Windows::new(options.ballistics);
        let strip = Strip {
            piece: [0.0; MAX_PIECE],
            vu: Vu::new(TICK_RATE_HZ),
            ppm: Ppm::new(sample_rate_hz.into()),
            windows: programme.clone(),
        };
        Ok(Self {
            grid,
            layout,
            strips: vec![strip; channels].into(),
            front_end: FrontEnd::new(sample_rate_hz, channels),
            totals: [Totals::default(); MAX_CHANNELS],
            programme,
            cbs: Cbs::new(sample_rate_hz.into(), channels),
            peak_average: PeakAverage::new(),
            comparer: Comparer::default(),
            frame: 0,
            tick: 0,
            pending: 0,
            is_gathering: true,
            readings: ClassicReadings { options, channels, ..ClassicReadings::default() },
        })
    }

    /// Measures a block given as one slice a channel.
    pub fn process<C: AsRef<[f32]>>(&mut self, channels: &[C]) -> Result<(), Error> {
        self.watch(channels, |_| ())
    }

    /// Returns what the meters show.
    pub fn readings(&self) -> &ClassicReadings {
        &self.readings
    }

    /// Returns the statistics so far, if the options ask for them.
    pub fn comparison(&self) -> Option<Comparison> {
        self.readings.options.comparison.then(|| self.comparer.comparison())
    }

    /// Clears one meter's indication and its hold.
    pub fn reset(&mut self, meter: ClassicMeter) {
        self.readings.maxima[meter as usize].fill(0.0);
        self.readings.levels[meter as usize].fill(0.0);
        match meter {
            ClassicMeter::Vu => self.strips.iter_mut().for_each(|strip| strip.vu = Vu::new(TICK_RATE_HZ)),
            PpmType1 => self.strips.iter_mut().for_each(|strip| strip.ppm.discharge(PpmType::One)),
            PpmType2 => self.strips.iter_mut().for_each(|strip| strip.ppm.discharge(PpmType::Two)),
            ClassicMeter::Cbs => {
                self.cbs.clear();
                self.peak_average.clear();
                self.readings.cbs_peak_average = 0.0;
            }
            ChannelMomentary => {
                let ballistics = self.readings.options.ballistics;
                for strip in &mut self.strips {
                    strip.windows.restart_momentary(ballistics);
                }
            }
            ChannelShortTerm => self.strips.iter_mut().for_each(|strip| strip.windows.restart_short_term()),
            ReconstructedPeak => self.totals.iter_mut().for_each(|totals| totals.known_peak = 0.0),
            SamplePeak => {}
        }
    }

    /// Ends the audio, so that the holds include its last frames and the ringing after them.
    pub fn finish(&mut self) {
        self.end_piece();
        self.front_end.preview(&mut self.totals[..self.strips.len()], true);
        for (channel, totals) in self.totals[..self.strips.len()].iter().enumerate() {
            self.readings.hold(SamplePeak, channel, totals.sample_peak.into());
            self.readings.hold(ReconstructedPeak, channel, totals.true_peak.max(totals.sample_peak).into());
        }
    }

    fn needs(&self, meters: &[ClassicMeter]) -> bool {
        self.readings.options.comparison || meters.iter().any(|&meter| self.readings.options.is_on(meter))
    }

    fn end_piece(&mut self) {
        let frames = std::mem::take(&mut self.pending);
        if self.needs(&[ClassicMeter::Vu]) {
            for strip in &mut self.strips {
                strip.vu.take_in(&strip.piece[..frames]);
            }
        }
        if self.needs(&[PpmType1, PpmType2]) {
            for (channel, strip) in self.strips.iter_mut().enumerate() {
                strip.ppm.take_in(&strip.piece[..frames]);
                self.readings.set(PpmType1, channel, strip.ppm.indication(PpmType::One));
                self.readings.set(PpmType2, channel, strip.ppm.indication(PpmType::Two));
            }
        }
        if self.readings.options.is_on(ClassicMeter::Cbs) {
            self.cbs.take_in(|channel| &self.strips[channel].piece[..frames]);
        }
        if self.needs(&[SamplePeak, ReconstructedPeak, ChannelMomentary, ChannelShortTerm]) {
            self.front_end
                .take_in(frames, |channel, out| out.copy_from_slice(&self.strips[channel].piece[..frames]));
            self.front_end.measure(&mut self.totals[..self.strips.len()]);
        }
    }

    fn end_tick(&mut self) {
        let (frames, readings) = (self.grid.frames_per_tick(), &mut self.readings);
        let fall = (-1.0 / (RETURN_S * TICK_RATE_HZ)).exp();
        let magnitudes = |windows: &Windows| {
            [windows.momentary(), windows.short_term()].map(|power| power.unwrap_or_default().magnitude())
        };
        let mut sum = Power::ZERO;
        for (channel, strip) in self.strips.iter_mut().enumerate() {
            let Totals { energy, sample_peak, true_peak, .. } = std::mem::take(&mut self.totals[channel]);
            readings.set(ClassicMeter::Vu, channel, strip.vu.step(frames));
            for (meter, peak) in [(SamplePeak, sample_peak), (ReconstructedPeak, true_peak.max(sample_peak))]
            {
                let fallen = f64::from(readings.levels[meter as usize][channel]) * fall;
                readings.set(meter, channel, f64::from(peak).max(if fallen < 1e-12 { 0.0 } else { fallen }));
            }
            // A peak under the falling indication would not show.
            self.totals[channel].known_peak = if readings.options.is_on(ReconstructedPeak) {
                readings.levels[ReconstructedPeak as usize][channel] * fall as f32
            } else {
                f32::MAX
            };
            let power = Power(energy / frames * self.layout.channels()[channel].weight());
            sum += power;
            strip.windows.push(power);
            for (meter, magnitude) in
                [ChannelMomentary, ChannelShortTerm].into_iter().zip(magnitudes(&strip.windows))
            {
                readings.set(meter, channel, magnitude);
            }
        }
        self.programme.push(sum);
        readings.loudness = magnitudes(&self.programme).map(|magnitude| magnitude as f32);
        if readings.options.is_on(ClassicMeter::Cbs) {
            let oldest_tick = self.tick - (readings.options.cbs_average_s * TICK_RATE_HZ) as i64;
            readings.set(ClassicMeter::Cbs, 0, self.cbs.indication());
            readings.cbs_peak_average =
                self.peak_average.push(self.tick, self.cbs.indication(), oldest_tick) as f32;
        }
        if readings.options.comparison && self.is_gathering {
            self.comparer.push(readings.envelopes(), self.programme.momentary().is_some(), sum);
        }
        self.tick += 1;
    }
}

/// The inner crates and the root share these methods of [`ClassicMeters`]. They are no part of the public API.
pub trait ClassicMetersInternals: Sized {
    fn reset_comparison(&mut self);

    /// Changes the options. Meters that stay on keep their holds.
    fn set_options(&mut self, options: ClassicOptions) -> Result<(), Error>;

    /// Marks the next frame as not following from the last.
    fn splice(&mut self);

    /// Measures as `process` does, and shows `each_tick` every indication on the way.
    fn watch<C: AsRef<[f32]>>(
        &mut self,
        channels: &[C],
        each_tick: impl FnMut(&ClassicReadings),
    ) -> Result<(), Error>;

    /// While this is off, the comparison's statistics stand still.
    fn set_gathering(&mut self, is_gathering: bool);
}

#[doc(hidden)]
impl ClassicMetersInternals for ClassicMeters {
    fn reset_comparison(&mut self) {
        self.comparer.clear();
    }

    fn set_options(&mut self, options: ClassicOptions) -> Result<(), Error> {
        options.validate()?;
        let old = std::mem::replace(&mut self.readings.options, options);
        let other_ballistics = old.ballistics != options.ballistics;
        for meter in options
            .meters_on()
            .filter(|&meter| !old.is_on(meter) || (other_ballistics && meter == ChannelMomentary))
        {
            self.reset(meter);
        }
        if other_ballistics || old.comparison != options.comparison {
            self.programme = Windows::new(options.ballistics);
            self.comparer.clear();
        }
        Ok(())
    }

    fn splice(&mut self) {
        self.front_end.cut();
    }

    fn watch<C: AsRef<[f32]>>(
        &mut self,
        channels: &[C],
        mut each_tick: impl FnMut(&ClassicReadings),
    ) -> Result<(), Error> {
        let frames = self.layout.frames_in(channels).ok_or(Error::BlockShape)?;
        let mut done = 0;
        while done < frames && self.readings.options.any_on() {
            let to_tick_end = (self.grid.tick_start(self.tick + 1) - self.frame) as usize;
            let count = (frames - done).min(to_tick_end).min(MAX_PIECE - self.pending);
            for (strip, channel) in self.strips.iter_mut().zip(channels) {
                copy_usable(&channel.as_ref()[done..][..count], &mut strip.piece[self.pending..]);
            }
            done += count;
            self.pending += count;
            self.frame += count as i64;
            if count == to_tick_end || self.pending == MAX_PIECE {
                self.end_piece();
            }
            if count == to_tick_end {
                self.end_tick();
                each_tick(&self.readings);
            }
        }
        Ok(())
    }

    fn set_gathering(&mut self, is_gathering: bool) {
        self.is_gathering = is_gathering;
    }
}
