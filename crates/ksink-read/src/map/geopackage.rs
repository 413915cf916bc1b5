//! GeoPackage: one layer of features from an SQLite database.

use ksink_show::words::{list, quoted};
use ksink_show::{Error, Result, refuse};
use rusqlite::config::DbConfig;
use rusqlite::types::ValueRef;
use rusqlite::{Connection, MAIN_DB, OptionalExtension};

use super::layer::{Feature, Layer};
use super::wkb;
use crate::input::{Input, damaged};
use crate::table::Cell;

/// SQLite is stopped after this many steps for each byte of the file, since a view can run for ever.
const STEPS_PER_BYTE: usize = 20;
const STEPS_PER_CHECK: usize = 1000;

struct Table {
    name: String,
    geometry: String,
    kind: String,
    system: i64,
}

fn unreadable(error: rusqlite::Error) -> Error {
    match error.sqlite_error_code() {
        Some(rusqlite::ErrorCode::OperationInterrupted | rusqlite::ErrorCode::TooBig) => too_costly(),
        _ => damaged("GeoPackage", error),
    }
}

fn too_costly() -> Error {
    Error::input("its layer is a view that gives far more than the file holds. Export it as a plain layer.")
}

/// Reads the layer called `chosen`, or else the only one that has the wanted kind of shape.
pub(super) fn read(
    mut bytes: Vec<u8>,
    chosen: Option<&str>,
    wants_lines: bool,
    notes: &mut Vec<String>,
) -> Result<Layer> {
    check_length(&bytes)?;
    // A copy in memory cannot have a write-ahead log, which these two bytes would ask for.
    bytes[18..20].fill(1);
    let database = open(&bytes).map_err(unreadable)?;
    let size = bytes.len();
    drop(bytes);
    let tables = tables(&database).map_err(|error| match error.to_string().starts_with("no such table") {
        true => Error::input("this SQLite file has no GeoPackage layer of features. Export the layer again."),
        false => unreadable(error),
    })?;
    let table = choose(&tables, chosen, wants_lines)?;
    if tables.len() > 1 && chosen.is_none() {
        notes.push(format!("took the layer {}", quoted(&table.name)));
    }
    let mut layer = features(&database, table, size)?;
    layer.crs = system(&database, table.system).map_err(unreadable)?;
    Ok(layer)
}

/// Refuses a file whose latest edits may still be in the log that an editor keeps beside it.
pub(super) fn check_log(input: &Input) -> Result<()> {
    let Input::Path(path) = input else { return Ok(()) };
    let mut log = path.clone().into_os_string();
    log.push("-wal");
    if std::fs::metadata(log).is_ok_and(|log| log.len() > 0) {
        refuse!(
            "some of its edits are still in the -wal file beside it. Close it in QGIS, or open and close it there, and try again."
        );
    }
    Ok(())
}

/// SQLite would notice a missing end only if it came to need it.
fn check_length(bytes: &[u8]) -> Result<()> {
    let is_whole = bytes.first_chunk::<100>().is_some_and(|header| {
        let page = match u16::from_be_bytes([header[16], header[17]]) {
            1 => 65_536,
            size => u64::from(size),
        };
        let pages = u32::from_be_bytes([header[28], header[29], header[30], header[31]]);
        let is_counted = header[24..28] == header[92..96];
        !is_counted || page * u64::from(pages) <= bytes.len() as u64
    });
    if is_whole { Ok(()) } else { Err(damaged("GeoPackage", "it is shorter than its header says")) }
}

fn open(bytes: &[u8]) -> rusqlite::Result<Connection> {
    let mut database = Connection::open_in_memory()?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_DEFENSIVE, true)?;
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_TRUSTED_SCHEMA, false)?;
    // A misspelt column would otherwise be taken for a text.
    database.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, false)?;
    database.set_limit(
        rusqlite::limits::Limit::SQLITE_LIMIT_LENGTH,
        bytes.len().try_into().unwrap_or(i32::MAX),
    )?;
    database.deserialize_read_exact(MAIN_DB, bytes, bytes.len(), true)?;
    let mut checks = bytes.len() * STEPS_PER_BYTE / STEPS_PER_CHECK + 100;
    let is_spent = move || {
        checks = checks.saturating_sub(1);
        checks == 0
    };
    database.progress_handler(STEPS_PER_CHECK as i32, Some(is_spent))?;
    database.execute_batch("PRAGMA cell_size_check = ON; PRAGMA temp_store = MEMORY")?;
    Ok(database)
}

