//! How a table is to be read.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use ksink_show::words::quoted;
use ksink_show::{Error, Result, refuse};
use serde::{Deserialize, Serialize};

use super::column::Column;
use super::usual;
use crate::quantity::{Dimension, Mark, read_option};

/// People for each metre of width and each second, unless the user says otherwise.
const USUAL_SPECIFIC_FLOW: f64 = 1.3;

/// How a table is to be read, where it does not say so itself. A plan records these.
///
/// Values are given as text because they may carry units, as they do on the command line.
///
/// ```
/// let options = ksink_read::TableOptions::default().speed("5 km/h")?.column("people", "residents 2030")?;
/// # Ok::<(), ksink_show::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct TableOptions {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) speed: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none", with = "maybe_infinite")]
    pub(crate) capacity: Option<f64>,
    /// Whether `capacity` counts vehicles.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    capacity_in_vehicles: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    specific_flow: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) occupancy: Option<f64>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    columns: BTreeMap<Key, String>,
    /// What is meant for only one of a command's inputs, by that input's name.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    inputs: BTreeMap<String, Addressed>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sheet: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) encoding: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) decimal: Option<Mark>,
}

/// The inputs that a command may have, as its options call them.
const INPUTS: [&str; 8] = ["people", "places", "links", "route", "streets", "shelters", "sites", "hazard"];

/// The columns that some input has beyond the [usual](usual::ALL) ones.
const OTHER_COLUMNS: [&str; 12] = [
    "shelter_size",
    "start_delay",
    "id",
    "zone_exit",
    "x",
    "y",
    "from",
    "to",
    "oneway",
    "geometry",
    "class",
    "lanes",
];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Addressed {
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    columns: BTreeMap<Key, String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sheet: Option<String>,
}

fn input_named(name: &str) -> Option<&'static str> {
    INPUTS.into_iter().find(|input| input.eq_ignore_ascii_case(name.trim()))
}

/// A column's name. The usual ones sort first, in their own order.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
struct Key(String);

