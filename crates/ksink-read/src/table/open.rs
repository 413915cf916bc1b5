//! Hands a table to the reader of its kind.

use ksink_show::{Result, refuse};

use super::columns::Columns;
use super::options::TableOptions;
use super::schema::Schema;
use super::{delimited, spreadsheet};
use crate::input::{Kind, Opened};

/// Reads the columns of `schema` from a text table or a workbook.
pub fn read(file: Opened, schema: &Schema, options: &TableOptions) -> Result<Columns> {
    if schema.is_alone {
        options.check_inputs(&[])?;
        options.check_columns(None, &Vec::from_iter(schema.columns()))?;
    }
    match file.kind()? {
        Kind::Text => delimited::read(file, schema, options),
        Kind::Zip => spreadsheet::read_zipped(&file.into_bytes()?, schema, options),
        Kind::Office => spreadsheet::read_xls(&file.into_bytes()?, schema, options),
        Kind::Compressed => {
            refuse!("this file is compressed with gzip or bzip2. Unpack it first, with gunzip or bunzip2.")
        }
        _ => refuse!("this is map data or JSON, not a table. {}", schema.map_remedy),
    }
}
