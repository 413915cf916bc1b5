//! Reads rows of cells into columns of values.

use ksink_show::csv::needs_guard;
use ksink_show::words::{self, quoted};
use ksink_show::{Error, Result, refuse};

use super::cells::Row;
use super::column::{Column, Content, is_blank};
use super::columns::{Columns, Field};
use super::decimal_mark::{self, Habit};
use super::header::Header;
use super::number_column::{Reader, text_of};
use super::options::TableOptions;
use super::usual::NAME;
use super::{non_entries, plausible};
use crate::quantity::{Unit, normalised};

/// Undoes the apostrophe that keeps a name from being taken for a formula or a comment.
fn unguarded(name: &str) -> &str {
    name.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(name)
}

pub(crate) struct Collector {
    columns: Columns,
    readers: Vec<Reader>,
    habit: Habit,
    options: TableOptions,
    /// Where in a row the first fields are, which hold text and then choices.
    text_indices: Vec<usize>,
    key_indices: Vec<usize>,
    /// A fault that is none if no entry follows: in a trailing column, or a row of loose text.
    unless_last: Option<Error>,
    total: Option<usize>,
    /// The columns that hold no number of ours, where a label may stand.
    label_columns: Vec<usize>,
    /// The entries with a word such as "total" in a label.
    suspects: Vec<usize>,
    last_row: u64,
    /// The headings that were skipped with no note of their own.
    more_headings: usize,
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
        let mut worded: Vec<_> =
            header.headings.iter().filter(|heading| heading.column.dimension().is_none()).collect();
        // A name may show a row to be a total, whose choices then do not matter.
        worded.sort_by_key(|heading| matches!(heading.column.content, Content::Choice(_)));
        let is_label = |column: Column| matches!(column.content, Content::Text);
        Self {
            readers: header.headings.iter().filter_map(|heading| Reader::new(heading, options)).collect(),
            label_columns: (0..header.cells.len())
                .filter(|&index| {
                    header.schema.is_table
                        && header
                            .headings
                            .iter()
                            .all(|heading| heading.index != index || is_label(heading.column))
                })
                .collect(),
            suspects: Vec::new(),
            text_indices: worded.iter().map(|heading| heading.index).collect(),
            key_indices: header.schema.keys.iter().filter_map(|&key| Some(header.get(key)?.index)).collect(),
            columns: Columns {
                fields: worded.iter().map(|heading| Field::new(heading.column)).collect(),
                header,
                count: 0,
                counts_vehicles: false,
                rows: Default::default(),
                faults: Vec::new(),
                notes,
            },
            habit,
            options: options.clone(),
            unless_last: None,
            total: None,
            last_row: header_row,
            more_headings: 0,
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
        if !self.text_indices.is_empty() {
            self.push_text(number, row)?;
        }
        if self.label_columns.iter().any(|&column| row.cell(column).is_ok_and(non_entries::mentions_total))
            && !self.is_keyed(row)
        {
            self.suspects.push(index);
        }
        if index == *self.columns.header.schema.rows.end() {
            let most =
                if index == 200_000_000 { "200 million".to_owned() } else { words::number(index as f64) };
            refuse!("row {number}: the table is past the limit of {most} rows. Merge neighbouring places.");
        }
        self.columns.rows.record(index, number);
        (self.columns.count, self.last_row) = (index + 1, number);
        Ok(())
    }

