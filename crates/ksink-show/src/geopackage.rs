//! Writes layers of features as a GeoPackage.

use std::io::Write;

use rusqlite::types::Value as Stored;
use rusqlite::{Connection, MAIN_DB, params, params_from_iter};
use serde_json::Value;

use crate::error::{Error, Result};

/// The tables and the three systems that every GeoPackage has. Nothing depends on the clock, so the
/// same layers give the same bytes.
const SCHEMA: &str = r#"
PRAGMA application_id = 0x47504B47;
PRAGMA user_version = 10200;
CREATE TABLE gpkg_spatial_ref_sys (
    srs_name TEXT NOT NULL, srs_id INTEGER NOT NULL PRIMARY KEY, organization TEXT NOT NULL,
    organization_coordsys_id INTEGER NOT NULL, definition TEXT NOT NULL, description TEXT);
CREATE TABLE gpkg_contents (
    table_name TEXT NOT NULL PRIMARY KEY, data_type TEXT NOT NULL, identifier TEXT UNIQUE,
    description TEXT DEFAULT '', last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
    min_x DOUBLE, min_y DOUBLE, max_x DOUBLE, max_y DOUBLE, srs_id INTEGER REFERENCES gpkg_spatial_ref_sys(srs_id));
CREATE TABLE gpkg_geometry_columns (
    table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents(table_name), column_name TEXT NOT NULL,
    geometry_type_name TEXT NOT NULL, srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys(srs_id),
    z TINYINT NOT NULL, m TINYINT NOT NULL, PRIMARY KEY (table_name, column_name));
INSERT INTO gpkg_spatial_ref_sys VALUES
    ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL),
    ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL),
    ('WGS 84', 4326, 'EPSG', 4326, 'GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AXIS["Latitude",NORTH],AXIS["Longitude",EAST],AUTHORITY["EPSG","4326"]]', NULL);
"#;

/// The geometries in the order of their codes in well-known binary, from 1.
const KINDS: [&str; 6] = ["Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon"];

/// Writes named layers of GeoJSON features with flat properties, in WGS84 or, if `is_local`, in metres
/// with no coordinate system. `if_blank` has the SQL types of properties that are no text, and may be
/// null throughout.
///
/// # Errors
///
/// `out` fails, or two layers or properties have the same name.
pub fn write(
    out: &mut dyn Write,
    layers: &[(&str, Vec<Value>)],
    if_blank: &[(&str, &str)],
    is_local: bool,
) -> Result<()> {
    let failed = |error: rusqlite::Error| {
        Error::input(format!("the GeoPackage cannot be made ({error}). Save as .geojson."))
    };
    let mut database = Connection::open_in_memory().map_err(failed)?;
    database.execute_batch(&format!("{SCHEMA} BEGIN;")).map_err(failed)?;
    for (name, features) in layers {
        add_layer(&database, name, features, if_blank, if is_local { -1 } else { 4326 }).map_err(failed)?;
    }
    database.execute_batch("COMMIT").map_err(failed)?;
    Ok(out.write_all(&database.serialize(MAIN_DB).map_err(failed)?)?)
}

fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

fn add_layer(
    database: &Connection,
    name: &str,
    features: &[Value],
    if_blank: &[(&str, &str)],
    system: i32,
) -> rusqlite::Result<()> {
    let (table, columns) = (identifier(name), columns(features, if_blank));
    let declared: String =
        columns.iter().map(|(name, kind)| format!(", {} {kind}", identifier(name))).collect();
    let mut kinds: Vec<&str> =
        features.iter().filter_map(|feature| feature["geometry"]["type"].as_str()).collect();
    kinds.dedup();
    let kind = if let [only] = kinds[..] { only.to_uppercase() } else { "GEOMETRY".to_owned() };
    database.execute_batch(&format!(
        "CREATE TABLE {table} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom {kind}{declared})"
    ))?;
    let mut insert =
        database.prepare(&format!("INSERT INTO {table} VALUES (NULL, ?{})", ", ?".repeat(columns.len())))?;
    let mut bounds = None;
    for feature in features {
        let geometry = geometry(&feature["geometry"], system, &mut bounds).map_or(Stored::Null, Stored::Blob);
        let values = columns.iter().map(|(name, _)| stored(&feature["properties"][name]));
        insert.execute(params_from_iter([geometry].into_iter().chain(values)))?;
    }
    let [west, south, east, north] = [0, 1, 2, 3].map(|side| bounds.map(|bounds: [f64; 4]| bounds[side]));
    database.execute(
        "INSERT INTO gpkg_contents VALUES (?1, 'features', ?1, '', '1970-01-01T00:00:00.000Z', ?2, ?3, ?4, ?5, ?6)",
        params![name, west, south, east, north, system],
    )?;
    database.execute(
        "INSERT INTO gpkg_geometry_columns VALUES (?1, 'geom', ?2, ?3, 0, 0)",
        params![name, kind, system],
    )?;
    Ok(())
}

