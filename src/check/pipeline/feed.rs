//! Samples in, a report out. Files go this way too.

use super::stages::Stage;
use crate::assessment::{Assessment, Facts, OtherMeters, weighted_layout};
use crate::check::{Check, Error, Report, Sample};
use crate::render::envelopes::Envelopes;
use crate::{ClassicMeters, Layout, Spectrum};
use loudline_analysis::evidence::Evidence;
use loudline_analysis::signal::Detectors;
use loudline_analysis::time::timecode::Timecode;
use loudline_analysis::time::{FileClock, ProgrammeClock, Timebase};
use loudline_analysis::timeline::dialogue::{self, Detector, Gate};
use loudline_analysis::timeline::{Format, Measurement, Speech, Timeline};
use loudline_engine::meter::grid::Grid;
use loudline_engine::meter::internals::{
    ClassicMetersInternals, ClassicOptionsInternals, ClassicReadingsInternals, LayoutInternals,
};
use loudline_engine::meter::slicer::{Edge, Sink, Slicer};
use loudline_engine::meter::ungated::Weightings;
use loudline_media::Block;
use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// One programme that is being measured. [`Check::samples`] makes it.
pub struct Feed {
    check: Check,
    pub(super) format: Format,
    pub(crate) meters: Meters,
    pub(crate) checks: SignalChecks,
    /// The caller's samples, as floats.
    block: Block,
}

/// The meters and the checks share nothing until the end, so they can run on a thread each.
pub(crate) struct Meters {
    layout: Layout,
    slicer: Slicer,
    measurement: Measurement,
    classic: Option<Classic>,
    spectrum: Option<Spectrum>,
    speech: Option<SpeechSearch>,
    heard: Heard,
}

struct Classic {
    meters: ClassicMeters,
    envelopes: Option<Envelopes>,
}

pub(crate) struct SignalChecks {
    layout: Layout,
    detectors: Detectors,
    weightings: Option<Weightings>,
    evidence: Evidence,
}

struct SpeechSearch {
    downmix: dialogue::SpeechDownmix,
    detector: Detector,
}

/// Slices with what was heard in them. The detector may be ahead of the timeline, so they wait here.
#[derive(Default)]
struct Heard(Mutex<VecDeque<(i64, Speech)>>);

impl Heard {
    fn waiting(&self) -> MutexGuard<'_, VecDeque<(i64, Speech)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn mark_in(&self, timeline: &mut Timeline) {
        let (end, mut waiting) = (timeline.extent().map_or(0, |extent| extent.end), self.waiting());
        while let Some((index, speech)) = waiting.pop_front_if(|(index, _)| *index < end) {
            timeline.mark_speech(index, speech);
        }
    }
}

impl Classic {
    fn measure<C: AsRef<[f32]>>(&mut self, block: &[C]) -> Result<(), crate::Error> {
        self.meters.watch(block, |readings| {
            self.envelopes.iter_mut().for_each(|envelopes| envelopes.0.push(readings.envelopes()))
        })
    }
}

impl SpeechSearch {
    fn listen<C: AsRef<[f32]>>(&mut self, layout: &Layout, block: &[C], heard: &Heard) {
        self.downmix.process(layout, block, |packet| {
            self.detector.push(packet, &mut |index, speech| heard.waiting().push_back((index, speech)))
        });
    }
}

