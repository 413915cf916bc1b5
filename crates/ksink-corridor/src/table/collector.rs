//! Reads rows of cells into columns of values.

use ksink_core::Site;

use super::decimal_mark::{self, Evidence, Habit};
use super::header::Heading;
use super::{Columns, Header, Role, Schema, TableOptions, non_places};
use crate::error::{Error, Result, refuse};
use crate::input::MOST_ROWS;
use crate::quantity::{self, Dimension, METRE, Mark, Number, Unit, normalised, plain_number};
use crate::words::quoted;

/// A cell of a spreadsheet or an attribute of a feature.
#[derive(Clone, Debug)]
pub(crate) enum Cell {
    Text(String),
    Number(f64),
}

impl Cell {
    pub const BLANK: Self = Self::Text(String::new());

    pub fn to_text(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number(number) => number.to_string(),
        }
    }
}

pub(crate) trait Row {
    fn width(&self) -> usize;
    /// The cell's bytes, empty past the row's end, or its number if it is stored as one.
    fn cell(&self, index: usize) -> std::result::Result<&[u8], f64>;

    fn text(&self, index: usize) -> std::borrow::Cow<'_, str> {
        self.cell(index).map_or_else(|number| number.to_string().into(), String::from_utf8_lossy)
    }
}

impl Row for csv::ByteRecord {
    fn width(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn cell(&self, index: usize) -> std::result::Result<&[u8], f64> {
        Ok(self.get(index).unwrap_or_default())
    }
}

impl Row for [Cell] {
    fn width(&self) -> usize {
        self.len()
    }

    fn cell(&self, index: usize) -> std::result::Result<&[u8], f64> {
        match self.get(index) {
            Some(Cell::Number(number)) => Err(*number),
            Some(Cell::Text(text)) => Ok(text.as_bytes()),
            None => Ok(b""),
        }
    }
}

/// One column of numbers, as it is being read.
struct Reader {
    heading: Heading,
    dimension: Dimension,
    values: Vec<f64>,
    evidence: Evidence,
    /// The decimal mark, if the user gave it or it cannot be in doubt.
    mark: Option<Mark>,
    /// The people in a vehicle, or the error for not knowing.
    occupancy: Result<f64>,
    /// The first unit that a cell gave.
    cell_unit: Option<Unit>,
    /// The first entry, other than a zero, for which neither cell nor header gave a unit.
    first_bare: Option<usize>,
}

impl Reader {
    /// The value in base units, or NaN for a blank.
    #[inline(always)]
    fn read(&mut self, cell: std::result::Result<&[u8], f64>, at: (usize, u64)) -> Result<f64> {
        let (number, unit) = match cell {
            Err(value) => (Number::Sure(value, None), None),
            Ok(bytes) => match plain_number(bytes) {
                Some(number) => (number, None),
                None => match self.read_slowly(bytes)? {
                    Some(found) => found,
                    None => return Ok(f64::NAN),
                },
            },
        };
        let unit = unit.or(self.heading.unit);
        if unit.is_none()
            && self.first_bare.is_none()
            && !matches!(number, Number::Sure(0.0 | f64::INFINITY, _))
        {
            self.first_bare = Some(at.0);
        }
        let each = if unit.is_some_and(|unit| unit.is_vehicles) { self.occupancy.clone()? } else { 1.0 };
        let to_base = |value: f64| unit.map_or(value, |unit| unit.to_base(value) * each);
        let number = match number {
            Number::Either { mark, decimal, .. }
                if self.dimension == Dimension::Angle && decimal.abs() <= 360.0 =>
            {
                Number::Sure(decimal, Some(mark))
            }
            Number::Either { .. } if self.mark.is_some() => {
                Number::Sure(number.with_mark(self.mark).unwrap_or(f64::NAN), None)
            }
            _ => number,
        };
        let value = self.evidence.weigh(number, cell.unwrap_or_default(), at, to_base)?;
        if (1e-60..=1e60).contains(&value) { Ok(value) } else { self.check_unusual(value) }
    }

    #[cold]
    fn read_slowly(&mut self, bytes: &[u8]) -> Result<Option<(Number, Option<Unit>)>> {
        let text = text_of(bytes)?;
        let normal = normalised(text);
        if is_blank(&normal) {
            return Ok(None);
        }
        // Chainage: 12+345 is 12 km and 345 m.
        if let Some((km, metres)) = normal.split_once('+')
            && self.heading.role == Role::Position
            && self.heading.unit.is_none_or(|unit| !unit.is_us())
            && metres.split('.').next().is_some_and(|whole| whole.len() == 3)
            && let (Ok(km), Some(Ok(metres))) = (
                km.parse::<u32>(),
                metres.starts_with(|c: char| c.is_ascii_digit()).then(|| metres.parse::<f64>()),
            )
        {
            return Ok(Some((Number::Sure(f64::from(km) * 1000.0 + metres, None), Some(METRE))));
        }
        let (number, unit) = quantity::read(text, self.dimension)?;
        self.cell_unit = self.cell_unit.filter(|known| !known.is_base()).or(unit);
        Ok(Some((number, unit)))
    }

