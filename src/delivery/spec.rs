use super::text::level;

/// How a streaming service brings a programme to its playback level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Normalisation {
    UpAndDown,
    DownOnly,
    /// Turns up only until the true peak reaches its limit.
    UpToPeak,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Spec {
    pub name: String,
    pub title: String,
    pub source: String,
    pub target_lufs: Option<f64>,
    pub tolerance_lu: Option<f64>,
    pub max_true_peak_dbtp: Option<f64>,
    pub max_short_term_lufs: Option<f64>,
    pub max_momentary_lufs: Option<f64>,
    pub max_loudness_range_lu: Option<f64>,
    /// The target is for dialogue loudness.
    pub on_dialogue: bool,
    /// With less dialogue than the first, in percent, the programme is held to the second, in LUFS.
    pub fallback: Option<(f64, f64)>,
    /// Set for a service that adjusts the level instead of rejecting it.
    pub normalisation: Option<Normalisation>,
}

impl Spec {
    /// The limits in one line.
    pub fn limits(&self) -> String {
        let target = self.target_lufs.map(|lufs| {
            let tolerance = self.tolerance_lu.map_or(String::new(), |lu| format!(" ± {lu:.1}"));
            format!("{}{tolerance} LUFS{}", level(lufs), if self.on_dialogue { " on dialogue" } else { "" })
        });
        let parts = [
            target,
            self.fallback.map(|(percent, lufs)| format!("{} LUFS under {percent} % dialogue", level(lufs))),
            self.max_true_peak_dbtp.map(|dbtp| format!("peak {} dBTP", level(dbtp))),
            self.max_short_term_lufs.map(|lufs| format!("max S {} LUFS", level(lufs))),
            self.max_momentary_lufs.map(|lufs| format!("max M {} LUFS", level(lufs))),
            self.max_loudness_range_lu.map(|lu| format!("LRA {lu:.1} LU")),
            self.normalisation.map(|kind| {
                match kind {
                    Normalisation::UpAndDown => "turned up or down",
                    Normalisation::DownOnly => "turned down only",
                    Normalisation::UpToPeak => "turned down, or up to the peak",
                }
                .to_owned()
            }),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}
