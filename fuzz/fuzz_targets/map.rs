//! Any GeoJSON is refused, or gives a table.
#![no_main]

use ksink_corridor::{Import, ImportOptions, Input, TableOptions};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let layer = || Input::Memory { name: "layer".into(), bytes: format!("{{{text}").into_bytes() };
    let mut options =
        ImportOptions::default().one_person_each(true).table(&TableOptions::default().capacity("1").unwrap());
    if text.len() % 2 == 0 {
        options = options.between([0.0, 0.0], [0.01, 0.01]);
    }
    if let Ok(import) = Import::new(layer(), layer(), &options) {
        import.write(&mut Vec::new()).unwrap();
    }
});
