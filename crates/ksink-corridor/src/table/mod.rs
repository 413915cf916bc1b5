//! Tables, as people save them.
//!
//! A reader ([`delimited`], [`spreadsheet`]) finds the header and hands rows to the [`Collector`],
//! which reads cells into [`Columns`]. [`layout`] then works out how those describe a corridor.

mod cells;
mod collector;
mod columns;
mod decimal_mark;
mod delimited;
pub(crate) mod encoding;
mod header;
mod header_words;
mod layout;
mod non_places;
mod number_column;
mod options;
mod roles;
mod spreadsheet;

pub(crate) use cells::Cell;
pub(crate) use collector::Collector;
pub use collector::parse_site;
pub(crate) use columns::{Columns, Names};
pub(crate) use decimal_mark::Habit;
pub(crate) use header::Header;
pub use options::TableOptions;
pub(crate) use roles::{Role, Schema};

use crate::Corridor;
use crate::error::{Result, refuse};
use crate::input::{Kind, Opened};

pub(crate) fn read_corridor(
    name: &str,
    file: Opened,
    options: &TableOptions,
    started: std::time::Instant,
) -> Result<Corridor> {
    let columns = match file.kind()? {
        Kind::Json | Kind::Gpx | Kind::Shapefile => refuse!(
            "this is map data or JSON, not a table. Make a table from map data with: ksink import --route FILE --people FILE"
        ),
        Kind::Zip => spreadsheet::read(&file.into_bytes()?, Schema::Corridor, options)?,
        Kind::Text => delimited::read(file, Schema::Corridor, options)?,
    };
    layout::corridor(name, columns, options, started.elapsed())
}

pub(crate) use delimited::read as read_delimited;
pub(crate) use spreadsheet::read as read_spreadsheet;
