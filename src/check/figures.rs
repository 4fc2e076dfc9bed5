use crate::assessment::Assessment;

/// The figures of a programme. A value is `None` where there is too little audio for it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Figures {
    /// How much audio was measured.
    pub duration_s: f64,
    /// The gated loudness.
    pub integrated_lufs: Option<f64>,
    /// For a sound of under 400 ms, which has no gated loudness: the ungated loudness over its own length.
    pub short_sound_lufs: Option<f64>,
    /// The spread of short-term loudness (LRA).
    pub loudness_range_lu: Option<f64>,
    /// The highest momentary loudness.
    pub max_momentary_lufs: Option<f64>,
    /// The highest short-term loudness.
    pub max_short_term_lufs: Option<f64>,
    /// The highest true peak of any channel.
    pub true_peak_dbtp: Option<f64>,
    /// When the highest true peak came, to 100 ms.
    pub true_peak_at_s: Option<f64>,
    /// The highest sample peak of any channel.
    pub sample_peak_dbfs: Option<f64>,
    /// The figures of the speech, if dialogue was measured.
    pub dialogue: Option<Dialogue>,
    /// The cinema's measure of ISO 21727. This and the rest are measured only if a spec needs them.
    pub leq_m_db: Option<f64>,
    /// The unweighted RMS over the whole length and all channels. A full-scale sine is -3.
    pub rms_dbfs: Option<f64>,
    /// The RMS of the room in the median pause. It is `None` if every pause has been silenced.
    pub noise_floor_dbfs: Option<f64>,
    /// The room tone before the first sound.
    pub head_room_tone_s: Option<f64>,
    /// The room tone after the last sound.
    pub tail_room_tone_s: Option<f64>,
}

/// The figures of the speech in a programme.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Dialogue {
    /// The loudness of the speech.
    pub lufs: Option<f64>,
    /// The speech's share of the programme's time.
    pub percent: f64,
    /// The least and the most that its loudness would be, with the doubtful stretches decided either way, and a margin.
    pub span_lufs: Option<[f64; 2]>,
    /// The least and the most that its share would be.
    pub span_percent: [f64; 2],
    /// The loudness range of the speech.
    pub range_lu: Option<f64>,
    /// The programme's loudness less the dialogue's.
    pub loudness_to_dialogue_lu: Option<f64>,
}

impl Figures {
    pub(crate) fn of(assessment: &Assessment) -> Self {
        let summary = &assessment.summary;
        Self {
            duration_s: summary.duration_s,
            integrated_lufs: summary.integrated_lufs,
            short_sound_lufs: summary.short_sound_lufs,
            loudness_range_lu: summary.range_lu(),
            max_momentary_lufs: summary.max_momentary_lufs,
            max_short_term_lufs: summary.max_short_term_lufs,
            true_peak_dbtp: summary.true_peak_dbtp,
            true_peak_at_s: assessment.true_peak_at_s(),
            sample_peak_dbfs: summary.sample_peak_dbfs,
            leq_m_db: summary.ungated.leq_m_db,
            rms_dbfs: summary.ungated.rms_dbfs,
            noise_floor_dbfs: summary.ungated.noise_floor_dbfs,
            head_room_tone_s: summary.ungated.head_room_tone_s,
            tail_room_tone_s: summary.ungated.tail_room_tone_s,
            dialogue: summary.dialogue.as_ref().map(|dialogue| Dialogue {
                lufs: dialogue.lufs,
                percent: dialogue.percent,
                span_lufs: dialogue.span_lufs.map(|span| [span.least, span.most]),
                span_percent: [dialogue.span_percent.least, dialogue.span_percent.most],
                range_lu: dialogue.range_lu,
                loudness_to_dialogue_lu: summary.loudness_to_dialogue_lu(),
            }),
        }
    }
}
