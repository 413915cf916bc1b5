//! A table's cells, read but not yet understood as a corridor.

use ksink_core::Site;

use super::{Header, Role};
use crate::Error;
use crate::quantity::Unit;
use crate::words::quoted;

/// Many short strings in one allocation.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    pub fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn truncate(&mut self, count: usize) {
        self.ends.truncate(count);
        self.text.truncate(self.ends.last().copied().unwrap_or(0));
    }

    /// `None` if the name is blank, or there are no names.
    pub fn get(&self, index: usize) -> Option<&str> {
        let start = index.checked_sub(1).map_or(Some(&0), |before| self.ends.get(before))?;
        Some(&self.text[*start..*self.ends.get(index)?]).filter(|name| !name.is_empty())
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut all = Self::default();
        names.into_iter().for_each(|name| all.push(name.as_ref()));
        all
    }
}

/// The row in the file of each entry, stored only where rows were skipped.
#[derive(Debug, Default)]
pub(crate) struct RowNumbers(Vec<(usize, u64)>);

impl RowNumbers {
    #[inline]
    pub fn record(&mut self, index: usize, row: u64) {
        if self.0.last().is_none_or(|&(first, first_row)| first_row + (index - first) as u64 != row) {
            self.0.push((index, row));
        }
    }

    pub fn of(&self, index: usize) -> u64 {
        let runs = &self.0[..self.0.partition_point(|run| run.0 <= index)];
        runs.last().map_or(0, |&(first, first_row)| first_row + (index - first) as u64)
    }
}

#[derive(Debug)]
pub(crate) struct Columns {
    pub header: Header,
    pub count: usize,
    /// For each role, its values in base units; NaN where a cell is blank.
    pub numbers: [Vec<f64>; Role::ALL.len()],
    /// For each role, the unit that its header or its first cell gave.
    pub units: [Option<Unit>; Role::ALL.len()],
    /// Whether some capacity was in vehicles.
    pub counts_vehicles: bool,
    pub names: Names,
    pub sites: Vec<Site>,
    pub rows: RowNumbers,
    pub notes: Vec<String>,
}

impl Columns {
    pub fn values(&self, role: Role) -> &[f64] {
        &self.numbers[role as usize]
    }

    pub fn take(&mut self, role: Role) -> Vec<f64> {
        std::mem::take(&mut self.numbers[role as usize])
    }

    pub fn truncate(&mut self, count: usize) {
        self.count = count;
        self.numbers.iter_mut().for_each(|values| values.truncate(count));
        self.names.truncate(count);
        self.sites.truncate(count);
    }

    /// "row 7", or "feature 7" on a map.
    pub fn row_name(&self, row: u64) -> String {
        format!("{} {row}", if self.header.schema.is_table() { "row" } else { "feature" })
    }

    pub fn cell_name(&self, row: u64, role: Role) -> String {
        format!(
            "{}, column {}",
            self.row_name(row),
            quoted(self.header.get(role).map_or(role.name(), |heading| &heading.text))
        )
    }

    /// An error about the cell of entry `index`.
    pub fn fault(&self, index: usize, role: Role, message: impl AsRef<str>) -> Error {
        Error::input(message).at(self.cell_name(self.rows.of(index), role))
    }
}
