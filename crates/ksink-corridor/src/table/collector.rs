//! Reads rows of cells into columns of values.

use ksink_core::Site;

use super::cells::Row;
use super::decimal_mark::{self, Habit};
use super::number_column::{Reader, is_blank, text_of};
use super::{Columns, Header, Role, Schema, TableOptions, non_places};
use crate::error::{Error, Result, refuse};
use crate::input::MOST_ROWS;
use crate::output::csv::needs_guard;
use crate::quantity::{Mark, Unit, normalised};
use crate::words::quoted;

/// Reads a site rule: `existing`, `no`, `yes` or nothing.
///
/// # Errors
///
/// The text is none of those.
pub fn parse_site(text: &str) -> Result<Site> {
    if text.is_empty() {
        return Ok(Site::Allowed);
    }
    match normalised(text).as_str() {
        "yes" | "y" | "allowed" | "可" => Ok(Site::Allowed),
        "no" | "n" | "forbidden" | "不可" => Ok(Site::Forbidden),
        "existing" | "exists" | "既存" => Ok(Site::Existing),
        other if is_blank(other) && other != "none" => Ok(Site::Allowed),
        _ => refuse!(
            "{} is not a site rule. Write existing, no, yes or nothing. If this column holds names, pass --column name=site.",
            quoted(text)
        ),
    }
}

/// Undoes the apostrophe that keeps a name from being taken for a formula or a comment.
fn unguarded(name: &str) -> &str {
    name.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(name)
}

pub(crate) struct Collector {
    columns: Columns,
    readers: Vec<Reader>,
    habit: Habit,
    mark: Option<Mark>,
    /// Where the name and the site are in a row.
    text_columns: [Option<usize>; 2],
    /// A fault that is none if no place follows: in a link's value, or a row of loose text.
    unless_last: Option<Error>,
    total: Option<usize>,
    /// The columns that hold no number of ours, where a label may stand.
    label_columns: Vec<usize>,
    /// The entries with a word such as "total" in a label.
    suspects: Vec<usize>,
    last_row: u64,
}

impl Collector {
    pub fn new(
        header: Header,
        header_row: u64,
        habit: Habit,
        options: &TableOptions,
        mut notes: Vec<String>,
    ) -> Self {
        notes.extend(header.notes(options));
        Self {
            readers: header.headings.iter().filter_map(|heading| Reader::new(heading, options)).collect(),
            label_columns: (0..header.cells.len())
                .filter(|&index| {
                    header.schema.is_table()
                        && header
                            .headings
                            .iter()
                            .all(|heading| heading.index != index || heading.role == Role::Name)
                })
                .collect(),
            suspects: Vec::new(),
            text_columns: [Role::Name, Role::Site].map(|role| header.get(role).map(|heading| heading.index)),
            columns: Columns {
                header,
                count: 0,
                counts_vehicles: false,
                numbers: Default::default(),
                units: Default::default(),
                names: Default::default(),
                sites: Vec::new(),
                rows: Default::default(),
                notes,
            },
            habit,
            mark: options.decimal,
            unless_last: None,
            total: None,
            last_row: header_row,
        }
    }

    /// Reads the row that has this number in its file.
    #[inline]
    pub fn push<R: Row + ?Sized>(&mut self, number: u64, row: &R) -> Result<()> {
        let index = self.columns.count;
        let mut is_usual = self.unless_last.is_none();
        for reader in &mut self.readers {
            let value = row.cell(reader.heading.index).ok().and_then(|cell| reader.read_usual(cell));
            is_usual &= value.is_some();
            reader.values.push(value.unwrap_or(f64::NAN));
        }
        is_usual &= !row.cell(0).is_ok_and(|cell| cell.starts_with(b"# "));
        if !is_usual && !self.finish_numbers(number, row)? {
            return Ok(());
        }
        if self.text_columns != [None; 2] {
            self.push_text(number, row)?;
        }
        if self.label_columns.iter().any(|&column| row.cell(column).is_ok_and(non_places::mentions_total)) {
            self.suspects.push(index);
        }
        if index == MOST_ROWS {
            refuse!(
                "row {number}: the table is past the limit of 200 million rows. Merge neighbouring places."
            );
        }
        self.columns.rows.record(index, number);
        (self.columns.count, self.last_row) = (index + 1, number);
        Ok(())
    }

    /// Reads the row's cells that were not usual. Returns whether the row is to be kept.
    #[inline(never)]
    fn finish_numbers<R: Row + ?Sized>(&mut self, number: u64, row: &R) -> Result<bool> {
        let index = self.columns.count;
        let (mut fault, mut is_odd): (Option<(Role, Error)>, _) = (None, row.text(0).starts_with("# "));
        for reader in self.readers.iter_mut().filter(|reader| reader.values[index].is_nan()) {
            match reader.read(row.cell(reader.heading.index), (index, number)) {
                Ok(value) => reader.values[index] = value,
                // Faults of the place itself come before those of its link.
                Err(error) if fault.as_ref().is_none_or(|(role, _)| role.is_of_link()) => {
                    fault = Some((reader.heading.role, error))
                }
                Err(_) => {}
            }
            is_odd |= reader.values[index].is_nan();
        }
        if is_odd && self.is_skipped(number, row, &mut fault)? {
            self.readers.iter_mut().for_each(|reader| reader.values.truncate(index));
            return Ok(false);
        }
        if let Some(error) = self.unless_last.take() {
            return Err(error);
        }
        if let Some((role, error)) = fault {
            let error = error.at(self.columns.cell_name(number, role));
            if !role.is_of_link() || self.columns.header.schema != Schema::Corridor {
                return Err(error);
            }
            self.unless_last = Some(error);
        }
        Ok(true)
    }

