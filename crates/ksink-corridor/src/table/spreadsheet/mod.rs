//! XLSX and ODS workbooks.

mod caption;
mod ods;
mod xlsx;

use calamine::{Data, Dimensions};

use super::header::MOST_TITLE_ROWS;
use super::{Cell, Collector, Columns, Habit, Header, Schema, TableOptions, parse_site};
use crate::error::{Error, Result, refuse};
use crate::input::{convert_with_gdal, guarded, member_names, open_archive, read_member};
use crate::words::{list, quoted};

/// The most cells in a workbook, blanks before and between the filled ones included.
const MOST_CELLS: u64 = 30_000_000;

/// Stands for a formula that was saved with no value, so that it is refused and not taken as blank.
const UNCALCULATED: &str = "=(formula with no value: open the workbook and save it)";

/// A sheet's rows that are not empty, each with its number.
struct Sheet {
    name: String,
    rows: Vec<(u64, Vec<Cell>)>,
}

fn too_many_cells() -> Error {
    Error::input(
        "the workbook is past the limit of 30 million cells. Delete stray cells far from the table, or save the sheet as CSV.",
    )
}

pub(crate) fn read(bytes: &[u8], schema: Schema, options: &TableOptions) -> Result<Columns> {
    let mut archive = open_archive(bytes)?;
    let members = member_names(&archive);
    let has = |end: &str| members.iter().any(|name| name.to_lowercase().ends_with(end));
    let sheets = match () {
        () if has("workbook.xml") => guarded("workbook", || xlsx::sheets(bytes))?,
        () if has("content.xml") => {
            let styles = if members.iter().any(|name| name == "styles.xml") {
                read_member(&mut archive, "styles.xml")?
            } else {
                Vec::new()
            };
            let looks = ods::survey(&read_member(&mut archive, "content.xml")?, &styles)?;
            guarded("workbook", || ods::sheets(bytes, &looks))?
        }
        () if has(".kml") => return Err(convert_with_gdal("a KMZ file")),
        () if has(".gdbtable") => return Err(convert_with_gdal("a file geodatabase")),
        () if has(".shp") => refuse!(
            "this is a zipped shapefile, not a table. Make a table from it with: ksink import --route FILE --people FILE"
        ),
        () => refuse!(
            "this archive is not an XLSX or ODS workbook. Unpack it, or save the table as XLSX or CSV."
        ),
    };
    let sheet = choose(&sheets, schema, options)?;
    let mut notes = Vec::new();
    if sheets.len() > 1 && options.sheet.is_none() {
        notes.push(format!("read sheet {}; --sheet chooses another", quoted(&sheet.name)));
    }
    sheet.read(schema, options, notes).map_err(|error| error.at(format!("sheet {}", quoted(&sheet.name))))
}

fn choose<'a>(sheets: &'a [Sheet], schema: Schema, options: &TableOptions) -> Result<&'a Sheet> {
    let names = |sheets: &[&Sheet]| list(sheets.iter().map(|sheet| quoted(&sheet.name)), 20);
    if let Some(wanted) = &options.sheet {
        let named =
            sheets.iter().find(|sheet| sheet.name.trim().to_lowercase() == wanted.trim().to_lowercase());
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
    let score = |sheet: &Sheet| sheet.find_header(schema, options).map(|found| found.1);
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

fn put(cells: &mut Vec<Cell>, column: usize, cell: Cell, room: &mut u64) -> Result<()> {
    let added = (column + 1).saturating_sub(cells.len());
    *room = room.checked_sub(added.max(1) as u64).ok_or_else(too_many_cells)?;
    cells.resize(cells.len() + added, Cell::BLANK);
    cells[column] = cell;
    Ok(())
}

impl Sheet {
    /// Gathers cells given in reading order, each with its row and column from 0.
    fn new(
        name: String,
        cells: impl Iterator<Item = Result<(u64, usize, Data)>>,
        room: &mut u64,
    ) -> Result<Self> {
        let mut rows: Vec<(u64, Vec<Cell>)> = Vec::new();
        for cell in cells {
            let (row, column, data) = cell?;
            let cell = match data {
                Data::Float(number) => Cell::Number(number),
                Data::Int(number) => Cell::Number(number as f64),
                // As text, a date is refused where a number belongs, and not read as a count of days.
                Data::DateTime(date) => {
                    let (year, month, day, ..) = date.to_ymd_hms_milli();
                    Cell::Text(format!("{year}-{month:02}-{day:02}"))
                }
                other => Cell::Text(other.to_string()),
            };
            if matches!(&cell, Cell::Text(text) if text.trim().is_empty()) {
                continue;
            }
            if rows.last().is_none_or(|last| last.0 != row + 1) {
                rows.push((row + 1, Vec::new()));
            }
            let last = rows.len() - 1;
            put(&mut rows[last].1, column, cell, room)?;
        }
        Ok(Self { name, rows })
    }

    /// A site rule that is merged over several rows holds for them all.
    fn fill_down(&mut self, merge: &Dimensions, room: &mut u64) -> Result<()> {
        let [top, bottom] = [merge.start.0, merge.end.0].map(|row| u64::from(row) + 1);
        let [first, end] = [top, bottom + 1].map(|number| self.rows.partition_point(|row| row.0 < number));
        let column = merge.start.1 as usize;
        let rule = self.rows.get(first).filter(|row| row.0 == top).and_then(|row| row.1.get(column)).cloned();
        let Some(rule) = rule.filter(|cell| parse_site(&cell.to_text()).is_ok()) else { return Ok(()) };
        let mut below = self.rows.get_mut(first + 1..end).into_iter().flatten();
        below.try_for_each(|row| put(&mut row.1, column, rule.clone(), room))
    }

    fn find_header(&self, schema: Schema, options: &TableOptions) -> Option<(usize, usize)> {
        Header::find(
            self.rows.iter().take(MOST_TITLE_ROWS).map(|row| row.1.iter().map(Cell::to_text).collect()),
            schema,
            options,
        )
    }

    fn read(&self, schema: Schema, options: &TableOptions, mut notes: Vec<String>) -> Result<Columns> {
        let Some((index, _)) = self.find_header(schema, options) else {
            refuse!(
                "the sheet is empty. It needs a header such as name, position, people, capacity and a row for each place."
            );
        };
        let (number, cells) = &self.rows[index];
        if index > 0 {
            notes.push(format!("the header is on row {number}; the rows above it were skipped"));
        }
        let header = Header::read(cells.iter().map(Cell::to_text).collect(), schema, options)
            .map_err(|error| error.at(format!("row {number}")))?;
        let mut collector = Collector::new(header, *number, Habit::Unknown, options, notes);
        for (number, cells) in &self.rows[index + 1..] {
            collector.push(*number, &cells[..])?;
        }
        collector.finish()
    }
}
