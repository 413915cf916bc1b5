//! Any map of streets is refused, or gives two tables. The first byte picks the format's frame and the
//! mode, so that the search gets past checksums and magic numbers.
#![no_main]

use ksink_read::{Input, TableOptions};
use ksink_town::{Import, ImportOptions, Mode};

fn length(mut value: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value >= 128 {
        bytes.push(value as u8 | 128);
        value >>= 7;
    }
    bytes.push(value as u8);
    bytes
}

/// A PBF file with one block that is not compressed.
fn pbf(block: &[u8]) -> Vec<u8> {
    let blob = [&[10], &length(block.len())[..], block].concat();
    let header = [&b"\n\x07OSMData\x18"[..], &length(blob.len())].concat();
    [&b"\0\0\0\x0d\n\tOSMHeader\x18\x02\n\0\0\0\0"[..], &[header.len() as u8], &header, &blob].concat()
}

/// A GeoPackage with one feature, whose geometry starts with these bytes.
fn geopackage(geometry: &[u8]) -> Vec<u8> {
    const MARK: [u8; 8] = 12345.678_f64.to_le_bytes();
    let line =
        serde_json::json!({"geometry": {"type": "LineString", "coordinates": vec![[12345.678, 0.0]; 32]}});
    let mut file = Vec::new();
    ksink_show::geopackage::write(&mut file, &[("streets", vec![line])], &[], true).unwrap();
    let start = file.windows(17).position(|bytes| bytes[..2] == [1, 2] && bytes[9..] == MARK).unwrap();
    file[start..start + 521].iter_mut().zip(geometry).for_each(|(byte, new)| *byte = *new);
    file
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, rest @ ..] = data else { return };
    let memory = |bytes: Vec<u8>| Input::Memory { name: "layer".into(), bytes };
    let (mut options, mut people) = (ImportOptions::default().one_person_each(true), None);
    let folder = (choice % 8 == 2).then(|| tempfile::tempdir().unwrap());
    let streets = match (choice % 8, &folder) {
        (0, _) => memory(pbf(rest)),
        (1, _) => memory(geopackage(rest)),
        (_, Some(folder)) => {
            for (name, table) in ["link.csv", "node.csv", "config.csv", "geometry.csv"]
                .iter()
                .zip(rest.split(|&byte| byte == 0))
            {
                std::fs::write(folder.path().join(name), table).unwrap();
            }
            folder.path().into()
        }
        (3, _) => {
            people = Some(memory(rest.to_vec()));
            options = options.hazard(memory(rest.to_vec()));
            memory(rest.to_vec())
        }
        (4, _) => {
            people = Some(memory(rest.to_vec()));
            options = options.shelters(memory(rest.to_vec()));
            memory(rest.to_vec())
        }
        _ => memory(rest.to_vec()),
    };
    if choice & 8 != 0 {
        options = options.mode(Mode::Drive).table(&TableOptions::default().occupancy("2").unwrap());
    }
    if choice & 16 != 0 {
        options = options.crs("local");
    }
    if let Ok(import) = Import::new(streets, people, &options) {
        import.write_places(&mut Vec::new()).unwrap();
        import.write_links(&mut Vec::new()).unwrap();
    }
});