impl Ord for Key {
    fn cmp(&self, other: &Self) -> Ordering {
        let rank = |key: &Self| usual::ALL.iter().take_while(|usual| usual.name != key.0).count();
        (rank(self), &self.0).cmp(&(rank(other), &other.0))
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

fn positive(option: &str, text: &str, dimension: Dimension) -> Result<Option<f64>> {
    match read_option(text, dimension).map_err(|error| error.at(option))?.0 {
        0.0 => refuse!("{option}: it cannot be 0. Give a value above 0."),
        value => Ok(Some(value)),
    }
}

/// Each method fails if its value cannot be read.
impl TableOptions {
    /// One speed for every link, in place of the column: `1.2`, `5km/h`.
    pub fn speed(self, speed: &str) -> Result<Self> {
        Ok(Self { speed: positive("--speed", speed, Dimension::Speed)?, ..self })
    }

    /// One capacity for every link, in place of the column: `1.3`, `3600/h`, `1800veh/h`, `inf`.
    pub fn capacity(self, capacity: &str) -> Result<Self> {
        let (capacity, unit) =
            read_option(capacity, Dimension::Flow).map_err(|error| error.at("--capacity"))?;
        Ok(Self {
            capacity: Some(capacity),
            capacity_in_vehicles: unit.is_some_and(|unit| unit.is_vehicles),
            ..self
        })
    }

    /// The people that a metre of width passes in a second. The default is 1.3.
    pub fn specific_flow(self, flow: &str) -> Result<Self> {
        Ok(Self { specific_flow: positive("--specific-flow", flow, Dimension::SpecificFlow)?, ..self })
    }

    /// The people in a vehicle, for capacities in vehicles.
    pub fn occupancy(self, people: &str) -> Result<Self> {
        Ok(Self { occupancy: positive("--occupancy", people, Dimension::People)?, ..self })
    }

    /// Takes `column` (`people`, `position`, ...) from the one with this header; from none, if
    /// `header` is empty. Where a command has several inputs, `shelters.name` addresses one.
    pub fn column(mut self, column: &str, header: &str) -> Result<Self> {
        let (input, column) =
            column.split_once('.').map_or((None, column), |(input, column)| (Some(input), column));
        let input = input.map(|input| {
            input_named(input).ok_or_else(|| {
                Error::input(format!(
                    "--column: {} is not one of ksink's inputs. Use one of {}.",
                    quoted(input),
                    INPUTS.join(", ")
                ))
            })
        });
        let input = input.transpose()?;
        let is_size = matches!(input, Some("shelters" | "sites"))
            && ["size", "capacity", usual::SIZE.name].contains(&column.trim().to_lowercase().as_str());
        let known = || usual::ALL.iter().map(|usual| usual.name).chain(OTHER_COLUMNS);
        let name = if is_size {
            Some(usual::SIZE.name)
        } else {
            known().find(|name| name.eq_ignore_ascii_case(column.trim()))
        };
        let Some(name) = name else {
            refuse!(
                "--column: {} is not one of ksink's columns. Use one of {}.",
                quoted(column),
                known().collect::<Vec<_>>().join(", ")
            );
        };
        let columns = match input {
            Some(input) => &mut self.inputs.entry(input.to_owned()).or_default().columns,
            None => &mut self.columns,
        };
        columns.insert(Key(name.to_owned()), header.trim().to_owned());
        Ok(self)
    }

    /// The sheet of a workbook, by name or by number from 1. `links=Roads` addresses one input.
    pub fn sheet(mut self, sheet: &str) -> Result<Self> {
        match sheet.split_once('=').and_then(|(input, sheet)| Some((input_named(input)?, sheet))) {
            Some((input, sheet)) => {
                self.inputs.entry(input.to_owned()).or_default().sheet = Some(sheet.to_owned())
            }
            None => self.sheet = Some(sheet.to_owned()),
        }
        Ok(self)
    }

    /// The encoding of a text file: `utf-8`, `windows-1252`, `shift_jis` or any other WHATWG label,
    /// or the number of a Windows or DOS code page.
    pub fn encoding(self, label: &str) -> Result<Self> {
        super::encoding::named(label)?;
        Ok(Self { encoding: Some(label.to_owned()), ..self })
    }

    /// The decimal mark, `point` or `comma`, which settles numbers such as `1,200`.
    pub fn decimal(self, mark: &str) -> Result<Self> {
        let mark = match mark {
            "point" | "." => Mark::Point,
            "comma" | "," => Mark::Comma,
            _ => refuse!("--decimal: {} is no decimal mark. Write point or comma.", quoted(mark)),
        };
        Ok(Self { decimal: Some(mark), ..self })
    }

    /// Calls the method of this name, for options that arrive as pairs of text.
    pub fn set(self, name: &str, value: &str) -> Result<Self> {
        match name {
            "speed" => self.speed(value),
            "capacity" => self.capacity(value),
            "specific_flow" => self.specific_flow(value),
            "occupancy" => self.occupancy(value),
            "sheet" => self.sheet(value),
            "encoding" => self.encoding(value),
            "decimal" => self.decimal(value),
            _ => refuse!("{} is not an option for reading a table. Check its spelling.", quoted(name)),
        }
    }
}

/// For ksink's other crates.
#[doc(hidden)]
impl TableOptions {
    /// The header that the user named for a column; empty if it is not to be read.
    pub fn header_of(&self, column: Column) -> Option<&str> {
        self.columns.iter().find(|(key, _)| key.0 == column.name).map(|(_, header)| header.as_str())
    }

    pub(crate) fn headers(&self) -> impl Iterator<Item = &String> {
        self.columns.values()
    }

    /// The options for one input: what is addressed to it, and otherwise what is addressed to none.
    #[must_use]
    pub fn for_input(&self, input: &str) -> Self {
        let mut own = Self { inputs: BTreeMap::new(), ..self.clone() };
        if let Some(addressed) = self.inputs.get(input) {
            own.columns.extend(addressed.columns.clone());
            own.sheet = addressed.sheet.clone().or(own.sheet);
        }
        own
    }

    /// Refuses what is addressed to an input that is not among those `given`, and so would do nothing.
    pub fn check_inputs(&self, given: &[&str]) -> Result<()> {
        let Some(input) = self.inputs.keys().find(|input| !given.contains(&input.as_str())) else {
            return Ok(());
        };
        let remedy = match given {
            [] => "There is only one input, so leave its name out".to_owned(),
            _ => format!("Address one of {}", given.join(", ")),
        };
        refuse!(
            "--column or --sheet is addressed to {}, which this command does not read. {remedy}.",
            quoted(input)
        )
    }

    /// Refuses a column that is addressed to `input`, or to none, and is not among those `wanted` there.
    pub fn check_columns(&self, input: Option<&str>, wanted: &[Column]) -> Result<()> {
        let named = input.map_or(Some(&self.columns), |input| Some(&self.inputs.get(input)?.columns));
        let is_unused = |(key, header): &(&Key, &String)| {
            !header.is_empty() && wanted.iter().all(|column| column.name != key.0)
        };
        let Some((Key(column), _)) = named.into_iter().flatten().find(is_unused) else { return Ok(()) };
        let names: BTreeSet<&str> = wanted.iter().map(|column| column.name).collect();
        let others = match Vec::from_iter(names).join(", ") {
            names if names.is_empty() => names,
            names => format!(", or use one of {names}"),
        };
        let source = input.map_or("these inputs".to_owned(), |input| format!("the {input}"));
        refuse!("--column: {column} is not read from {source}. Leave it out{others}.")
    }

    /// The options for a table whose values no option replaces, and whose vehicles stay vehicles.
    #[must_use]
    pub fn as_written(&self) -> Self {
        let Self { sheet, encoding, decimal, .. } = self.clone();
        Self { sheet, encoding, decimal, occupancy: Some(1.0), ..Self::default() }
    }

    /// The same options, with no column named but those that are addressed to an input.
    #[must_use]
    pub fn without_columns(&self) -> Self {
        Self { columns: BTreeMap::new(), ..self.clone() }
    }

    /// Holds options that were read from a file to the rules that the methods above enforce.
    pub fn check(&self) -> Result<()> {
        let is_sound =
            [self.speed, self.specific_flow, self.occupancy].iter().flatten().all(|&value| value > 0.0);
        if !is_sound || self.capacity.is_some_and(|capacity| capacity < 0.0) {
            refuse!(
                "a speed, flow, occupancy or capacity in its settings is not above 0. Solve the table again."
            );
        }
        Ok(())
    }

    pub fn people_per_vehicle(&self) -> Result<f64> {
        self.occupancy.ok_or_else(|| {
            Error::input("the capacity counts vehicles. Say how many people each holds, as in --occupancy 2.")
        })
    }

    /// Refuses an occupancy that nothing would be multiplied by, since its user expects otherwise.
    pub fn check_occupancy(&self, column_counts_vehicles: bool) -> Result<()> {
        let is_used =
            self.capacity_in_vehicles || column_counts_vehicles || self.capacity == Some(f64::INFINITY);
        if self.occupancy.is_some() && !is_used {
            refuse!(
                "--occupancy is given, but no capacity counts vehicles. Write it as in --capacity 1800veh/h or the header capacity (veh/h), or leave --occupancy out."
            );
        }
        Ok(())
    }

    /// The capacity of every link in people per second, if one was given.
    pub fn capacity_in_people(&self) -> Result<Option<f64>> {
        let each = if self.capacity_in_vehicles { self.people_per_vehicle()? } else { 1.0 };
        Ok(self.capacity.map(|capacity| capacity * each))
    }

    /// The speed of every link, if one was given.
    pub fn common_speed(&self) -> Option<f64> {
        self.speed
    }

    pub fn has_capacity(&self) -> bool {
        self.capacity.is_some()
    }

    pub fn has_specific_flow(&self) -> bool {
        self.specific_flow.is_some()
    }

    pub fn flow_per_metre(&self) -> f64 {
        self.specific_flow.unwrap_or(USUAL_SPECIFIC_FLOW)
    }
}

/// JSON has no infinity, so an unlimited capacity is the string `"inf"`.
mod maybe_infinite {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};
    use serde_json::Value;

    pub fn serialize<S: Serializer>(value: &Option<f64>, serializer: S) -> Result<S::Ok, S::Error> {
        if *value == Some(f64::INFINITY) { "inf".serialize(serializer) } else { value.serialize(serializer) }
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<f64>, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::String(word) if word == "inf" => Ok(Some(f64::INFINITY)),
            other => serde_json::from_value(other).map_err(D::Error::custom),
        }
    }
}
