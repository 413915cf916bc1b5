//! Workbooks. Each format's reader fills a [`grid`] for each sheet, with numbers as their
//! [`format`](mod@format) shows them, and [`sheet`] reads the table on one.

mod biff;
mod format;
mod grid;
mod ods;
mod ods_styles;
mod sheet;
mod xls;
mod xlsx;

use std::io::BufReader;

use grid::Grid;
use ksink_show::words::{list, quoted};
use ksink_show::{Error, Result, refuse};
use sheet::Sheet;

use super::columns::Columns;
use super::options::TableOptions;
use super::schema::Schema;
use crate::input::{convert_with_gdal, damaged, guarded, member_names, open_archive, read_member};

pub(crate) fn read_xls(bytes: &[u8], schema: &Schema, options: &TableOptions) -> Result<Columns> {
    read(guarded("workbook", || xls::grids(bytes))?, schema, options)
}

pub(crate) fn read_zipped(bytes: &[u8], schema: &Schema, options: &TableOptions) -> Result<Columns> {
    let mut archive = open_archive(bytes)?;
    let members = member_names(&archive);
    let member = |end: &str| members.iter().find(|name| name.to_lowercase().ends_with(end));
    let has = |end: &str| member(end).is_some();
    let grids = match () {
        () if let Some(name) = member("workbook.xml") => {
            let is_uncalculated = xlsx::is_uncalculated(&read_member(&mut archive, name)?);
            guarded("workbook", || xlsx::grids(bytes, is_uncalculated))?
        }
        () if members.iter().any(|name| name == "content.xml") => {
            let styles =
                members.iter().find(|name| *name == "styles.xml").map(|name| read_member(&mut archive, name));
            let content = archive.by_name("content.xml").map_err(|error| damaged("archive", error))?;
            ods::grids(&styles.transpose()?.unwrap_or_default(), BufReader::new(content))?
        }
        () if has(".kml") => return Err(convert_with_gdal("a KMZ file")),
        () if has(".gdbtable") => return Err(convert_with_gdal("a file geodatabase")),
        () if has(".shp") => {
            refuse!("this is a zipped shapefile, not a table. {}", schema.map_remedy)
        }
        () => refuse!(
            "this archive is not an XLSX or ODS workbook. Unpack it, or save the table as XLSX or CSV."
        ),
    };
    read(grids, schema, options)
}

fn read(grids: Vec<Grid>, schema: &Schema, options: &TableOptions) -> Result<Columns> {
    let sheets: Vec<Sheet> = grids.into_iter().map(|grid| Sheet::new(grid, schema, options)).collect();
    let sheet = choose(&sheets, options)?;
    let mut notes = Vec::new();
    if sheets.len() > 1 && options.sheet.is_none() {
        notes.push(format!("read sheet {}; --sheet chooses another", quoted(&sheet.grid.name)));
    }
    sheet
        .read(schema, options, notes)
        .map_err(|error| error.at(format!("sheet {}", quoted(&sheet.grid.name))))
}

fn choose<'a>(sheets: &'a [Sheet], options: &TableOptions) -> Result<&'a Sheet> {
    let names = |sheets: &[&Sheet]| list(sheets.iter().map(|sheet| quoted(&sheet.grid.name)), 20);
    if let Some(wanted) = &options.sheet {
        let named =
            sheets.iter().find(|sheet| sheet.grid.name.trim().to_lowercase() == wanted.trim().to_lowercase());
        return named.or_else(|| sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?)).ok_or_else(
            || {
                Error::input(format!(
                    "there is no sheet {}. Choose among {} with --sheet.",
                    quoted(wanted),
                    names(&sheets.iter().collect::<Vec<_>>())
                ))
            },
        );
    }
    let score = |sheet: &Sheet| sheet.header.as_ref().map(|header| header.score);
    match sheets.iter().filter(|sheet| score(sheet) >= Some(2)).collect::<Vec<_>>()[..] {
        [] => sheets
            .iter()
            .rev()
            .max_by_key(|sheet| score(sheet))
            .ok_or_else(|| Error::input("the workbook has no sheet. Add one with the table.")),
        [only] => Ok(only),
        ref several => refuse!("sheets {} could each be the table. Choose one with --sheet.", names(several)),
    }
}
