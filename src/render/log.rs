//! A running log with the columns of Orban's: a row an interval, written as it goes.

use super::csv::{as_text, encode, number};
use loudline_analysis::timeline::{Format, Summary};
use loudline_engine::meter::classic::{ClassicMeter, ClassicOptions, ClassicReadings};
use loudline_engine::meter::grid::TICKS_PER_SECOND;
use loudline_engine::meter::internals::{
    ClassicMeterInternals, ClassicOptionsInternals, ClassicReadingsInternals,
};
use std::io::{self, Write};

pub struct Log<W> {
    out: W,
    interval_ticks: u32,
    ticks: u32,
    /// The lowest and highest indications of this interval.
    extremes: Option<[ClassicReadings; 2]>,
}

/// Returns the meters that a log holds, whichever are on show.
pub fn with_logged_meters(options: ClassicOptions) -> ClassicOptions {
    options.with(ClassicMeter::SamplePeak).with(ClassicMeter::ReconstructedPeak).with(ClassicMeter::Cbs)
}

impl<W: Write> Log<W> {
    /// Writes the settings and the column names.
    pub fn start(
        mut out: W,
        source: &str,
        format: &Format,
        meters: &ClassicOptions,
        interval_s: u32,
    ) -> io::Result<Self> {
        let departures = format.options.departures_from_ebu_mode();
        let settings = [
            ("source", as_text(source).into_owned()),
            ("sample_rate_hz", format.rate_hz.to_string()),
            ("layout", format.layout.to_string()),
            ("interval_s", interval_s.to_string()),
            ("loudness", if departures.is_empty() { "EBU Mode".to_owned() } else { departures.join("; ") }),
            ("vu_line_up_dbfs", meters.vu_line_up_dbfs.to_string()),
            ("cbs_gain_db", meters.cbs_gain_db.to_string()),
            ("cbs_average_s", meters.cbs_average_s.to_string()),
        ];
        let mut measured = ["momentary", "short_term", "cbs_peak_average_approximation"]
            .map(|name| (name.to_owned(), "lufs".to_owned()))
            .to_vec();
        for meter in meters.meters_on() {
            let [name, _, unit] = meter.naming();
            let channels = format
                .layout
                .channels()
                .iter()
                .zip(1..)
                .map(|(channel, n)| format!("{name}_{n}_{}", channel.label()));
            let bars = if meter == ClassicMeter::Cbs { vec![name.to_owned()] } else { channels.collect() };
            measured.extend(bars.into_iter().map(|bar| (bar, unit.to_lowercase())));
        }
        let mut columns =
            ["date", "time", "integrated_lufs", "loudness_range_lu"].map(str::to_owned).to_vec();
        columns.extend(
            measured.iter().flat_map(|(name, unit)| ["min", "max"].map(|end| format!("{name}_{end}_{unit}"))),
        );
        out.write_all(&encode(
            settings.map(|(name, value)| vec![format!("# {name}"), value]).into_iter().chain([columns]),
        ))?;
        out.flush()?;
        Ok(Self { out, interval_ticks: interval_s * TICKS_PER_SECOND as u32, ticks: 0, extremes: None })
    }

    /// Takes one tick's indications. When they end an interval, asks for the programme's figures and writes a row.
    pub fn tick(&mut self, readings: &ClassicReadings, summary: impl FnOnce() -> Summary) -> io::Result<()> {
        let [lowest, highest] = self.extremes.get_or_insert([*readings; 2]);
        lowest.combine(readings, f32::min);
        highest.combine(readings, f32::max);
        self.ticks += 1;
        let Some(extremes) = self.extremes.take_if(|_| self.ticks >= self.interval_ticks) else {
            return Ok(());
        };
        self.ticks = 0;
        let (now, summary) = (chrono::Local::now(), summary());
        let mut row = vec![
            now.format("%Y-%m-%d").to_string(),
            now.format("%H:%M:%S").to_string(),
            number(summary.integrated_lufs),
            number(summary.range_lu()),
        ];
        let [lowest, highest] = extremes.each_ref().map(|readings| {
            let bars =
                readings.options().meters_on().flat_map(|meter| readings.bars(meter)).map(|bar| bar.level_db);
            readings.loudness_lufs().into_iter().chain([readings.cbs_peak_average_lufs()]).chain(bars)
        });
        row.extend(lowest.zip(highest).flat_map(|(low, high)| [number(low), number(high)]));
        self.out.write_all(&encode([row]))?;
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use loudline_engine::meter::Layout;
    use loudline_engine::meter::classic::ClassicMeters;
    use loudline_engine::meter::internals::ClassicMetersInternals;

    #[test]
    fn a_disk_that_fills_up_gives_an_error_and_keeps_the_earlier_rows() {
        let format = Format { rate_hz: 48_000, layout: Layout::STEREO, options: Default::default() };
        let options = with_logged_meters(ClassicOptions::default());
        let mut disk = [0_u8; 1200];
        let mut log = Log::start(&mut disk[..], "=mix", &format, &options, 1).unwrap();
        let mut errors = Vec::new();
        let mut meters = ClassicMeters::new(48_000, format.layout, options).unwrap();
        let tone = loudline_rig::signal::tone(&[(-23.0, 10.0)]);
        meters.watch(&tone, |readings| errors.extend(log.tick(readings, Summary::default).err())).unwrap();
        assert_eq!(errors[0].kind(), io::ErrorKind::WriteZero);
        let text = String::from_utf8_lossy(&disk);
        assert!(text.starts_with("# source,'=mix\n") && text.contains(",-23.00,-23.00,"), "{text}");
    }
}
