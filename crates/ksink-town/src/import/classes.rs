//! What a street of each class is like, where the data does not say.

use std::collections::HashMap;

use ksink_read::quantity::Dimension;
use ksink_read::table::usual::{SPEED, WIDTH};
use ksink_read::table::{self, Choices, Column, Columns, Schema};
use ksink_read::{Input, TableOptions};
use ksink_show::Result;
use ksink_show::words::{list, quoted};

/// Classes that count as another, unless the user's table has them.
const ALIKE: [(&str, &str); 7] = [
    ("motorway", "freeway"),
    ("motorway_link", "ramp on_ramp off_ramp"),
    ("primary", "highway arterial"),
    ("tertiary", "collector"),
    ("residential", "local road"),
    ("footway", "path sidewalk crossing cycleway bridleway corridor platform elevator"),
    (
        "closed",
        "construction proposed planned abandoned disused razed no raceway busway bus_guideway bus_stop escape rest_area services",
    ),
];

pub(super) const CLASS: Column =
    Column::text("class", "class highway fclass roadclass roadtype facilitytype | type");
const WALK: Column = Column::choice("walk", "walk foot", &YES_OR_NO);
const DRIVE: Column = Column::choice("drive", "drive car", &YES_OR_NO);
const PACE: Column = Column::quantity("pace", "pace", Dimension::People);
pub(super) const LANES: Column =
    Column::quantity("lanes", "lanes numlanes numberoflanes 車線数", Dimension::People);
const LANE_CAPACITY: Column = Column::quantity("lane_capacity", "lanecapacity", Dimension::Flow);
const YES_OR_NO: Choices = Choices {
    words: &[&[], &["yes", "y", "true", "1"], &["no", "n", "false", "0"]],
    complaint: "is neither yes nor no. Write one of them, or nothing.",
};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Class {
    pub walk: bool,
    pub drive: bool,
    /// The metres that people on foot can use.
    pub width: f64,
    /// The share of their usual speed that people on foot keep.
    pub pace: f64,
    /// In each direction.
    pub lanes: f64,
    /// Of cars, in metres a second.
    pub speed: f64,
    /// Vehicles a second.
    pub lane_capacity: f64,
}

impl Class {
    /// A street that is partly of each class.
    pub fn and(self, other: Self) -> Self {
        Self {
            walk: self.walk && other.walk,
            drive: self.drive && other.drive,
            width: self.width.min(other.width),
            pace: self.pace.min(other.pace),
            lanes: self.lanes.min(other.lanes),
            speed: self.speed.min(other.speed),
            lane_capacity: self.lane_capacity.min(other.lane_capacity),
        }
    }
}

#[derive(Default)]
pub(super) struct Classes(HashMap<String, Class>);

/// A class's name as the table has it: "Living Street" is `living_street`.
pub(super) fn key(name: &str) -> String {
    name.trim().to_lowercase().replace([' ', '-'], "_")
}

impl Classes {
    pub fn usual() -> Result<Self> {
        let bytes = include_bytes!("road_classes.csv").to_vec();
        let mut classes = Self::default();
        classes.replace(
            &Input::Memory { name: String::new(), bytes },
            &TableOptions::default(),
            &mut Vec::new(),
        )?;
        Ok(classes)
    }

    /// Takes every value that a table gives. A blank keeps what there was.
    pub fn replace(&mut self, input: &Input, options: &TableOptions, notes: &mut Vec<String>) -> Result<()> {
        let schema = [WALK, DRIVE, WIDTH, PACE, LANES, SPEED, LANE_CAPACITY]
            .into_iter()
            .fold(Schema::table().required(CLASS).keyed_by(&[CLASS]), Schema::optional)
            .of("road class", "class,width,speed (km/h)")
            .unused_hint("the columns are class, walk, drive, width, pace, lanes, speed and lane_capacity");
        let mut columns = table::read(input.open()?, &schema, &options.as_written())?;
        notes.append(&mut columns.notes);
        let [walks, drives] =
            [WALK, DRIVE].map(|column| columns.choices(column, &[None, Some(true), Some(false)]));
        let mut added = Vec::new();
        for row in 0..columns.count {
            let Some(name) = columns.text(CLASS, row).map(key) else {
                return Err(columns.fault(
                    row,
                    CLASS,
                    "the value is missing. Name the class, or remove the row.",
                ));
            };
            added.extend(self.get(&name).is_none().then(|| quoted(&name)));
            let was = self.get(&name).unwrap_or_else(|| self.other());
            let value = |column: Column, was: f64| {
                Ok::<_, ksink_show::Error>(number(&columns, column, row)?.unwrap_or(was))
            };
            let class = Class {
                walk: walks.get(row).copied().flatten().unwrap_or(was.walk),
                drive: drives.get(row).copied().flatten().unwrap_or(was.drive),
                width: value(WIDTH, was.width)?,
                pace: value(PACE, was.pace)?,
                lanes: value(LANES, was.lanes)?,
                speed: value(SPEED, was.speed)?,
                lane_capacity: value(LANE_CAPACITY, was.lane_capacity)?,
            };
            self.0.insert(name, class);
        }
        // A misspelt class would otherwise change nothing, unseen.
        notes.extend((!added.is_empty()).then(|| format!("added {} to the usual classes", list(added, 10))));
        Ok(())
    }

    /// The class of a name that is spelt as [`key`] spells it.
    pub fn get(&self, name: &str) -> Option<Class> {
        let alike = || ALIKE.iter().find(|(_, names)| names.split(' ').any(|other| other == name));
        self.0.get(name).or_else(|| self.0.get(alike()?.0)).copied()
    }

    /// The class of a street that has none, or an unknown one.
    pub fn other(&self) -> Class {
        self.0.get("other").copied().unwrap_or_default()
    }
}

fn number(columns: &Columns, column: Column, row: usize) -> Result<Option<f64>> {
    let value = columns.values(column).get(row).copied().filter(|value| !value.is_nan());
    let unit = [(SPEED, "speed (km/h)"), (LANE_CAPACITY, "lane_capacity (veh/h)")]
        .into_iter()
        .find(|entry| entry.0 == column);
    match (value, unit) {
        (Some(0.0), _) => {
            Err(columns.fault(row, column, "it cannot be 0. To close a class, write no under walk or drive."))
        }
        (Some(_), Some((_, header))) if columns.unit(column).is_none() => Err(columns.fault(
            row,
            column,
            format!("it has no unit. Head the column as in {}.", quoted(header)),
        )),
        _ => Ok(value),
    }
}
