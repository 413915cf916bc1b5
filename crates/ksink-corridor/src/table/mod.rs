//! A corridor's table: the columns that it has, and how they describe places and links.

mod layout;
mod schema;

use std::io::Read;
use std::time::Instant;

use ksink_read::input::Opened;
use ksink_read::table::Column;
use ksink_read::table::usual::SPEED;
use ksink_read::{Input, TableOptions, table};
use ksink_show::Result;
pub use schema::parse_site;
pub(crate) use schema::without_later_columns;

use crate::Corridor;

impl Corridor {
    /// Reads a CSV, TSV, XLSX, XLS or ODS table. See [`notes`](Self::notes) for what was inferred.
    ///
    /// # Errors
    ///
    /// The file cannot be read, has a fault, or is ambiguous without an option.
    pub fn read(input: impl Into<Input>, options: &TableOptions) -> Result<Self> {
        read_input(&input.into(), options, SPEED)
    }

    /// Like [`read`](Self::read), from a stream. Messages call it `name`.
    ///
    /// # Errors
    ///
    /// As for [`read`](Self::read).
    pub fn from_reader(name: &str, reader: impl Read, options: &TableOptions) -> Result<Self> {
        let started = Instant::now();
        Opened::new(Box::new(reader))
            .and_then(|file| read(name, file, options, SPEED, started))
            .map_err(|error| error.at(name))
    }
}

/// Reads a table as the first release did, which knew fewer words for speed and ignored the others.
pub(crate) fn read_with_first_headers(input: &Input, options: &TableOptions) -> Result<Corridor> {
    read_input(input, options, SPEED.strict())
}

fn read_input(input: &Input, options: &TableOptions, speed: Column) -> Result<Corridor> {
    let (name, started) = (input.name(), Instant::now());
    input.open().and_then(|file| read(&name, file, options, speed, started)).map_err(|error| error.at(&name))
}

fn read(
    name: &str,
    file: Opened,
    options: &TableOptions,
    speed: Column,
    started: Instant,
) -> Result<Corridor> {
    let columns = table::read(file, &schema::corridor(options, speed), options)?;
    layout::corridor(name, columns, options, started.elapsed())
}
