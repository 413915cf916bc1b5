//! Any bytes are refused, or give a corridor whose plan can be written and verified.
#![no_main]

use ksink_corridor::{Corridor, Format, Input, SavedPlan, Settings, TableOptions, WriteOptions};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(corridor) = Corridor::from_reader("table", bytes, &TableOptions::default()) else { return };
    let Ok(plan) = corridor.solve(bytes.len() % 4, &Settings::default()) else { return };
    let options = WriteOptions::default().arrivals(true);
    plan.write(&mut Vec::new(), Format::Text, &options).unwrap();
    let mut json = Vec::new();
    plan.write(&mut json, Format::Json, &options).unwrap();
    SavedPlan::read(Input::Memory { name: "plan".into(), bytes: json }).unwrap().verify(&corridor).unwrap();
});