/// Each property's name, and the narrowest type that holds all its values.
fn columns<'a>(features: &'a [Value], if_blank: &[(&str, &'a str)]) -> Vec<(&'a str, &'a str)> {
    let mut columns: Vec<(&str, usize)> = Vec::new();
    for (name, value) in features.iter().filter_map(|feature| feature["properties"].as_object()).flatten() {
        let width = match value {
            Value::Null => 0,
            Value::Bool(_) => 1,
            Value::Number(number) => 2 + usize::from(!number.is_i64()),
            _ => 4,
        };
        match columns.iter_mut().find(|column| column.0 == name) {
            Some(column) => column.1 = column.1.max(width),
            None => columns.push((name, width)),
        }
    }
    let blank = |name: &str| if_blank.iter().find(|known| known.0 == name).map_or("TEXT", |known| known.1);
    columns
        .into_iter()
        .map(|(name, width)| (name, [blank(name), "BOOLEAN", "INTEGER", "REAL", "TEXT"][width]))
        .collect()
}

fn stored(value: &Value) -> Stored {
    match value {
        Value::Null => Stored::Null,
        Value::Bool(truth) => Stored::from(*truth),
        Value::Number(number) => number.as_i64().map_or_else(|| number.as_f64().into(), Stored::Integer),
        Value::String(text) => Stored::Text(text.clone()),
        other => Stored::Text(other.to_string()),
    }
}

/// A GeoJSON geometry as a little-endian blob with no envelope. It widens `bounds`.
fn geometry(geometry: &Value, system: i32, bounds: &mut Option<[f64; 4]>) -> Option<Vec<u8>> {
    let code = KINDS.iter().position(|kind| geometry["type"] == *kind)? as u32 + 1;
    let mut blob = [*b"GP\0\x01", system.to_le_bytes()].concat();
    add_shape(&mut blob, code, &geometry["coordinates"], bounds)?;
    Some(blob)
}

fn add_shape(
    blob: &mut Vec<u8>,
    code: u32,
    coordinates: &Value,
    bounds: &mut Option<[f64; 4]>,
) -> Option<()> {
    blob.push(1);
    blob.extend(code.to_le_bytes());
    if code <= 3 {
        return add_points(blob, code - 1, coordinates, bounds);
    }
    let parts = coordinates.as_array()?;
    blob.extend((parts.len() as u32).to_le_bytes());
    parts.iter().try_for_each(|part| add_shape(blob, code - 3, part, bounds))
}

/// Writes a point, or lists of them that are `depth` deep.
fn add_points(blob: &mut Vec<u8>, depth: u32, points: &Value, bounds: &mut Option<[f64; 4]>) -> Option<()> {
    if depth == 0 {
        let (x, y) = (points[0].as_f64()?, points[1].as_f64()?);
        let [west, south, east, north] = bounds.unwrap_or([x, y, x, y]);
        *bounds = Some([west.min(x), south.min(y), east.max(x), north.max(y)]);
        blob.extend([x, y].map(f64::to_le_bytes).as_flattened());
        return Some(());
    }
    let parts = points.as_array()?;
    blob.extend((parts.len() as u32).to_le_bytes());
    parts.iter().try_for_each(|part| add_points(blob, depth - 1, part, bounds))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_layer_keeps_its_shapes_types_and_bounds() {
        let feature = |x: f64, people: Value| json!({"geometry": {"type": "Point", "coordinates": [x, 2.0]}, "properties": {"a \"name\"": "x'); --", "people": people, "size": null}});
        let mut bytes = Vec::new();
        write(
            &mut bytes,
            &[("places", vec![feature(1.0, json!(3)), feature(-4.0, json!(0.5))])],
            &[("size", "REAL")],
            false,
        )
        .unwrap();
        let mut database = Connection::open_in_memory().unwrap();
        database.deserialize_read_exact(MAIN_DB, &bytes[..], bytes.len(), true).unwrap();
        let query = "SELECT hex(geom) || ' ' || \"a \"\"name\"\"\" || ' ' || people || ' ' || min_x FROM places, gpkg_contents";
        let first: String = database.query_row(query, [], |row| row.get(0)).unwrap();
        assert_eq!(first, "47500001E61000000101000000000000000000F03F0000000000000040 x'); -- 3.0 -4.0");
        let query = "SELECT type FROM pragma_table_info('places') WHERE name = 'size'";
        assert_eq!(database.query_row(query, [], |row| row.get(0)), Ok("REAL".to_owned()));
    }
}
