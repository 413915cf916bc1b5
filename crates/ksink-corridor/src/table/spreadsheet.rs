//! XLSX and ODS workbooks.

use std::collections::HashSet;
use std::io::Cursor;

use calamine::{Data, DataRef, Dimensions, Ods, Reader, SheetType, Xlsx};
use quick_xml::events::Event;

use super::header::MOST_TITLE_ROWS;
use super::{Cell, Collector, Columns, Habit, Header, Schema, TableOptions, parse_site};
use crate::error::{Error, Result, refuse};
use crate::input::{convert_with_gdal, damaged, guarded, member_names, open_archive, read_member};
use crate::quantity::{Dimension, Unit, normalised};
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
        () if has("workbook.xml") => guarded("workbook", || xlsx_sheets(bytes))?,
        () if has("content.xml") => {
            check_ods_size(&read_member(&mut archive, "content.xml")?)?;
            guarded("workbook", || ods_sheets(bytes))?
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

/// The unit that a number format such as `0.0 "km"` shows after every number.
fn shown_unit(format: &str) -> Option<String> {
    let (_, suffix) = format.split(';').next()?.split_once(['"', '\\'])?;
    let unit = normalised(&suffix.replace(['"', '\\'], ""));
    [Dimension::Distance, Dimension::Speed, Dimension::Flow]
        .iter()
        .any(|&dimension| Unit::parse(&unit, dimension).is_some())
        .then_some(unit)
}

fn xlsx_sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let damaged = |error| damaged("workbook", error);
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut sheets, mut room) = (Vec::new(), MOST_CELLS);
    for sheet in
        workbook.sheets_metadata().to_vec().into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet)
    {
        let mut uncalculated = HashSet::new();
        let mut reader = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            uncalculated.extend((cell.formula.is_some() && cell.value == DataRef::Empty).then_some(cell.pos));
        }
        drop(reader);
        let merges = workbook.merge_cells_by_sheet_name(&sheet.name).map_err(damaged)?;
        let mut reader = workbook.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        let units: Vec<_> = reader
            .styles()
            .iter()
            .map(|style| shown_unit(&style.number_format.as_ref()?.format_code))
            .collect();
        let cells = std::iter::from_fn(|| reader.next_cell_with_style_id().transpose()).map(|cell| {
            let (cell, style) = cell.map_err(damaged)?;
            let (row, column) = cell.get_position();
            let data = match (cell.get_value(), units.get(style)) {
                _ if uncalculated.contains(&(row, column)) => Data::String(UNCALCULATED.to_owned()),
                (DataRef::Float(number), Some(Some(unit))) => Data::String(format!("{number:e} {unit}")),
                (value, _) => value.clone().into(),
            };
            Ok((u64::from(row), column as usize, data))
        });
        let mut read = Sheet::new(sheet.name.clone(), cells, &mut room)?;
        merges.iter().try_for_each(|merge| read.fill_down(merge, &mut room))?;
        sheets.push(read);
    }
    Ok(sheets)
}

fn ods_sheets(bytes: &[u8]) -> Result<Vec<Sheet>> {
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(|error| damaged("workbook", error))?;
    let mut room = MOST_CELLS;
    let sheet = |(name, range): (String, calamine::Range<Data>)| {
        let (top, left) = range.start().unwrap_or_default();
        let cells = range.used_cells().map(|(row, column, data)| {
            Ok((u64::from(top) + row as u64, left as usize + column, data.clone()))
        });
        Sheet::new(name, cells, &mut room)
    };
    workbook.worksheets().into_iter().map(sheet).collect()
}

/// ODS can repeat a cell a billion times in a few bytes, and its reader unfolds them all at once.
fn check_ods_size(content: &[u8]) -> Result<()> {
    let mut reader = quick_xml::Reader::from_reader(content);
    let (mut earlier_sheets, mut rows, mut columns, mut extent) = (0_u64, 0_u64, 0_u64, [0_u64; 2]);
    loop {
        let element = match reader.read_event().map_err(|error| damaged("workbook", error))? {
            Event::Start(element) | Event::Empty(element) => element,
            Event::Eof => return Ok(()),
            _ => continue,
        };
        let attribute = |name: &str| element.try_get_attribute(name).ok().flatten();
        let repeats =
            |name: &str| attribute(name).and_then(|repeats| repeats.value.parse().ok()).unwrap_or(1);
        match element.name().0 {
            "table:table" => {
                (earlier_sheets, rows, extent) = (earlier_sheets + extent[0] * extent[1], 0, [0; 2])
            }
            "table:table-row" => {
                (rows, columns) = (rows.saturating_add(repeats("table:number-rows-repeated")), 0)
            }
            "table:table-cell" | "table:covered-table-cell" => {
                columns = columns.saturating_add(repeats("table:number-columns-repeated"));
                if element.attributes().flatten().any(|attribute| {
                    attribute.key.0.starts_with("office:") || attribute.key.0 == "table:formula"
                }) {
                    extent = [rows, columns.max(extent[1])];
                }
                if extent[0].saturating_mul(extent[1]) > MOST_CELLS - earlier_sheets {
                    return Err(too_many_cells());
                }
            }
            _ => {}
        }
    }
}
