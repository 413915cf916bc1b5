use ksink_read::map::Shape;
use rusqlite::{Connection, MAIN_DB};
use serde_json::json;

use crate::{lines, memory, open, refusal};

/// A layer of one road and a layer of one zone, after some SQL has run on them.
fn file(edit: &str) -> Vec<u8> {
    let feature = |kind: &str, coordinates| json!({"geometry": {"type": kind, "coordinates": coordinates}, "properties": {"name": "Île", "lanes": 2}});
    let ring = json!([[0, 0], [1, 0], [0, 1], [0, 0]]);
    let layers = [
        ("my \"roads\"", vec![feature("MultiLineString", json!([[[1, 2], [3, 4]]]))]),
        ("zone", vec![feature("Polygon", json!([ring, ring]))]),
    ];
    let mut bytes = Vec::new();
    ksink_show::geopackage::write(&mut bytes, &layers, &[], false).unwrap();
    let mut database = Connection::open_in_memory().unwrap();
    database.deserialize_read_exact(MAIN_DB, &bytes[..], bytes.len(), false).unwrap();
    database.execute_batch(&edit.replace("ROADS", "\"my \"\"roads\"\"\"")).unwrap();
    database.serialize(MAIN_DB).unwrap().to_vec()
}

/// The file, with a big-endian geometry that has an envelope.
fn with_geometry(code: u32, count: u32, numbers: &[f64]) -> Vec<u8> {
    let numbers: String = numbers.iter().map(|number| format!("{:016x}", number.to_bits())).collect();
    file(&format!(
        "UPDATE ROADS SET geom = x'47500002000010e6{}00{code:08x}{count:08x}{numbers}'",
        "00".repeat(32)
    ))
}

#[test]
fn the_layer_is_the_one_named_or_the_only_one_of_its_kind() {
    let input = memory(file(""));
    assert_eq!(lines(&open(&input, true, None).unwrap().0, &["name", "lanes"]), ["1 2, 3 4 | Île | 2"]);
    for (zone, _) in [open(&input, false, None).unwrap(), open(&input, true, Some("ZONE")).unwrap()] {
        assert!(matches!(&zone.features[0].shapes[..], [Shape::Area(rings)] if !rings[0].1 && rings[1].1));
    }
    assert!(open(&input, true, Some("rails")).unwrap_err().to_string().contains("\"zone\""));
    assert!(
        refusal(file("UPDATE gpkg_geometry_columns SET geometry_type_name = 'GEOMETRY'")).contains("--layer")
    );
}

#[test]
fn heights_are_dropped_and_arcs_are_followed() {
    let read = |file| lines(&open(&memory(file), true, None).unwrap().0, &[]).remove(0);
    assert_eq!(read(with_geometry(3002, 2, &[1.0, 2.0, 9.0, 9.0, 3.0, 4.0, 9.0, 9.0])), "1 2, 3 4");
    let arc = read(with_geometry(8, 3, &[1.0, 0.0, 0.0, -1.0, -1.0, 0.0]));
    assert!(
        arc.starts_with("1 0, 0.9961947 -0.0871557, ") && arc.contains(", 0 -1, ") && arc.ends_with(", -1 0"),
        "{arc}"
    );
}

#[test]
fn odd_files_are_refused() {
    let whole = file("");
    assert!(refusal(&whole[..whole.len() - 100]).contains("cut short"));
    assert!(refusal(&whole[..40]).contains("cut short"));
    assert!(refusal(with_geometry(2, u32::MAX, &[1.0, 2.0])).starts_with("feature 1: "));
    let nested =
        format!("UPDATE ROADS SET geom = x'4750000100000000{}'", "010700000001000000".repeat(50_000));
    assert!(refusal(file(&nested)).starts_with("feature 1: "));
    assert!(refusal(file("DROP TABLE gpkg_geometry_columns")).contains("no GeoPackage layer"));
    for endless in
        ["SELECT n AS geom FROM c", "SELECT n AS geom FROM c WHERE n < 0", "SELECT zeroblob(1e9) AS geom"]
    {
        let view = format!(
            "DROP TABLE ROADS; CREATE VIEW ROADS AS WITH RECURSIVE c(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c) {endless}"
        );
        assert!(refusal(file(&view)).contains("view"));
    }
}