    fn push_text<R: Row + ?Sized>(&mut self, number: u64, row: &R) -> Result<()> {
        for (role, column) in [Role::Name, Role::Site].into_iter().zip(self.text_columns) {
            let Some(column) = column else { continue };
            let text = row
                .cell(column)
                .map_or_else(|_| Ok(row.text(column)), |bytes| text_of(bytes).map(Into::into));
            let stored = text.and_then(|text| {
                let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\0');
                if role == Role::Name {
                    if self.columns.header.schema.is_table() && non_places::is_total_label(text) {
                        self.total.get_or_insert(self.columns.count);
                    }
                    if text
                        .strip_prefix('#')
                        .is_some_and(|rest| rest.starts_with(|c: char| c.is_alphabetic() || c == ' '))
                        && self.columns.notes.len() < 20
                    {
                        self.columns.notes.push(format!(
                            "took {} as a place; a comment starts with #, a space and a word",
                            quoted(text)
                        ));
                    }
                    self.columns.names.push(unguarded(text));
                } else {
                    self.columns.sites.push(if self.total.is_some() {
                        Site::Allowed
                    } else {
                        parse_site(text)?
                    });
                }
                Ok(())
            });
            stored.map_err(|error| error.at(self.columns.cell_name(number, role)))?;
        }
        Ok(())
    }

    /// Looks closely at a row with a blank or a fault. Empty rows and remarks are skipped, and a row
    /// of totals is marked and forgiven its faults.
    #[cold]
    fn is_skipped<R: Row + ?Sized>(
        &mut self,
        number: u64,
        row: &R,
        fault: &mut Option<(Role, Error)>,
    ) -> Result<bool> {
        if !self.columns.header.schema.is_table() {
            return Ok(false);
        }
        let filled: Vec<_> = (0..row.width())
            .map(|index| row.text(index))
            .filter(|text| !is_blank(normalised(text).trim_matches('\u{1a}')))
            .collect();
        let has_value =
            self.readers.iter().any(|reader| reader.values.last().is_some_and(|value| !value.is_nan()));
        if filled.iter().any(|text| non_places::is_total_label(text.trim())) {
            self.total.get_or_insert(self.columns.count);
            *fault = None;
            return Ok(false);
        }
        let [first, ..] = &filled[..] else { return Ok(true) };
        if self.columns.count == 0 && !has_value && fault.is_some() && self.take_units(number, row)? {
            return Ok(true);
        }
        let is_numbered_name =
            |rest: &str| self.text_columns[0] == Some(0) && rest.starts_with(|c: char| c.is_ascii_digit());
        let is_commented_out = first.strip_prefix("# ").is_some_and(|rest| !is_numbered_name(rest));
        let is_remark = non_places::is_remark(first) && (!has_value || is_commented_out);
        if self.columns.count == 0 && !has_value && !is_remark && fault.is_some() {
            refuse!(
                "row {number}: it has no numbers, only text such as {}. If it is a second header or a row of units, put the units in the header, as in position (km), and remove it.",
                quoted(first)
            );
        }
        let is_footer =
            !has_value && self.columns.count > 0 && (self.total.is_some() || number > self.last_row + 1);
        if is_footer && !is_remark {
            let error = Error::input(format!(
                "row {number}: {} stands among the places and has no values. Fill in the row or remove it.",
                quoted(first)
            ));
            self.unless_last.get_or_insert(error);
        }
        if (is_remark || is_footer) && self.columns.notes.len() < 20 {
            self.columns.notes.push(format!("skipped row {number}, {}, as a remark", quoted(first)));
        }
        Ok(is_remark || is_footer)
    }

    /// Reads a row of units under the header, if this is one.
    fn take_units<R: Row + ?Sized>(&mut self, number: u64, row: &R) -> Result<bool> {
        let text = |reader: &Reader| {
            normalised(&row.text(reader.heading.index)).trim_matches(['(', ')', '[', ']']).to_owned()
        };
        if self.readers.iter().all(|reader| Unit::parse(&text(reader), reader.dimension).is_none()) {
            return Ok(false);
        }
        for reader in self.readers.iter_mut().filter(|reader| !is_blank(&text(reader))) {
            let unit = Unit::parse(&text(reader), reader.dimension)
                .ok_or_else(|| reader.dimension.unknown_unit(&text(reader)));
            reader.heading.unit =
                Some(unit.map_err(|error| error.at(self.columns.cell_name(number, reader.heading.role)))?);
        }
        self.columns.notes.push(format!("took row {number} as the columns' units"));
        Ok(true)
    }

    pub fn finish(self) -> Result<Columns> {
        let mut columns = self.columns;
        let mut evidence = Vec::new();
        for reader in self.readers {
            let role = reader.heading.role;
            if let (Some(index), Some(unit)) = (
                reader.first_bare.filter(|&index| index < columns.count && Some(index) != self.total),
                reader.cell_unit,
            ) && !unit.is_base()
            {
                let message = "this number has no unit, while others in its column have one. Give it one, or put the unit in the header.";
                return Err(columns.fault(index, role, message));
            }
            columns.counts_vehicles |= reader.counts_vehicles;
            columns.units[role as usize] = reader.heading.unit.or(reader.cell_unit);
            columns.numbers[role as usize] = reader.values;
            evidence.push((role, reader.evidence));
        }
        decimal_mark::settle(&mut columns, &evidence, self.habit, self.mark)?;
        if columns.header.schema.is_table() {
            let total =
                non_places::first_subtotal(&columns, &self.suspects).into_iter().chain(self.total).min();
            non_places::drop_totals(&mut columns, total)?;
            if columns.count == 0 {
                refuse!("the table has a header and no rows. Add a row for each place.");
            }
        }
        Ok(columns)
    }
}
