//! What a number format does to the meaning of a number.

use super::grid::Value;
use crate::quantity::{Dimension, Unit, is_magnitude, normalised};

/// How a format shows numbers.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Format {
    #[default]
    Plain,
    Percent,
    Date,
    /// Hours, minutes and seconds, of a number of days.
    Clock,
    /// As `12+50`, with this many digits after the plus sign.
    Station(usize),
    /// Divided by `divisor`, and with a unit or a magnitude that must be read with it.
    Captioned {
        words: String,
        divisor: f64,
    },
    /// Divided by this, with no unit to say so.
    Scaled(f64),
}

impl Format {
    /// One of the formats that Excel knows by number.
    pub fn built_in(number: u16) -> Self {
        match number {
            9 | 10 => Self::Percent,
            18..=21 | 45..=47 => Self::Clock,
            14..=17 | 22 | 27..=36 | 50..=58 => Self::Date,
            _ => Self::Plain,
        }
    }

    /// From Excel's code, such as `0.0 "km"`, by what it does to positive numbers.
    pub fn of_code(code: &str) -> Self {
        let code = code.replace("General", "0").replace("GENERAL", "0");
        let (mut shown, mut symbols, mut letters) = (String::new(), String::new(), code.chars());
        let (mut divisor, mut is_after_digit) = (1.0, false);
        while let Some(letter) = letters.next() {
            match letter {
                ';' => break,
                '"' => shown.extend(letters.by_ref().take_while(|&letter| letter != '"')),
                '\\' => shown.extend(letters.next()),
                // The next letter only sets a width.
                '_' | '*' => _ = letters.next(),
                '[' => {
                    let inside: String = letters.by_ref().take_while(|&letter| letter != ']').collect();
                    shown.extend(inside.strip_prefix('$').and_then(|symbol| symbol.split('-').next()));
                    symbols.extend(
                        inside.chars().filter(|_| inside.chars().all(|letter| "hms".contains(letter))),
                    );
                }
                // A comma groups thousands between digits, and divides by a thousand after them.
                ',' if is_after_digit => divisor *= 1000.0,
                '0' | '#' | '?' => {
                    if !shown.contains("0.") {
                        divisor = 1.0;
                    }
                    shown.push('0');
                }
                _ => {
                    symbols.extend(letter.to_lowercase());
                    shown.push(letter);
                }
            }
            is_after_digit = matches!(letter, '0' | '#' | '?' | '.') || is_after_digit && letter == ',';
        }
        let has_digits = shown.contains('0') && !symbols.contains(':');
        match () {
            () if symbols.contains('%') => Self::Percent,
            () if has_digits => Self::of_shown(&shown, divisor),
            () if symbols.contains(['y', 'd']) => Self::Date,
            () if symbols.contains(['h', 's']) => Self::Clock,
            () if symbols.contains('m') => Self::Date,
            () => Self::Plain,
        }
    }

    /// From a number as it is shown, such as `km 1.4`; any digits will do.
    pub fn of_shown(shown: &str, divisor: f64) -> Self {
        let words = words(shown).unwrap_or_default();
        let is_unit = [Dimension::Distance, Dimension::Speed, Dimension::Flow]
            .iter()
            .any(|&dimension| Unit::parse(&words, dimension).is_some());
        let station = shown
            .split_once('+')
            .filter(|(before, _)| before.trim_end().ends_with(char::is_numeric))
            .map(|(_, after)| after.trim_start().chars().take_while(char::is_ascii_digit).count());
        match station {
            // The chainage `km 1+400` is stored as 1400.
            Some(3) if words == "km" => Self::Captioned { words: "m".to_owned(), divisor },
            Some(digits @ (2 | 3)) if !is_unit || words == "km" => Self::Station(digits),
            _ if is_unit || divisor == 1.0 && (is_magnitude(&words) || words == "%") => {
                Self::Captioned { words, divisor }
            }
            _ if divisor > 1.0 => Self::Scaled(divisor),
            _ => Self::Plain,
        }
    }

    /// The number, or the text that a user would have typed for it. As text, a date or a
    /// percentage is refused where an amount belongs.
    pub fn apply(&self, number: f64) -> Value {
        Value::Text(match *self {
            _ if !number.is_finite() => number.to_string(),
            Self::Plain => return Value::Number(number),
            Self::Scaled(divisor) => return Value::Scaled { stored: number, divisor },
            Self::Percent => format!("{}%", ksink_show::words::decimal(number * 100.0, 6)),
            Self::Date => date(number),
            Self::Clock => {
                let seconds = (number * 864e5).round() / 1000.0;
                format!(
                    "{}:{:02}:{:02}",
                    (seconds / 3600.0).floor(),
                    (seconds / 60.0 % 60.0).floor(),
                    seconds % 60.0
                )
            }
            Self::Station(digits) => {
                let (sign, written) = (if number < 0.0 { "-" } else { "" }, number.abs().to_string());
                let (whole, fraction) = written.split_at(written.find('.').unwrap_or(written.len()));
                let whole = format!("{whole:0>width$}", width = digits + 1);
                let (large, small) = whole.split_at(whole.len() - digits);
                format!("{sign}{large}+{small}{fraction}")
            }
            Self::Captioned { ref words, divisor } => {
                let digits = (number / divisor).to_string();
                // Three decimals could be taken for grouped thousands.
                let pad =
                    if digits.split_once('.').is_some_and(|parts| parts.1.len() == 3) { "0" } else { "" };
                format!("{digits}{pad} {words}")
            }
        })
    }
}

fn date(days: f64) -> String {
    let date = calamine::ExcelDateTime::new(
        days.clamp(0.0, 2_958_465.0),
        calamine::ExcelDateTimeType::DateTime,
        false,
    );
    let (year, month, day, ..) = date.to_ymd_hms_milli();
    format!("{year}-{month:02}-{day:02}")
}

/// The words after a shown number, or failing that before it.
pub(super) fn words(shown: &str) -> Option<String> {
    [shown.rsplit(char::is_numeric).next()?, shown.split(char::is_numeric).next()?]
        .into_iter()
        .map(|part| normalised(part).trim_matches([' ', '(', ')', '-', '.', ',']).to_owned())
        .find(|words| !words.is_empty())
}
