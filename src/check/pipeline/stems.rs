//! Stems that should add up to a mix: their own figures, and their samples in step with the mix's.

use crate::assessment::StemFigures;
use crate::check::inputs::input::open;
use crate::check::{Input, Part, Report};
use loudline_analysis::findings::{Detail, Finding, FindingKind, Residue};
use loudline_analysis::time::ProgrammeClock;
use loudline_engine::meter::level::amplitude_db;
use loudline_engine::meter::{Channel, Layout};
use loudline_media::{Block, FileError, Programme, Request, Start, guarded};
use std::collections::VecDeque;
use std::sync::mpsc;

/// Shaped dither at 16 bits stays under this.
const LOUDEST_DITHER_DBFS: f64 = -60.0;

/// A stem that has been measured.
pub(crate) struct MeasuredStem {
    pub input: Input,
    pub name: String,
    pub report: Report,
}

impl std::fmt::Debug for MeasuredStem {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name)
    }
}

impl MeasuredStem {
    pub fn figures(&self) -> StemFigures {
        let summary = &self.report.assessment.summary;
        StemFigures {
            name: self.name.clone(),
            integrated_lufs: summary.integrated_lufs,
            true_peak_dbtp: summary.true_peak_dbtp,
        }
    }

    pub fn length_s(&self) -> f64 {
        self.report.input_frames as f64 / f64::from(self.report.sample_rate_hz())
    }

    /// Returns how long after a mix the stem begins, if both state their start. Many programs write a start of zero
    /// where they know none, so a zero beside another start counts only within the stem's own length.
    pub fn delay_s(&self, of_mix: Option<Start>) -> Option<f64> {
        let starts_s =
            [self.report.assessment.origin.as_ref()?.start?, of_mix?].map(|start| start.since_midnight_s);
        Some(starts_s[0] - starts_s[1])
            .filter(|delay_s| !starts_s.contains(&0.0) || delay_s.abs() < self.length_s())
    }

    /// Returns what the sum cannot show: doubts about the stem's own file, and its sound outside a mix of `length_s`.
    pub fn faults_beside(&self, mix_start: Option<Start>, length_s: f64) -> Vec<Detail> {
        let (timeline, delay_s) = (&self.report.measurement.timeline, self.delay_s(mix_start).unwrap_or(0.0));
        let inside = ProgrammeClock::stretch(-delay_s, length_s - delay_s).covering_slices();
        let all = timeline.extent().unwrap_or_default();
        let outside = timeline.totals(all.start..inside.start).plus(&timeline.totals(inside.end..all.end));
        let peak_dbfs =
            amplitude_db(outside.maxima.peaks.sample_peak).filter(|&dbfs| dbfs > LOUDEST_DITHER_DBFS);
        let is_a_doubt =
            |finding: &&Finding| finding.rules_out_pass() && finding.detail.kind() != FindingKind::NoLoudness;
        let findings = Vec::from_iter(self.report.assessment.findings.iter().filter(is_a_doubt).cloned());
        let residues = [
            peak_dbfs.map(|peak_dbfs| Residue::Outside { stem: self.name.clone(), peak_dbfs }),
            (!findings.is_empty()).then(|| Residue::InDoubt { stem: self.name.clone(), findings }),
        ];
        residues.into_iter().flatten().map(|residue| Detail::StemSum { residue }).collect()
    }

    /// Returns the place in the mix of each of the stem's channels. A mono stem goes to the centre, if there is one.
    fn places_in(&self, mix: Layout) -> Result<Vec<usize>, FileError> {
        let is_mono = |channel: Channel| matches!(channel, Channel::Mono | Channel::DualMono);
        let own = self.report.layout();
        if own == mix {
            return Ok((0..mix.channels().len()).collect());
        }
        let place = |&wanted: &Channel| {
            let fits = |&name: &Channel| {
                name == wanted || (is_mono(wanted) && (is_mono(name) || name == Channel::Centre))
            };
            mix.channels().iter().position(fits)
        };
        let no_place = || {
            FileError::bad_choice(format!(
                "the stem “{}” is {own}, which has no place in a {mix} mix",
                self.name
            ))
        };
        own.channels().iter().map(place).collect::<Option<_>>().ok_or_else(no_place)
    }
}

