//! Any text is refused or is a number, and a duration is never negative.
#![no_main]

use ksink_corridor::{TableOptions, parse_distance, parse_duration};

libfuzzer_sys::fuzz_target!(|text: &str| {
    assert!(parse_distance(text).ok().is_none_or(f64::is_finite));
    assert!(parse_duration(text).ok().is_none_or(|seconds| seconds >= 0.0 && seconds.is_finite()));
    for option in ["speed", "capacity", "specific_flow", "occupancy"] {
        _ = TableOptions::default().set(option, text);
    }
});
