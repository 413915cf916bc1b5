//! Whether one speed for all is a speed on foot.

use ksink_read::TableOptions;
use ksink_show::words::decimal;

/// In metres per second. No crowd walks faster.
const FASTEST_WALK: f64 = 2.5;

/// For a town whose capacities are those of people on foot. `for_cars` says how to plan for those.
pub(crate) fn warning(options: &TableOptions, for_cars: &str) -> Option<String> {
    let speed = options.common_speed().filter(|&speed| speed > FASTEST_WALK)?;
    Some(format!(
        "warning: --speed is {} m/s ({} km/h), which is too fast for people on foot. A bare number is m/s, so write any other unit, as in 5km/h. {for_cars}",
        decimal(speed, 2),
        decimal(speed * 3.6, 1)
    ))
}
