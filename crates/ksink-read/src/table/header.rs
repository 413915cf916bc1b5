//! Which column is which.

use ksink_show::words::{list, quoted};
use ksink_show::{Error, Result, refuse};

use super::column::Column;
use super::header_words::Words;
use super::options::TableOptions;
use super::schema::{Need, Schema};
use super::usual::{CAPACITY, LAT, LENGTH, LON, NAME, POSITION, SPEED, WIDTH};
use crate::quantity::{Dimension, Unit, normalised};

/// As many as a spreadsheet has.
pub(super) const MOST_COLUMNS: usize = 16_384;

#[derive(Clone, Debug)]
pub(crate) struct Heading {
    pub index: usize,
    pub text: String,
    pub column: Column,
    pub unit: Option<Unit>,
    /// Whether it says only "distance", which may be a position or a length.
    pub is_vague: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub headings: Vec<Heading>,
    pub cells: Vec<String>,
    pub schema: Schema,
    /// The columns that an option replaces.
    pub replaced: Vec<Heading>,
}

impl Header {
    /// How many wanted columns a row names, which tells a header from a title.
    pub fn score(cells: &[String], schema: &Schema, options: &TableOptions) -> usize {
        let words: Vec<Words> = cells.iter().take(MOST_COLUMNS).map(|cell| Words::of(cell)).collect();
        let is_named = |column: &Column| match options.header_of(*column) {
            Some(header) if chosen(cells, header).is_ok() => true,
            _ => words.iter().any(|words| words.fit(*column).is_some()),
        };
        schema.groups.iter().filter(|group| group.iter().any(is_named)).count()
    }

    pub fn read(cells: Vec<String>, schema: &Schema, options: &TableOptions) -> Result<Self> {
        if cells.len() > MOST_COLUMNS {
            refuse!("it is past the limit of {MOST_COLUMNS} columns. Give each place a row, not a column.");
        }
        let mut header = Self { headings: Vec::new(), cells, schema: schema.clone(), replaced: Vec::new() };
        for group in &schema.groups {
            let candidates = header.candidates(group, options)?;
            let is_replaced = [CAPACITY, WIDTH].contains(&group[0]) && options.capacity.is_some()
                || group[0] == SPEED && options.speed.is_some();
            match &candidates[..] {
                _ if is_replaced => {
                    header.replaced.extend(candidates.iter().map(|(heading, _)| heading.clone()))
                }
                [] => {}
                [(heading, None)] => header.headings.push(heading.clone()),
                [(heading, Some(fault))] => {
                    return Err(fault.clone().at(format!("column {}", quoted(&heading.text))));
                }
                [(first, _), (second, _), ..] => {
                    let remedy = match normalised(&first.text) == normalised(&second.text) {
                        true => "Rename or remove one".to_owned(),
                        false => format!(
                            "Choose one, as in --column {}={}",
                            first.column.name,
                            quoted(&first.text)
                        ),
                    };
                    let what = group.iter().map(|column| column.name).collect::<Vec<_>>().join(" or ");
                    refuse!(
                        "both {} and {} could be the {what} column. {remedy}.",
                        quoted(&first.text),
                        quoted(&second.text)
                    )
                }
            }
        }
        let complete = header.check_complete();
        // Beside the names, a column of stations can only be the positions.
        let station = header.cells.iter().find(|cell| Words::of(cell).is_station());
        if let Some(station) =
            station.filter(|cell| header.get(NAME).is_some_and(|name| name.text != cell.trim()))
            && let Err(error) = &complete
            && options.header_of(POSITION).is_none()
        {
            let options = options.clone().column(POSITION.name, station)?;
            return Self::read(header.cells, schema, &options).map_err(|_| error.clone());
        }
        complete.map(|()| header)
    }

    /// The columns that could fill one group, each with any fault in its unit.
    fn candidates(&self, group: &[Column], options: &TableOptions) -> Result<Vec<(Heading, Option<Error>)>> {
        let heading = |index: usize, column: Column, unit: Option<Option<Unit>>, synonym: &str| {
            let words = Words::of(&self.cells[index]);
            let implied =
                ["mile", "km", "kilomet", "kp", "キロ"].iter().position(|start| synonym.starts_with(start));
            let implied = implied
                .and_then(|which| Unit::parse(if which == 0 { "mi" } else { "km" }, Dimension::Distance));
            let fault = column.dimension().filter(|_| unit.is_none()).map(|dimension| {
                dimension.unknown_unit(&words.bracketed).and(&format!(
                    "If it is only a remark, pass --column {}={}.",
                    column.name,
                    quoted(self.cells[index].trim())
                ))
            });
            let is_vague = ["distance", "dist", "距離", "km", "mile", "miles"].contains(&synonym)
                && column == POSITION
                && options.header_of(column).is_none();
            (
                Heading {
                    index,
                    text: self.cells[index].trim().to_owned(),
                    column,
                    unit: unit.flatten().or(implied),
                    is_vague,
                },
                fault,
            )
        };
        let mut found = Vec::new();
        let named = group.iter().filter_map(|&column| Some((column, options.header_of(column)?)));
        for (column, name) in named.filter(|(_, name)| !name.is_empty()) {
            let index = chosen(&self.cells, name)?;
            let words = Words::of(&self.cells[index]);
            let lower = normalised(&self.cells[index]);
            if column.dimension() == Some(Dimension::Flow)
                && ["/lane", "per lane", "phpl", "/ln"].iter().any(|per_lane| lower.contains(per_lane))
            {
                refuse!(
                    "column {}: it is for one lane. Multiply it by the lanes, and head it capacity (veh/h).",
                    quoted(self.cells[index].trim())
                );
            }
            let unit = Words::unit_within(&self.cells[index], column);
            found.push(heading(index, column, Some(unit), words.fit(column).map_or("", |fit| fit.0)));
        }
        let is_taken = |index: usize| {
            options.headers().any(|name| !name.is_empty() && chosen(&self.cells, name).ok() == Some(index))
        };
        // In Spanish, one word is both a length and a longitude.
        let is_other_sense = |column: Column, synonym: &str| {
            synonym == "longitud"
                && (column == LENGTH)
                    == self.cells.iter().any(|cell| Words::of(cell).fit(LAT.strict()).is_some())
                && [LENGTH, LON].contains(&column)
        };
        for wants_weak in [false, true] {
            if !found.is_empty() {
                break;
            }
            for index in (0..self.cells.len()).filter(|&index| !is_taken(index)) {
                let words = Words::of(&self.cells[index]);
                let fits = group
                    .iter()
                    .filter(|column| options.header_of(**column).is_none())
                    .filter_map(|&column| Some((column, words.fit(column)?)));
                let fits = fits.filter(|&(column, (synonym, is_weak, _))| {
                    is_weak == wants_weak && !is_other_sense(column, synonym)
                });
                found.extend(fits.map(|(column, (synonym, _, unit))| heading(index, column, unit, synonym)));
            }
            if wants_weak && group[0] == NAME {
                found.truncate(1);
            }
        }
        Ok(found)
    }