    /// Reads the row's cells that were not usual. Returns whether the row is to be kept.
    #[inline(never)]
    fn finish_numbers<R: Row + ?Sized>(&mut self, number: u64, row: &R) -> Result<bool> {
        let (index, trailing) = (self.columns.count, &self.columns.header.schema.trailing);
        let forgiven = self.columns.header.schema.forgiven;
        let (mut fault, mut is_odd): (Option<(Column, Error)>, _) = (None, row.text(0).starts_with("# "));
        for reader in self.readers.iter_mut().filter(|reader| reader.values[index].is_nan()) {
            match reader.read(row.cell(reader.heading.index), (index, number)) {
                Ok(value) => reader.values[index] = value,
                // Faults of the entry itself come before those that may not matter.
                Err(error)
                    if fault
                        .as_ref()
                        .is_none_or(|(column, _)| trailing.contains(column) || forgiven == Some(*column)) =>
                {
                    fault = Some((reader.heading.column, error))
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
        if let Some((_, error)) = fault.take_if(|fault| forgiven == Some(fault.0)) {
            self.columns.faults.push((index, error));
        }
        if let Some((column, error)) = fault {
            let error = error.at(self.columns.cell_name(number, column));
            if !self.columns.header.schema.trailing.contains(&column) {
                return Err(error);
            }
            self.unless_last = Some(error);
        }
        Ok(true)
    }

    fn push_text<R: Row + ?Sized>(&mut self, number: u64, row: &R) -> Result<()> {
        for at in 0..self.text_indices.len() {
            let (index, column) = (self.text_indices[at], self.columns.fields[at].column);
            let text =
                row.cell(index).map_or_else(|_| Ok(row.text(index)), |bytes| text_of(bytes).map(Into::into));
            let stored = text.and_then(|text| {
                let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\0');
                if let Content::Choice(choices) = column.content {
                    let choice = if self.total.is_some() { 0 } else { choices.choose(text)? };
                    self.columns.fields[at].choices.push(choice);
                    return Ok(());
                }
                if column == NAME && !self.is_keyed(row) {
                    self.inspect_name(text);
                }
                self.columns.fields[at].texts.push(unguarded(text));
                Ok(())
            });
            stored.map_err(|error| error.at(self.columns.cell_name(number, column)))?;
        }
        Ok(())
    }

    /// Marks a name that labels a total, and notes one that looks like a comment.
    fn inspect_name(&mut self, name: &str) {
        if self.columns.header.schema.is_table && non_entries::is_total_label(name) {
            self.total.get_or_insert(self.columns.count);
        }
        if name
            .strip_prefix('#')
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_alphabetic() || c == ' '))
            && self.columns.notes.len() < 20
        {
            let note =
                format!("took {} as a place; a comment starts with #, a space and a word", quoted(name));
            self.columns.notes.push(note);
        }
    }

    /// Whether the row fills every key, and so is an entry. A lone key may still label a total, or be
    /// the words of a remark.
    #[inline]
    fn is_keyed<R: Row + ?Sized>(&self, row: &R) -> bool {
        let known = &self.columns.header.schema.known_keys;
        let is_key = |&index: &usize| match row.text(index).trim() {
            "" => false,
            _ if self.key_indices.len() > 1 => true,
            key if non_entries::is_like_total(key) => known.contains(key),
            key => self.has_value() || !key.contains(' '),
        };
        !self.key_indices.is_empty() && self.key_indices.iter().all(is_key) && !row.text(0).starts_with("# ")
    }

    /// Whether the row that is being read has any number.
    fn has_value(&self) -> bool {
        self.readers.iter().any(|reader| reader.values.last().is_some_and(|value| !value.is_nan()))
    }

    /// Looks closely at a row with a blank or a fault. Empty rows and remarks are skipped, and a row
    /// of totals is marked and forgiven its faults.
    #[cold]
    fn is_skipped<R: Row + ?Sized>(
        &mut self,
        number: u64,
        row: &R,
        fault: &mut Option<(Column, Error)>,
    ) -> Result<bool> {
        if !self.columns.header.schema.is_table || self.is_keyed(row) {
            return Ok(false);
        }
        let filled: Vec<_> = (0..row.width())
            .map(|index| row.text(index))
            .filter(|text| !is_blank(normalised(text).trim_matches('\u{1a}')))
            .collect();
        let has_value = self.has_value();
        if filled.iter().any(|text| non_entries::is_total_label(text.trim())) {
            self.total.get_or_insert(self.columns.count);
            *fault = None;
            return Ok(false);
        }
        let [first, ..] = &filled[..] else { return Ok(true) };
        if self.columns.count == 0 && !has_value && fault.is_some() && self.take_units(number, row)? {
            return Ok(true);
        }
        let is_numbered_name = |rest: &str| {
            self.columns.header.get(NAME).is_some_and(|name| name.index == 0)
                && rest.starts_with(|c: char| c.is_ascii_digit())
        };
        let is_commented_out = first.strip_prefix("# ").is_some_and(|rest| !is_numbered_name(rest));
        let is_remark = non_entries::is_remark(first) && (!has_value || is_commented_out);
        if self.columns.header.schema.has_headings && filled.len() == 1 && !has_value && !is_remark {
            let note =
                format!("skipped row {number}, {}, as a heading, since it has no coordinates", quoted(first));
            match self.columns.notes.len() {
                ..20 => self.columns.notes.push(note),
                _ => self.more_headings += 1,
            }
            self.last_row = number;
            return Ok(true);
        }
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
                Some(unit.map_err(|error| error.at(self.columns.cell_name(number, reader.heading.column)))?);
        }
        self.columns.notes.push(format!("took row {number} as the columns' units"));
        Ok(true)
    }

    pub fn finish(self) -> Result<Columns> {
        let mut columns = self.columns;
        let mut evidence = Vec::new();
        for reader in self.readers {
            let column = reader.heading.column;
            if let (Some(index), Some(unit)) = (
                reader.first_bare.filter(|&index| index < columns.count && Some(index) != self.total),
                reader.cell_unit,
            ) && !unit.is_base()
            {
                let message = "this number has no unit, while others in its column have one. Give it one, or put the unit in the header.";
                return Err(columns.fault(index, column, message));
            }
            columns.counts_vehicles |= reader.counts_vehicles;
            let unit = reader.heading.unit.or(reader.cell_unit);
            columns.fields.push(Field { numbers: reader.values, unit, ..Field::new(column) });
            evidence.push((column, reader.evidence));
        }
        decimal_mark::settle(&mut columns, &evidence, self.habit, self.options.decimal)?;
        if columns.header.schema.is_table {
            let total =
                non_entries::first_subtotal(&columns, &self.suspects).into_iter().chain(self.total).min();
            non_entries::drop_totals(&mut columns, total)?;
            if columns.count < *columns.header.schema.rows.start() {
                refuse!(
                    "the table has a header and no rows. Add a row for each {}.",
                    columns.header.schema.entry
                );
            }
        }
        if self.more_headings > 0 {
            columns
                .notes
                .push(format!("skipped {} likewise", words::counted(self.more_headings, "more heading")));
        }
        columns.notes.extend(plausible::warnings(&columns, &self.options));
        Ok(columns)
    }
}
