//! The sheets of an ODS workbook, read in one pass and with their repeats left folded.

use std::io::BufRead;
use std::ops::Range;

use ksink_show::Result;
use quick_xml::events::{BytesStart, Event};

use super::grid::{Grid, Room, Value};
use super::ods_styles::Styles;
use crate::input::damaged;
use crate::xml::{attribute, push_text};

/// A cell whose end is still to come.
struct OpenCell {
    /// Its `office:value-type`, or `error`.
    kind: Option<String>,
    /// Its value as the file stores it.
    stored: Option<String>,
    style: Option<String>,
    is_formula: bool,
    /// Its paragraphs, once it has one.
    shown: Option<String>,
    is_in_paragraph: bool,
}

#[derive(Default)]
struct Workbook {
    styles: Styles,
    grids: Vec<Grid>,
    room: Room,
    rows: Range<u32>,
    columns: Range<u32>,
    /// The style of the cells of each run of columns, with the column at which it ends.
    column_styles: Vec<(u32, Option<String>)>,
    cell: Option<OpenCell>,
}

/// `styles` and `content` are the archive's members of those names.
pub(super) fn grids(styles: &[u8], content: impl BufRead) -> Result<Vec<Grid>> {
    let mut workbook = Workbook::default();
    workbook.parse(styles)?;
    workbook.parse(content)?;
    Ok(workbook.grids.into_iter().map(Grid::finished).collect())
}

/// An attribute that is a whole number, and 1 if left out.
fn count(element: &BytesStart, name: &str) -> u32 {
    attribute(element, name).map_or(1, |count| count.trim().parse().unwrap_or(u32::MAX))
}

impl Workbook {
    fn parse(&mut self, document: impl BufRead) -> Result<()> {
        let damaged = |error| damaged("workbook", error);
        let mut reader = quick_xml::Reader::from_reader(document);
        reader.config_mut().expand_empty_elements = true;
        let (mut buffer, mut skipped, mut depth) = (Vec::new(), Vec::new(), 0_usize);
        loop {
            buffer.clear();
            let event = reader.read_event_into(&mut buffer).map_err(damaged)?;
            match &event {
                // Comments, drawings and old versions of cells have text and tables of their own.
                Event::Start(element) if is_aside(element.name().0) => {
                    reader.read_to_end_into(element.name(), &mut skipped).map_err(damaged)?;
                    continue;
                }
                Event::Start(element) => {
                    depth += 1;
                    self.start(element);
                }
                Event::End(element) => {
                    depth = depth.saturating_sub(1);
                    self.end(element.name().0)?;
                }
                Event::Eof if depth == 0 => return Ok(()),
                Event::Eof => return Err(crate::input::damaged("workbook", "a sheet does not end")),
                text => {
                    if let Some(OpenCell { shown: Some(shown), is_in_paragraph: true, .. }) = &mut self.cell {
                        push_text(shown, text);
                    }
                }
            }
            if self.cell.is_none() {
                self.styles.see(&event);
            }
        }
    }

    fn start(&mut self, element: &BytesStart) {
        let after = |end: u32, repeats: &str| end..end.saturating_add(count(element, repeats));
        match (element.name().0, &mut self.cell) {
            ("text:p" | "text:h", Some(cell)) => {
                cell.shown.iter_mut().for_each(|shown| shown.push('\n'));
                cell.shown.get_or_insert_default();
                cell.is_in_paragraph = true;
            }
            ("text:s" | "text:tab" | "text:line-break", Some(cell)) => {
                cell.shown.get_or_insert_default().push(' ')
            }
            (_, Some(_)) => {}
            ("table:table", _) => {
                self.grids.push(Grid::named(attribute(element, "table:name").unwrap_or_default()));
                (self.rows, self.column_styles) = (0..0, Vec::new());
            }
            ("table:table-column", _) => {
                let columns =
                    after(self.column_styles.last().map_or(0, |run| run.0), "table:number-columns-repeated");
                self.column_styles.push((columns.end, attribute(element, "table:default-cell-style-name")));
            }
            ("table:table-row", _) => {
                (self.rows, self.columns) = (after(self.rows.end, "table:number-rows-repeated"), 0..0);
            }
            ("table:table-cell" | "table:covered-table-cell", _) => {
                self.columns = after(self.columns.end, "table:number-columns-repeated");
                let spanned = after(self.rows.start, "table:number-rows-spanned");
                if let Some(grid) = self.grids.last_mut().filter(|_| spanned.len() > 1) {
                    grid.merges.push((self.columns.start, spanned));
                }
                let stored = [
                    "office:value",
                    "office:string-value",
                    "office:date-value",
                    "office:time-value",
                    "office:boolean-value",
                ];
                self.cell = Some(OpenCell {
                    kind: attribute(element, "calcext:value-type")
                        .filter(|kind| kind == "error")
                        .or_else(|| attribute(element, "office:value-type")),
                    stored: stored.iter().find_map(|name| attribute(element, name)),
                    style: attribute(element, "table:style-name"),
                    is_formula: attribute(element, "table:formula").is_some(),
                    shown: None,
                    is_in_paragraph: false,
                });
            }
            _ => {}
        }
    }

    fn end(&mut self, name: &str) -> Result<()> {
        match (name, &mut self.cell) {
            ("text:p" | "text:h", Some(cell)) => cell.is_in_paragraph = false,
            ("table:table-cell" | "table:covered-table-cell", cell) => {
                let Some(cell) = cell.take() else { return Ok(()) };
                let value = self.value(cell)?;
                if let Some(grid) = self.grids.last_mut() {
                    grid.fill(self.rows.clone(), self.columns.clone(), value, &mut self.room)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn value(&self, cell: OpenCell) -> Result<Value> {
        // Programs store a formula's error as 0, and only some of them mark it.
        let is_error = |shown: &str| {
            ["#", "Err:"].iter().any(|start| shown.starts_with(start)) && !shown.starts_with("##")
        };
        let number = cell.stored.as_deref().and_then(|stored| stored.trim().parse::<f64>().ok());
        Ok(match (cell.kind.as_deref(), cell.shown, number) {
            (Some("error"), shown, _) => {
                Value::Text(shown.filter(|shown| !shown.is_empty()).unwrap_or("#ERROR".to_owned()))
            }
            (_, Some(shown), None | Some(0.0)) if cell.is_formula && is_error(&shown) => Value::Text(shown),
            // A formula that gave an empty text has a paragraph and no value.
            (_, None, _) if cell.is_formula && (cell.stored.is_none() || number == Some(0.0)) => {
                Value::Uncalculated
            }
            (Some("percentage"), _, Some(number)) => super::format::Format::Percent.apply(number),
            (Some("float" | "currency") | None, shown, Some(number)) => {
                let run = self.column_styles.partition_point(|run| run.0 <= self.columns.start);
                let style = cell.style.as_deref().or_else(|| self.column_styles.get(run)?.1.as_deref());
                self.styles.format(style, shown.as_deref())?.apply(number)
            }
            // `PT00H05M00S` is a duration as it stands, less its first two letters.
            (Some("time"), ..) => Value::Text(cell.stored.unwrap_or_default().replace("PT", "")),
            (Some("date" | "boolean"), shown, _) => Value::Text(cell.stored.or(shown).unwrap_or_default()),
            (_, shown, _) => Value::Text(shown.or(cell.stored).unwrap_or_default()),
        })
    }
}

fn is_aside(name: &str) -> bool {
    name.starts_with("draw:")
        || ["office:annotation", "table:shapes", "table:tracked-changes", "table:dde-links", "text:ruby-text"]
            .contains(&name)
}
