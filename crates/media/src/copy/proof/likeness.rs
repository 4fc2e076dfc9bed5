//! Whether audio that has been through a lossy encoder is still what it was.
//!
//! Encoders put noise of their own in the place of noise, so a waveform that differs proves nothing. A channel is
//! refused if its envelope differs, or if another channel or another time of the original fits it better than its own.

/// Both sides are averaged down to about this rate, where every codec keeps the most.
const COARSE_HZ: u32 = 4000;

/// These three count coarse samples: 4 s are judged at a time, by windows of 50 ms and at lags of up to as much.
const STRETCH: usize = 16_000;
const WINDOW: usize = 200;
const MOST_LAG: usize = 200;
/// A decoder has nothing to overlap its first frames with.
const UNSETTLED_FRAMES: usize = 2048;

/// Another fit counts if it leaves less than this share of what the channel's own leaves.
const BETTER_FIT: f32 = 0.7;
/// A channel that leaves less than this share of its energy is in its place. At 20 Hz, 1 ms would leave more.
const CLOSE_FIT: f32 = 0.01;
/// Encoders leave out what lies under this power, or under this share of the loudest channel's.
const SILENT_POWER: f32 = 1e-6;
const MASKED: f32 = 1e-3;

pub struct Unlike {
    pub channel: usize,
    pub frame: u64,
    pub how: String,
}

#[derive(Clone, Default)]
struct Lane {
    wanted: Vec<f32>,
    found: Vec<f32>,
    sums: [f32; 2],
    summed: usize,
}

pub struct Likeness {
    step: usize,
    lanes: Vec<Lane>,
    /// The coarse samples that have been judged.
    done: usize,
}

fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; 16];
    for (a, b) in a.as_chunks::<16>().0.iter().zip(b.as_chunks::<16>().0) {
        (0..16).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    let whole = a.len().min(b.len()) / 16 * 16;
    sums.into_iter().chain(a[whole..].iter().zip(&b[whole..]).map(|(a, b)| a * b)).sum()
}

fn energy(samples: &[f32]) -> f32 {
    dot(samples, samples)
}

impl Likeness {
    pub fn new(rate_hz: u32, channels: usize) -> Self {
        Self { step: (rate_hz / COARSE_HZ).max(1) as usize, lanes: vec![Lane::default(); channels], done: 0 }
    }

    pub fn take(&mut self, channel: usize, wanted: &[f32], found: &[f32]) {
        let lane = &mut self.lanes[channel];
        for (wanted, found) in wanted.iter().zip(found) {
            lane.sums = [lane.sums[0] + wanted, lane.sums[1] + found];
            lane.summed += 1;
            if lane.summed == self.step {
                lane.wanted.push(lane.sums[0] / self.step as f32);
                lane.found.push(lane.sums[1] / self.step as f32);
                (lane.sums, lane.summed) = ([0.0; 2], 0);
            }
        }
    }

    /// A stretch waits for the one after it, so that the last is never too short to judge.
    pub fn judge_what_is_whole(&mut self) -> Result<(), Unlike> {
        while self.lanes[0].wanted.len() >= 2 * STRETCH {
            self.judge(STRETCH)?;
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Result<(), Unlike> {
        self.judge(self.lanes[0].wanted.len())
    }

    fn judge(&mut self, end: usize) -> Result<(), Unlike> {
        let start = if self.done == 0 { (UNSETTLED_FRAMES / self.step).min(end) } else { 0 };
        let loudest_power =
            self.lanes.iter().map(|lane| energy(&lane.wanted[start..end])).fold(0.0, f32::max)
                / (end - start).max(1) as f32;
        let floor_power = SILENT_POWER.max(MASKED * loudest_power);
        for (channel, lane) in self.lanes.iter().enumerate() {
            let (wanted, found) = (&lane.wanted[start..end], &lane.found[start..end]);
            let others = self.lanes.iter().map(|other| &other.wanted[start..end]);
            let fault = better_fit(wanted, found, others, floor_power)
                .map(|how| (0, how))
                .or_else(|| other_envelope(wanted, found, floor_power));
            if let Some((offset, how)) = fault {
                return Err(Unlike {
                    channel,
                    frame: ((self.done + start + offset) * self.step) as u64,
                    how,
                });
            }
        }
        for lane in &mut self.lanes {
            lane.wanted.drain(..end);
            lane.found.drain(..end);
        }
        self.done += end;
        Ok(())
    }
}

fn other_envelope(wanted: &[f32], found: &[f32], floor_power: f32) -> Option<(usize, String)> {
    let exceeds =
        |a: &[f32], b: &[f32], ratio: f32| energy(a) > ratio * energy(b) + floor_power * a.len() as f32;
    // The last window is taken from the end, so that it is whole.
    let starts =
        (0..wanted.len().saturating_sub(WINDOW)).step_by(WINDOW).chain(wanted.len().checked_sub(WINDOW));
    let lost = starts
        .into_iter()
        .find(|&start| exceeds(&wanted[start..][..WINDOW], &found[start..][..WINDOW], 10.0));
    let has_other_level = exceeds(wanted, found, 1.6) || exceeds(found, wanted, 1.6);
    lost.map(|start| (start, "would lose its sound"))
        .or(has_other_level.then_some((0, "would have another level")))
        .map(|(at, how)| (at, how.to_owned()))
}

fn better_fit<'a>(
    wanted: &[f32],
    found: &[f32],
    channels: impl Iterator<Item = &'a [f32]>,
    floor_power: f32,
) -> Option<String> {
    // Returns the share of their energy that is left when one is taken from the other.
    let left = |a: &[f32], b: &[f32], energies: f32| 1.0 - 2.0 * dot(a, b) / energies;
    let energies = energy(wanted) + energy(found);
    let own = left(wanted, found, energies);
    if found.len() < 3 * MOST_LAG || energy(found) < floor_power * found.len() as f32 || own < CLOSE_FIT / 2.0
    {
        return None;
    }
    let mut of_channels = channels.map(|other| left(other, found, energy(other) + energy(found)));
    if let Some(other) = of_channels.position(|share| share < BETTER_FIT * own.min(1.0)) {
        return Some(format!("would have the sound of channel {}", other + 1));
    }
    let middle = &found[MOST_LAG..found.len() - MOST_LAG];
    let at_lag = |start: usize| {
        let moved = &wanted[start..][..middle.len()];
        left(moved, middle, energy(moved) + energy(middle))
    };
    // A codec that resamples can be out by a quarter of a millisecond.
    let near = (MOST_LAG - 1..=MOST_LAG + 1).map(at_lag).fold(1.0, f32::min);
    let fits = |&start: &usize| left(&wanted[start..][..middle.len()], middle, energies);
    let best = (0..=2 * MOST_LAG).map(|start| (fits(&start), start)).min_by(|a, b| a.0.total_cmp(&b.0))?.1;
    (at_lag(best) < BETTER_FIT * near && near > CLOSE_FIT / 4.0).then(|| "would be early or late".to_owned())
}