/// A stem that is decoded on a thread of its own, as its samples are wanted.
pub(crate) struct StemReader {
    blocks: mpsc::Receiver<Result<Block, FileError>>,
    ahead: Vec<VecDeque<f32>>,
    places: Vec<usize>,
    /// If this is positive, so many frames of the mix come before the stem. If not, the stem has some to drop.
    lead_frames: i64,
}

impl StemReader {
    /// The mix is measured from its frame `from`.
    pub fn start(stem: &MeasuredStem, mix: &Programme, from: u64) -> Result<Self, FileError> {
        let own_hz = stem.report.sample_rate_hz();
        if own_hz != mix.rate_hz {
            let cause =
                format!("the stem “{}” is at {own_hz} Hz, and the mix at {} Hz", stem.name, mix.rate_hz);
            return Err(FileError::bad_choice(cause));
        }
        let places = stem.places_in(mix.layout)?;
        let (sender, blocks) = mpsc::sync_channel(2);
        let (input, name) = (stem.input.clone(), stem.name.clone());
        std::thread::Builder::new().spawn(move || {
            if let Err(cause) = guarded(|| send_blocks(&input, &sender)) {
                // Sending fails only if the mix has ended, and then the rest of the stem does not matter.
                _ = sender.send(Err(FileError::InPart { name, cause: Box::new(cause) }));
            }
        })?;
        let delay_frames = (stem.delay_s(mix.origin.start).unwrap_or(0.0) * f64::from(own_hz)).round() as i64;
        let lead_frames = delay_frames.saturating_sub_unsigned(from);
        Ok(Self { blocks, ahead: vec![VecDeque::new(); places.len()], places, lead_frames })
    }

    /// Adds the stem's next samples to `sum`. Before its start and after its end it is silent.
    pub fn add_to(&mut self, sum: &mut Block) -> Result<(), FileError> {
        let lead = self.lead_frames.clamp(0, sum[0].len() as i64) as usize;
        self.lead_frames -= lead as i64;
        let wanted = sum[0].len() - lead;
        while self.ahead[0].len() < wanted
            && let Ok(block) = self.blocks.recv()
        {
            let block = block?;
            let dropped = self.lead_frames.saturating_neg().clamp(0, block[0].len() as i64);
            self.lead_frames += dropped;
            for (ahead, channel) in self.ahead.iter_mut().zip(&block) {
                ahead.extend(&channel[dropped as usize..]);
            }
        }
        for (ahead, &place) in self.ahead.iter_mut().zip(&self.places) {
            let samples = ahead.drain(..wanted.min(ahead.len()));
            sum[place][lead..].iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample);
        }
        Ok(())
    }
}

fn send_blocks(input: &Input, sender: &mpsc::SyncSender<Result<Block, FileError>>) -> Result<(), FileError> {
    let (mut file, _) = open(input, &[Part::Programme])?;
    // If ffmpeg has to take over from our own decoder, it begins again, and what was sent is passed over.
    let mut sent_frames = 0;
    file.with_programme(&Request::default(), |programme| {
        let (mut block, mut read_frames) = (Block::new(), 0);
        while programme.read(&mut block)? {
            let known = block[0].len().min(sent_frames - read_frames);
            read_frames += block[0].len();
            sent_frames = sent_frames.max(read_frames);
            let rest = block.iter().map(|channel| channel[known..].to_vec()).collect();
            sender.send(Ok(rest)).map_err(|_| FileError::Cancelled)?;
        }
        Ok(())
    })
}
