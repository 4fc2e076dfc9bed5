//! The true peak after lossy encoding.

use crate::assessment::Encoded;
use crate::check::{Check, Error, ErrorKind};
use loudline_analysis::findings::{Detail, Findings};
use loudline_analysis::text::tenths;
use loudline_media::{FileError, LossyCodec, Programme, RoundTrip, check_encoders};

impl Check {
    /// Measures each file's true peak after these codecs too, by ffmpeg. A codec that cannot hold a file's channels
    /// is left out for that file.
    pub fn after_encoding(mut self, codecs: impl IntoIterator<Item = LossyCodec>) -> Result<Self, Error> {
        self.lossy_codecs.extend(codecs);
        check_encoders(&self.ffmpeg, &self.lossy_codecs)
            .map_err(|cause| Error::new(ErrorKind::NeedsFfmpeg, cause))?;
        Ok(self)
    }

    pub(crate) fn start_round_trips(&self, programme: &Programme) -> Result<Vec<RoundTrip>, FileError> {
        let (mut trips, channels) = (Vec::new(), programme.layout.channels().len());
        for &codec in &self.lossy_codecs {
            trips.extend(RoundTrip::start(&self.ffmpeg, codec, programme.rate_hz, programme.layout)?);
        }
        if trips.is_empty() && !self.lossy_codecs.is_empty() {
            return Err(FileError::bad_choice(format!(
                "no codec that was asked for holds {channels} channels"
            )));
        }
        Ok(trips)
    }
}

/// Ends the round trips, and adds a finding for each that goes over. The ceilings are still to be set.
pub(crate) fn finish(trips: Vec<RoundTrip>, findings: &mut Findings) -> Result<Vec<Encoded>, FileError> {
    let mut all = Vec::new();
    for trip in trips {
        let (codec, bit_rate_kbps) = (trip.codec, trip.kbps);
        let true_peak_dbtp = trip.true_peak_dbtp()?;
        if let Some(peak_dbtp) = true_peak_dbtp.filter(|&dbtp| tenths(dbtp) > 0.0) {
            findings.add(Detail::EncodedPeak { codec, bit_rate_kbps, peak_dbtp });
        }
        all.push(Encoded { codec, bit_rate_kbps, true_peak_dbtp, ceiling_dbtp: None });
    }
    Ok(all)
}
