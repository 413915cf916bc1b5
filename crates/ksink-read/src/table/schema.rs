//! Which columns to look for in a table, and which it must have.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use ksink_show::Error;

use super::column::Column;
use super::non_entries;
use super::options::TableOptions;
use super::usual::{CAPACITY, WIDTH};
use crate::input::MOST_ROWS;

/// Some columns, of which a table must have one whole set.
#[derive(Clone, Debug)]
pub(crate) struct Need {
    pub sets: Vec<Vec<Column>>,
    pub what: &'static str,
    pub remedy: String,
}

/// A description of a table, or of a layer's attributes.
#[derive(Clone, Debug)]
#[must_use]
pub struct Schema {
    /// The columns of one group are alternatives.
    pub(crate) groups: Vec<Vec<Column>>,
    pub(crate) needs: Vec<Need>,
    /// Whether it is rows that people typed, among which may be remarks and totals.
    pub(crate) is_table: bool,
    /// Whether it is the only input, so that every option is meant for it.
    pub(crate) is_alone: bool,
    pub(crate) trailing: Vec<Column>,
    pub(crate) keys: Vec<Column>,
    /// The keys that look like labels of totals, and are not.
    pub(crate) known_keys: HashSet<String>,
    pub(crate) forgiven: Option<Column>,
    pub(crate) has_headings: bool,
    pub(crate) rows: RangeInclusive<usize>,
    pub(crate) unused_hint: &'static str,
    pub(crate) map_remedy: &'static str,
    pub(crate) other_reading: &'static str,
    pub(crate) example: &'static str,
    pub(crate) entry: &'static str,
}

impl Schema {
    pub fn table() -> Self {
        Self {
            groups: Vec::new(),
            needs: Vec::new(),
            is_table: true,
            is_alone: false,
            trailing: Vec::new(),
            keys: Vec::new(),
            known_keys: HashSet::new(),
            forgiven: None,
            has_headings: false,
            rows: 1..=MOST_ROWS,
            unused_hint: "--column takes a speed, capacity or other column from any header",
            map_remedy: "Give it as CSV or a workbook.",
            other_reading: "",
            example: "name,position,people,capacity",
            entry: "place",
        }
    }

    /// The attributes of map features.
    pub fn attributes() -> Self {
        Self { is_table: false, ..Self::table() }
    }

    pub fn optional(self, column: Column) -> Self {
        self.one_of(&[column])
    }

    pub fn required(self, column: Column) -> Self {
        self.optional(column).needing(
            &[&[column]],
            column.name,
            &format!("pass --column {}=NAME", column.name),
        )
    }

    /// Looks for any one of `columns`, and refuses a table that has two.
    pub fn one_of(mut self, columns: &[Column]) -> Self {
        self.groups.push(columns.to_vec());
        self
    }

    /// Refuses a table that has none of `sets` whole, as lacking a column for `what`.
    pub fn needing(mut self, sets: &[&[Column]], what: &'static str, remedy: &str) -> Self {
        self.needs.push(Need {
            sets: sets.iter().map(|set| set.to_vec()).collect(),
            what,
            remedy: remedy.to_owned(),
        });
        self
    }

    /// Refuses a table with neither capacities nor widths, unless an option gives one for all.
    pub fn needing_capacity(self, options: &TableOptions) -> Self {
        let remedy =
            "pass --column capacity=NAME, or give every link one value with --capacity (inf ignores queues)";
        if options.capacity.is_some() {
            self
        } else {
            self.needing(&[&[CAPACITY], &[WIDTH]], "capacity or width", remedy)
        }
    }

    /// These describe the way from a row to the next, so the last row's may hold anything.
    pub fn trailing(self, columns: &[Column]) -> Self {
        Self { trailing: columns.to_vec(), ..self }
    }

    /// A row that fills these columns of text is an entry, however much it looks like a remark.
    pub fn keyed_by(self, columns: &[Column]) -> Self {
        Self { keys: columns.to_vec(), ..self }
    }

    /// Another table refers to these keys, so none of them labels a total.
    pub fn knowing<'a>(self, keys: impl Iterator<Item = &'a str>) -> Self {
        Self {
            known_keys: keys.filter(|key| non_entries::is_like_total(key)).map(String::from).collect(),
            ..self
        }
    }

    /// Keeps this column's faults for [`checked`](super::Columns::checked), since an entry may go unused.
    pub fn forgiving(self, column: Column) -> Self {
        Self { forgiven: Some(column), ..self }
    }

    /// A row with one text and nothing else heads the entries below it, and is none itself.
    pub fn with_headings(self) -> Self {
        Self { has_headings: true, ..self }
    }

    /// How many rows it may have: from 0 or 1, up to a limit.
    pub fn rows(self, rows: RangeInclusive<usize>) -> Self {
        Self { rows, ..self }
    }

    /// Says that this is a command's only input.
    pub fn alone(self) -> Self {
        Self { is_alone: true, ..self }
    }

    /// What to tell users about columns that were not used.
    pub fn unused_hint(self, unused_hint: &'static str) -> Self {
        Self { unused_hint, ..self }
    }

    /// What to tell users who give map data in place of the table.
    pub fn map_remedy(self, map_remedy: &'static str) -> Self {
        Self { map_remedy, ..self }
    }

    /// What else to tell users whose file may be meant as another kind of input.
    pub fn other_reading(self, other_reading: &'static str) -> Self {
        Self { other_reading, ..self }
    }

    /// What each row is, and a header to suggest for an empty file.
    pub fn of(self, entry: &'static str, example: &'static str) -> Self {
        Self { entry, example, ..self }
    }

    /// The error of a file that is not this table.
    pub(crate) fn mismatch(&self, message: &str) -> Error {
        Error::input(format!("{message} {}", self.other_reading).trim_end())
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> {
        self.groups.iter().flatten().copied()
    }
}