fn tables(database: &Connection) -> rusqlite::Result<Vec<Table>> {
    let query =
        "SELECT table_name, column_name, upper(geometry_type_name), srs_id FROM gpkg_geometry_columns";
    let table = |row: &rusqlite::Row| {
        Ok(Table { name: row.get(0)?, geometry: row.get(1)?, kind: row.get(2)?, system: row.get(3)? })
    };
    database.prepare(query)?.query_map([], table)?.collect()
}

fn choose<'a>(tables: &'a [Table], chosen: Option<&str>, wants_lines: bool) -> Result<&'a Table> {
    let names = || list(tables.iter().map(|table| quoted(&table.name)), 20);
    if tables.is_empty() {
        refuse!("this GeoPackage has no layer of features. Export the layer again.");
    }
    if let Some(chosen) = chosen {
        return match tables.iter().find(|table| table.name.eq_ignore_ascii_case(chosen)) {
            Some(table) => Ok(table),
            None => refuse!("it has no layer called {}. Choose among {}.", quoted(chosen), names()),
        };
    }
    let fits = |table: &&Table| {
        let has_lines = ["LINESTRING", "CURVE", "CIRCULARSTRING"].iter().any(|end| table.kind.ends_with(end));
        table.kind.starts_with("GEOM") || has_lines == wants_lines
    };
    match (tables, &tables.iter().filter(fits).collect::<Vec<_>>()[..]) {
        ([only], _) | (_, &[only]) => Ok(only),
        _ if wants_lines => refuse!("it has the layers {}. Choose one with --layer NAME.", names()),
        _ => {
            refuse!("it has the layers {}. Choose one with --layer INPUT=NAME, as in people=homes.", names())
        }
    }
}

fn system(database: &Connection, id: i64) -> rusqlite::Result<Option<String>> {
    let query = "SELECT organization, organization_coordsys_id, definition FROM gpkg_spatial_ref_sys WHERE srs_id = ?1";
    let found: Option<(String, i64, String)> =
        database.query_row(query, [id], |row| Ok((row.get(0)?, row.get(1)?, row.get(2)?))).optional()?;
    // The ids 0 and -1 stand for no system, and GDAL writes none as a local one.
    Ok(found.filter(|_| id > 0).and_then(|(organization, code, definition)| {
        let is_none = ["undefined", "LOCAL_CS", "ENGCRS"].iter().any(|start| definition.starts_with(start));
        match organization.eq_ignore_ascii_case("EPSG") {
            true => Some(format!("EPSG:{code}")),
            false => (!is_none).then_some(definition),
        }
    }))
}

fn features(database: &Connection, table: &Table, size: usize) -> Result<Layer> {
    let query = format!("SELECT * FROM \"{}\"", table.name.replace('"', "\"\""));
    let mut statement = database.prepare(&query).map_err(unreadable)?;
    let mut layer = Layer::default();
    let names: Vec<&str> = statement.column_names().collect();
    let Some(geometry) = names.iter().position(|name| name.eq_ignore_ascii_case(&table.geometry)) else {
        return Err(damaged("GeoPackage", format!("its column {} is missing", quoted(&table.geometry))));
    };
    let is_attribute = |(column, name): &(usize, &&str)| *column != geometry && **name != "fid";
    let fields: Vec<(usize, usize)> = names
        .iter()
        .enumerate()
        .filter(is_attribute)
        .map(|(column, name)| (column, layer.field(name)))
        .collect();
    let (mut rows, mut room) = (statement.query([]).map_err(unreadable)?, 8 * size);
    while let Some(row) = rows.next().map_err(unreadable)? {
        let (mut feature, mut spent) = (Feature::default(), 16);
        if let ValueRef::Blob(blob) = row.get_ref(geometry).map_err(unreadable)? {
            spent += blob.len();
            feature.shapes = wkb::shapes(blob).ok_or_else(|| {
                damaged("GeoPackage", "a geometry cannot be read")
                    .at(format!("feature {}", layer.features.len() + 1))
            })?;
        }
        for &(column, field) in &fields {
            let cell = match row.get_ref(column).map_err(unreadable)? {
                ValueRef::Integer(number) => Cell::Number(number as f64),
                ValueRef::Real(number) => Cell::Number(number),
                ValueRef::Text(text) => {
                    spent += text.len();
                    Cell::Text(String::from_utf8_lossy(text).into_owned())
                }
                ValueRef::Null | ValueRef::Blob(_) => continue,
            };
            spent += 1;
            feature.attributes.push((field, cell));
        }
        room = room.checked_sub(spent).ok_or_else(too_costly)?;
        layer.features.push(feature);
    }
    Ok(layer)
}