    #[inline]
    fn check_unusual(&self, value: f64) -> Result<f64> {
        let role = self.heading.role;
        match value {
            0.0 if role == Role::Speed => refuse!("the speed is 0. To block a link, set its capacity to 0."),
            0.0 => Ok(0.0),
            f64::INFINITY if role == Role::Capacity => Ok(value),
            _ if value < 0.0 && !matches!(role, Role::Position | Role::Lon | Role::Lat) => {
                refuse!("the value is negative. Give zero or more.")
            }
            _ if (1e-60..=1e60).contains(&value.abs()) => Ok(value),
            _ => refuse!(
                "{value:e} is outside the range in which answers are exact. Give 0 or a value from 1e-60 to 1e60."
            ),
        }
    }
}

fn is_blank(normal: &str) -> bool {
    ["", "-", "—", "na", "n/a", "null", "none"].contains(&normal)
}

fn text_of(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes).map_err(|_| Error::input("the text is not UTF-8. Name its encoding, as in --encoding windows-1252 or --encoding shift_jis."))
}

fn read_site(text: &str) -> Result<Site> {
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

/// Undoes the apostrophe that keeps a spreadsheet from taking a name for a formula.
fn unguarded(name: &str) -> &str {
    name.strip_prefix('\'').filter(|rest| rest.starts_with(['=', '+', '-', '@'])).unwrap_or(name)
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
        let reader = |heading: &Heading| {
            Some(Reader {
                heading: heading.clone(),
                dimension: heading.role.dimension()?,
                values: Vec::new(),
                evidence: Evidence::default(),
                mark: options.decimal,
                occupancy: options.people_per_vehicle(),
                cell_unit: None,
                first_bare: None,
            })
        };
        notes.extend(header.notes(options));
        Self {
            readers: header.headings.iter().filter_map(reader).collect(),
            text_columns: [Role::Name, Role::Site].map(|role| header.get(role).map(|heading| heading.index)),
            columns: Columns {
                header,
                count: 0,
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
        let (mut fault, mut is_odd) = (None, false);
        for reader in &mut self.readers {
            let value =
                reader.read(row.cell(reader.heading.index), (index, number)).unwrap_or_else(|error| {
                    // Faults of the place itself come before those of its link.
                    if fault.as_ref().is_none_or(|(role, _): &(Role, _)| role.is_of_link()) {
                        fault = Some((reader.heading.role, error));
                    }
                    f64::NAN
                });
            is_odd |= value.is_nan();
            reader.values.push(value);
        }
        if is_odd && self.is_skipped(number, row, &mut fault)? {
            self.readers.iter_mut().for_each(|reader| reader.values.truncate(index));
            return Ok(());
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
        if self.text_columns != [None; 2] {
            self.push_text(number, row)?;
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

    fn push_text<R: Row + ?Sized>(&mut self, number: u64, row: &R) -> Result<()> {
        for (role, column) in [Role::Name, Role::Site].into_iter().zip(self.text_columns) {
            let Some(column) = column else { continue };
            let text = row
                .cell(column)
                .map_or_else(|_| Ok(row.text(column)), |bytes| text_of(bytes).map(Into::into));
            let stored = text.and_then(|text| {
                let text = text.trim();
                if role == Role::Name {
                    if self.is_table() && non_places::is_total_label(text) {
                        self.total.get_or_insert(self.columns.count);
                    }
                    self.columns.names.push(unguarded(text));
                } else {
                    self.columns.sites.push(if self.total.is_some() {
                        Site::Allowed
                    } else {
                        read_site(text)?
                    });
                }
                Ok(())
            });
            stored.map_err(|error| error.at(self.columns.cell_name(number, role)))?;
        }
        Ok(())
    }

    fn is_table(&self) -> bool {
        matches!(self.columns.header.schema, Schema::Corridor | Schema::Points { .. })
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
        if !self.is_table() {
            return Ok(false);
        }
        let filled: Vec<_> = (0..row.width())
            .map(|index| row.text(index))
            .filter(|text| !text.trim_matches(|c: char| c.is_whitespace() || c == '\u{1a}').is_empty())
            .collect();
        let has_value =
            self.readers.iter().any(|reader| reader.values.last().is_some_and(|value| !value.is_nan()));
        if filled.iter().any(|text| non_places::is_total_label(text.trim())) {
            self.total.get_or_insert(self.columns.count);
            *fault = None;
            return Ok(false);
        }
        let [first, ..] = &filled[..] else { return Ok(true) };
        let is_remark = non_places::is_remark(first) && (!has_value || first.starts_with("# "));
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
            columns.units[role as usize] = reader.heading.unit.or(reader.cell_unit);
            columns.numbers[role as usize] = reader.values;
            evidence.push((role, reader.evidence));
        }
        decimal_mark::settle(&mut columns, &evidence, self.habit, self.mark)?;
        if matches!(columns.header.schema, Schema::Corridor | Schema::Points { .. }) {
            non_places::drop_totals(&mut columns, self.total)?;
            if columns.count == 0 {
                refuse!("the table has a header and no rows. Add a row for each place.");
            }
        }
        Ok(columns)
    }
}
