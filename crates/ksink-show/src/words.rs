//! Numbers, lists and users' text, as people read them.

use std::borrow::Cow;

/// Replaces what could steer a terminal, reorder a line or break XML.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_unsafe = |c: char| {
        c.is_control()
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(is_unsafe) {
        return Cow::Borrowed(text);
    }
    text.chars()
        .map(|c| {
            if !is_unsafe(c) {
                c
            } else if c.is_whitespace() {
                ' '
            } else {
                '\u{fffd}'
            }
        })
        .collect()
}

/// At most `most` characters, the last an ellipsis if any were cut.
pub fn shortened(text: &str, most: usize) -> Cow<'_, str> {
    if text.chars().nth(most).is_none() {
        Cow::Borrowed(text)
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}

/// A cell or a header, for a message.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

/// "a, b and c", with no more than `most` named.
pub fn list(items: impl IntoIterator<Item = String>, most: usize) -> String {
    let mut items = items.into_iter();
    let mut named: Vec<String> = items.by_ref().take(most).collect();
    match items.count() {
        0 => {}
        more => named.push(format!("{} more", number(more as f64))),
    }
    match named.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => named.concat(),
    }
}

/// "1 shelter", "2 shelters".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(count as f64), if count == 1 { "" } else { "s" })
}

pub fn people(count: f64) -> String {
    format!("{} {}", number(count), if count == 1.0 { "person" } else { "people" })
}

/// People are a fluid, but a fraction of one is no help in a crowd.
pub fn whole(people: f64, round: fn(f64) -> f64) -> f64 {
    match people.round() {
        near if (people - near).abs() <= 1e-6 * people => near,
        _ if people >= 10.0 => round(people),
        _ => round(people * 100.0) / 100.0,
    }
}

/// Up to `decimals` decimals, and more where a small value needs them; no trailing zeros.
pub fn decimal(value: f64, decimals: usize) -> String {
    if value != 0.0 && !(1e-6..1e15).contains(&value.abs()) {
        return format!("{value:.2e}");
    }
    let needed =
        if value == 0.0 || value.abs() >= 0.1 { 0 } else { (1.0 - value.abs().log10().floor()) as usize };
    let text = format!("{:.*}", decimals.max(needed), value + 0.0);
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

/// [`decimal`] with grouped thousands.
pub fn grouped(value: f64, decimals: usize) -> String {
    let mut text = decimal(value, decimals);
    let first_digit = usize::from(text.starts_with('-'));
    let mut at = text.find(['.', 'e']).unwrap_or(text.len());
    while at > first_digit + 3 {
        at -= 3;
        text.insert(at, ',');
    }
    text
}

pub fn number(value: f64) -> String {
    grouped(value, 2)
}

/// "42.5 s", "6 min 42 s", "4 h 44 min".
pub fn duration(seconds: f64) -> String {
    let pair = |whole: f64, unit: &str, subunit: &str| match ((whole / 60.0).floor(), whole % 60.0) {
        (large, 0.0) => format!("{} {unit}", number(large)),
        (large, small) => format!("{} {unit} {small} {subunit}", number(large)),
    };
    if seconds < 59.95 {
        format!("{} s", decimal(seconds, 1))
    } else if seconds < 3599.5 {
        pair(seconds.round(), "min", "s")
    } else {
        pair((seconds / 60.0).round(), "h", "min")
    }
}

/// [`duration`], followed by the seconds where that rounds them or spells them otherwise.
pub fn exact_duration(seconds: f64) -> String {
    let (rounded, exact) = (duration(seconds), format!("{} s", decimal(seconds, 2)));
    if seconds < 59.95 { exact } else { format!("{rounded} ({exact})") }
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_carry_when_they_round_up() {
        let shown = [0.0, 0.004, 59.96, 401.92, 3599.7, 17040.45, 7199.0].map(duration);
        assert_eq!(shown, ["0 s", "0.004 s", "1 min", "6 min 42 s", "1 h", "4 h 44 min", "2 h"]);
    }

    #[test]
    fn numbers_are_grouped() {
        assert_eq!([-0.0, 999.999, -123456.5, 1e20].map(number), ["0", "1,000", "-123,456.5", "1.00e20"]);
    }
}