impl Check {
    /// Begins a programme whose samples you will give.
    ///
    /// ```
    /// use loudline_meter::Layout;
    /// use loudline_meter::check::{Check, Outcome, Spec};
    ///
    /// // A 997 Hz sine at -20 dBFS in one channel is -23 LUFS.
    /// let tone: Vec<i16> = (0..96_000).map(|n| (3277.0 * (f64::from(n) * 0.1305).sin()) as i16).collect();
    /// let mut feed = Check::new().spec(Spec::find("ebu-r128")?).samples(48_000, Layout::MONO)?;
    /// feed.process(&[&tone])?;
    /// assert_eq!(feed.finish("tone").verdict().unwrap().outcome(), Outcome::Pass);
    /// # Ok::<(), loudline_meter::check::Error>(())
    /// ```
    pub fn samples(&self, sample_rate_hz: u32, layout: Layout) -> Result<Feed, Error> {
        let layout = weighted_layout(layout, self.wanted.dual_mono);
        let grid = Grid::new(sample_rate_hz)?;
        let mut meters = Meters {
            layout,
            slicer: Slicer::new(grid, &layout, &self.wanted.options),
            measurement: Measurement::default(),
            classic: None,
            spectrum: None,
            speech: None,
            heard: Heard::default(),
        };
        let mut classic = self.wanted.classic;
        classic.comparison |= self.keeps_envelopes;
        if classic.any_on() {
            meters.classic = Some(Classic {
                meters: ClassicMeters::new(sample_rate_hz, layout, classic)?,
                envelopes: self.keeps_envelopes.then(Envelopes::default),
            });
        }
        if self.wanted.spectrum {
            meters.spectrum = Some(Spectrum::new(sample_rate_hz, layout)?);
        }
        if self.wanted.needs().speech && self.dialogue_stem.is_none() && self.heard_stem.is_none() {
            let downmix = dialogue::SpeechDownmix::new(sample_rate_hz);
            meters.speech = Some(SpeechSearch { downmix, detector: Detector::new() });
        }
        let checks = SignalChecks {
            layout,
            detectors: Detectors::new(grid, layout.channels().len()),
            weightings: self.wanted.needs().weightings(),
            evidence: Evidence::default(),
        };
        Ok(Feed {
            check: self.clone(),
            format: Format { rate_hz: sample_rate_hz, layout, options: self.wanted.options },
            meters,
            checks,
            block: vec![Vec::new(); layout.channels().len()],
        })
    }
}

impl Meters {
    pub(crate) fn measure<C: AsRef<[f32]>>(&mut self, block: &[C]) -> Result<(), crate::Error> {
        self.layout.frames_in(block).ok_or(crate::Error::BlockShape)?;
        self.slicer.process_planar(block, &mut self.measurement);
        self.classic.iter_mut().try_for_each(|classic| classic.measure(block))?;
        self.spectrum.iter_mut().try_for_each(|spectrum| spectrum.process(block))?;
        self.speech.iter_mut().for_each(|speech| speech.listen(&self.layout, block, &self.heard));
        self.heard.mark_in(&mut self.measurement.timeline);
        Ok(())
    }

    /// Returns the same work as a stage for each meter.
    pub(super) fn stages(&mut self) -> Vec<Stage<'_>> {
        let Self { layout, slicer, measurement, classic, spectrum, speech, heard } = self;
        let (layout, heard) = (&*layout, &*heard);
        let mut stages: Vec<Stage> = vec![Box::new(|block| {
            layout.frames_in(block).ok_or(crate::Error::BlockShape)?;
            slicer.process_planar(block, measurement);
            heard.mark_in(&mut measurement.timeline);
            Ok(())
        })];
        if let Some(classic) = classic {
            stages.push(Box::new(|block| Ok(classic.measure(block)?)));
        }
        if let Some(spectrum) = spectrum {
            stages.push(Box::new(|block| Ok(spectrum.process(block)?)));
        }
        if let Some(speech) = speech {
            stages.push(Box::new(|block| {
                speech.listen(layout, block, heard);
                Ok(())
            }));
        }
        stages
    }

    fn finish(&mut self, end: Edge) {
        let last = self.slicer.open_slice(end);
        self.measurement.slice(&last.slice, &last.channels);
        if let Some(classic) = &mut self.classic {
            classic.meters.finish();
        }
        if let Some(SpeechSearch { downmix, detector }) = &mut self.speech {
            detector
                .push(&downmix.flush(), &mut |index, speech| self.heard.waiting().push_back((index, speech)));
        }
        self.heard.mark_in(&mut self.measurement.timeline);
    }
}

impl SignalChecks {
    pub(crate) fn look_at<C: AsRef<[f32]>>(&mut self, block: &[C]) {
        self.detectors.process(&self.layout, block, self.weightings, |seen| self.evidence.add_of_file(seen));
    }

