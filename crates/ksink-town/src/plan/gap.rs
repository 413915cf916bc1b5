//! Bounds in words, rounded so that they claim no more than is proved.

use ksink_show::saved::TOLERANCE;
use ksink_show::words::{decimal, duration};

/// Whether `low` reaches `high`, to the accuracy of answers.
pub(crate) fn is_closed(high: f64, low: f64) -> bool {
    low >= high * (1.0 - TOLERANCE)
}

/// A lower bound on `time`, with enough digits to tell the two apart.
pub(crate) fn time_below(bound: f64, time: f64) -> String {
    let down_to = |step: f64| (bound * (1.0 + TOLERANCE) / step).floor() * step;
    match bound {
        _ if time - bound < if time < 3600.0 { 2.0 } else { 120.0 } => {
            format!("{} s", decimal(down_to(0.01), 2))
        }
        ..60.0 => duration(down_to(0.1)),
        ..3600.0 => duration(down_to(1.0)),
        _ => duration(down_to(60.0)),
    }
}

/// How much less `low` is than `high`, rounded up.
pub(crate) fn percent(high: f64, low: f64) -> String {
    let share = if is_closed(high, low) { 0.0 } else { 1.0 - low / high };
    format!("{}%", decimal((share * 1000.0 - 1e-6).ceil().max(f64::from(share > 0.0)) / 10.0, 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_never_overstates_a_bound() {
        let shown = [(1825.9, 1828.1), (1827.999, 1828.1), (59.99, 90.0), (7199.0, 9000.0)];
        assert_eq!(
            shown.map(|(bound, time)| time_below(bound, time)),
            ["30 min 25 s", "1827.99 s", "59.9 s", "1 h 59 min"]
        );
        assert_eq!(
            [1825.0, 1828.09, 1828.1, 914.05].map(|bound| percent(1828.1, bound)),
            ["0.2%", "0.1%", "0%", "50%"]
        );
    }
}