    fn check_complete(&self) -> Result<()> {
        let is_whole = |set: &Vec<Column>| set.iter().all(|&column| self.has(column));
        match self.schema.needs.iter().find(|need| !need.sets.iter().any(is_whole)) {
            Some(Need { what, remedy, .. }) => Err(self.schema.mismatch(&format!(
                "no column for {what} is among {}. Add or rename one, or {remedy}.",
                all_named(&self.cells)
            ))),
            None => Ok(()),
        }
    }

    pub fn get(&self, column: Column) -> Option<&Heading> {
        self.headings.iter().find(|heading| heading.column == column)
    }

    pub fn has(&self, column: Column) -> bool {
        self.get(column).is_some()
    }

    /// What was inferred, for the user to check.
    pub fn notes(&self, options: &TableOptions) -> Vec<String> {
        let is_inferred = |heading: &&Heading| {
            !heading.is_vague
                && options.header_of(heading.column).is_none()
                && !normalised(&heading.text).starts_with(heading.column.name)
        };
        let renamed: Vec<String> = self
            .headings
            .iter()
            .filter(is_inferred)
            .map(|heading| format!("{} as {}", quoted(&heading.text), heading.column.name))
            .collect();
        let is_unused = |&(index, cell): &(usize, &String)| {
            !cell.trim().is_empty()
                && self.headings.iter().chain(&self.replaced).all(|heading| heading.index != index)
        };
        let unused: Vec<String> =
            self.cells.iter().enumerate().filter(is_unused).map(|(_, cell)| quoted(cell.trim())).collect();
        let mut notes = Vec::new();
        if !renamed.is_empty() {
            notes.push(format!("took {}", list(renamed, 10)));
        }
        for heading in self.headings.iter().filter(|heading| options.header_of(heading.column).is_some()) {
            let unit = match (heading.unit, heading.column.dimension()) {
                (Some(unit), Some(Dimension::Distance)) => format!("in {}", unit.symbol),
                (Some(unit), _) if !unit.is_base() => "in the unit that its header names".to_owned(),
                (None, Some(Dimension::Distance)) => "in metres".to_owned(),
                (None, Some(Dimension::Speed)) => "in metres per second".to_owned(),
                (None, Some(Dimension::Flow)) => "in people per second".to_owned(),
                _ => continue,
            };
            notes.push(format!("read bare numbers in {} {unit}", quoted(&heading.text)));
        }
        if options.has_specific_flow()
            && !self.has(WIDTH)
            && self.schema.columns().any(|column| column == WIDTH)
        {
            notes.push("--specific-flow has no effect, since no capacity comes from a width".to_owned());
        }
        if !unused.is_empty() {
            notes.push(format!("did not use {} ({})", list(unused, 12), self.schema.unused_hint));
        }
        notes
    }
}

fn all_named(cells: &[String]) -> String {
    let named: Vec<String> =
        cells.iter().filter(|cell| !cell.trim().is_empty()).map(|cell| quoted(cell.trim())).collect();
    if named.is_empty() { "the headers, for there are none".to_owned() } else { list(named, 30) }
}

/// The column that the user named: exactly, else in any case, else without its brackets.
fn chosen(cells: &[String], name: &str) -> Result<usize> {
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|cell| cell.trim() == name, &|cell| normalised(cell) == normalised(name), &|cell| {
            Words::of(cell).words.join(" ") == normalised(name)
        }];
    for test in tests {
        match (0..cells.len()).filter(|&index| test(&cells[index])).collect::<Vec<_>>()[..] {
            [] => {}
            [index] => return Ok(index),
            _ => refuse!("more than one column is called {}. Rename or remove all but one.", quoted(name)),
        }
    }
    refuse!("no column is called {}. Choose among {}.", quoted(name), all_named(cells))
}
