//! Numbers and names as people type and paste them.

/// Reads a number that may have a true minus sign or a dash, a decimal comma, spaces of any kind, and a unit.
pub fn number(text: &str) -> Option<f64> {
    const UNITS: [&str; 14] =
        ["", "lufs", "lkfs", "lu", "db", "dbtp", "dbfs", "s", "sec", "%", "hz", "kbps", "kb/s", "percent"];
    let text = text.replace(['−', '–', '—', '‑'], "-").replace(char::is_whitespace, " ").replace("- ", "-");
    let (digits, unit) = text.split_at(text.rfind(|c: char| c.is_ascii_digit() || c == '.')? + 1);
    // In 48,000 the comma may as well part the thousands.
    let is_ambiguous = digits.split_once(',').is_some_and(|(_, rest)| rest.len() == 3);
    let is_plain = UNITS.contains(&unit.trim().to_lowercase().as_str()) && !is_ambiguous;
    digits.trim().replace(',', ".").parse().ok().filter(|_| is_plain)
}

/// Returns "; did you mean ...?" if one of the `known` names is much like this one.
pub fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    const LEAST_LIKENESS: f64 = 0.6;
    let letters = |text: &str| String::from_iter(text.to_lowercase().chars().filter(|c| c.is_alphanumeric()));
    let name = letters(name);
    let likeness = |known: &str| {
        let known = letters(known);
        let is_part = name.len() >= 3 && (known.contains(&name) || name.contains(&known));
        strsim::normalized_damerau_levenshtein(&name, &known) + if is_part { LEAST_LIKENESS } else { 0.0 }
    };
    let scored = known.into_iter().map(|known| (likeness(known), known));
    let (_, nearest) =
        scored.filter(|(score, _)| *score >= LEAST_LIKENESS).min_by(|a, b| b.0.total_cmp(&a.0))?;
    Some(format!("; did you mean {nearest}?"))
}

/// Mends the lines of TOML that has been through a chat or a word processor. Each keeps its number.
pub fn mended_toml(text: &str) -> String {
    let is_fence = |line: &str| line.trim_start().starts_with("```") || line.trim_start().starts_with("~~~");
    let (has_fence, mut is_inside) = (text.lines().any(is_fence), false);
    let mend = |line: &str| {
        is_inside ^= is_fence(line);
        if is_fence(line) || (has_fence && !is_inside && !line.contains('=')) {
            return String::new();
        }
        if line.parse::<toml::Table>().is_ok() {
            return line.to_owned();
        }
        let line = line.replace(char::is_whitespace, " ").replace(['\u{200b}', '\u{feff}'], "");
        let line = line.replace(['“', '”', '„'], "\"").replace(['‘', '’'], "'");
        let typed =
            line.split_once('=').and_then(|(key, value)| Some((key, number(value.split('#').next()?)?)));
        typed.map_or(line.clone(), |(key, number)| format!("{key}= {number}"))
    };
    Vec::from_iter(text.lines().map(mend)).join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_read_as_it_was_meant_or_not_at_all() {
        for text in ["-16.5", "−16.5", "–16,5", "\u{a0}-16.5\u{202f}LUFS", "- 16.5 LKFS", "-1.65e1"] {
            assert_eq!(number(text), Some(-16.5), "{text}");
        }
        for text in ["", "nan", "inf", "48,000", "1,2,3", "48 kHz", "5 min", "16-", "1 6", "LUFS"] {
            assert_eq!(number(text), None, "{text}");
        }
    }
}