    fn finish(mut self) -> Evidence {
        self.detectors.open_slice(&self.layout, |seen| self.evidence.add_of_file(seen));
        self.evidence
    }
}

impl Feed {
    /// Measures a block given as one slice a channel.
    pub fn process<S: Sample, C: AsRef<[S]>>(&mut self, channels: &[C]) -> Result<(), Error> {
        if channels.len() != self.block.len() {
            return Err(crate::Error::BlockShape.into());
        }
        self.convert(|channel, out| {
            out.extend(channels[channel].as_ref().iter().map(|sample| sample.to_f32()))
        })
    }

    /// Measures a block of whole, interleaved frames.
    pub fn process_interleaved<S: Sample>(&mut self, samples: &[S]) -> Result<(), Error> {
        let width = self.block.len();
        if !samples.len().is_multiple_of(width) {
            return Err(crate::Error::BlockShape.into());
        }
        self.convert(|channel, out| {
            out.extend(samples.chunks_exact(width).map(|frame| frame[channel].to_f32()))
        })
    }

    /// Ends the programme. `source` is its name in the report.
    pub fn finish(self, source: impl Into<String>) -> Report {
        let timecode = self.check.wanted.frame_rate.map(|rate| Timecode { rate, start_s: 0.0 });
        let facts = Facts { timebase: Timebase::in_file(FileClock::time(0.0), timecode), ..Facts::default() };
        let frames = self.meters.slicer.frame() as u64;
        self.finish_with(source.into(), facts, Edge::Silence, frames)
    }

    fn convert(&mut self, fill: impl Fn(usize, &mut Vec<f32>)) -> Result<(), Error> {
        let mut block = std::mem::take(&mut self.block);
        for (channel, out) in block.iter_mut().enumerate() {
            out.clear();
            fill(channel, out);
        }
        let outcome = self.measure(&block);
        self.block = block;
        Ok(outcome?)
    }

    pub(crate) fn measure<C: AsRef<[f32]>>(&mut self, block: &[C]) -> Result<(), crate::Error> {
        self.meters.measure(block)?;
        self.checks.look_at(block);
        Ok(())
    }

    /// The audio begins in the middle of a file, so a step at its start is not the programme's.
    pub(crate) fn begin_at_a_cut(&mut self) {
        self.meters.slicer.restart(0, Edge::Cut);
    }

    /// `input_frames` counts those outside the range too.
    pub(crate) fn finish_with(
        mut self,
        source: String,
        facts: Facts,
        end: Edge,
        input_frames: u64,
    ) -> Report {
        let (mut criteria, rate_hz) = (self.check.wanted.criteria(), f64::from(self.format.rate_hz));
        if let Some(stem) = &self.check.dialogue_stem {
            let start = facts.origin.as_ref().and_then(|origin| origin.start);
            let from_s = facts.timebase.show_time(ProgrammeClock::time(0.0)).seconds;
            criteria.dialogue =
                Some(Gate::Stem(stem.beside(start, input_frames as f64 / rate_hz, from_s).into()));
        }
        criteria.dialogue = self.check.heard_stem.clone().map(Gate::Stem).or(criteria.dialogue);
        self.meters.finish(end);
        let Meters { slicer, mut measurement, classic, spectrum, .. } = self.meters;
        let (classic, envelopes) = classic.map(|classic| (classic.meters, classic.envelopes)).unzip();
        measurement.evidence = self.checks.finish();
        let is_cut = facts.origin.is_some() && self.check.from.or(self.check.to).is_some();
        let measured = ProgrammeClock::stretch(0.0, slicer.frame() as f64 / rate_hz);
        let facts = Facts {
            frames: Some(slicer.frame() as u64),
            meters: OtherMeters::of(classic.as_ref(), spectrum.as_ref()),
            file_range: facts.timebase.to_file(measured).filter(|_| is_cut),
            is_complete: true,
            ..facts
        };
        let assessment = Assessment::of(&measurement, self.format, &criteria, &facts);
        let report =
            Report::new(self.check.heading(source), assessment, measurement, facts.findings, input_frames);
        Report { envelopes: envelopes.flatten().unwrap_or_default(), ..report }
    }
}
