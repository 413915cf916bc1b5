//! Whether a street can be used, in which directions, how fast and by how many.

use ksink_read::TableOptions;
use ksink_read::map::Field;
use ksink_read::quantity::Dimension;
use ksink_show::words::quoted;
use ksink_show::{Error, Result};

use super::classes::{Class, Classes, key};
use super::options::Mode;
use super::tags::{Fields, Quantity, Tags};

/// Metres a second.
pub(super) const WALKING_SPEED: f64 = 1.2;
/// A greater speed in the data is meant for vehicles.
const FASTEST_ON_FOOT: f64 = 4.0;
/// People a second. A greater capacity with no unit is surely for an hour.
const GREATEST_BARE_CAPACITY: f64 = 100.0;
const BARRED: [&str; 8] =
    ["no", "private", "agricultural", "forestry", "military", "emergency", "bus", "psv"];

/// One direction of a street.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Flow {
    /// People a second.
    pub capacity: f64,
    /// Metres a second.
    pub speed: f64,
}

/// Forward and backward.
pub(super) type Flows = [Option<Flow>; 2];

/// What a street's data left to the table of classes, or had wrong.
#[derive(Clone, Debug, Default)]
pub(super) struct Gaps {
    pub width_or_lanes: bool,
    pub lane_capacity: bool,
    pub speed: bool,
    pub is_slow: bool,
    pub unknown_class: Option<String>,
    /// Fields whose values could not be used, each with the value.
    pub unused: Vec<(String, String)>,
    /// Whether some speed had no unit.
    pub bare_speed: bool,
}

pub(super) struct Street {
    pub name: String,
    /// Above 0 on a bridge, and below in a tunnel.
    pub level: i8,
    /// Whether one can get on to it from the side.
    pub has_frontage: bool,
    pub flows: Flows,
    pub gaps: Gaps,
}

pub(super) struct Rules<'a> {
    pub mode: Mode,
    pub classes: &'a Classes,
    pub fields: Fields,
    pub options: &'a TableOptions,
}

impl Rules<'_> {
    /// `None` if people cannot use it in this mode.
    pub fn street(&self, tags: Tags) -> Result<Option<Street>> {
        let (fields, mut gaps) = (&self.fields, Gaps::default());
        let names: Vec<String> = tags.values(&fields.class).iter().map(|name| key(name)).collect();
        gaps.unknown_class = names.iter().find(|name| self.classes.get(name).is_none()).cloned();
        let known = names.iter().map(|name| self.classes.get(name).unwrap_or_else(|| self.classes.other()));
        let class = known.reduce(Class::and).unwrap_or_else(|| self.classes.other());
        let is_no_street = names.is_empty() && fields.has_other_lines && tags.text(&fields.osm_id).is_some();
        if is_no_street || !self.is_open(tags, class) {
            return Ok(None);
        }
        let is_motorway = names.iter().any(|name| name.starts_with("motorway") || name == "freeway");
        let flows = match self.mode {
            Mode::Walk => [Some(self.on_foot(tags, class, &mut gaps)?); 2],
            Mode::Drive => {
                self.by_car(tags, class, names.iter().any(|name| name == "motorway"), &mut gaps)?
            }
        };
        let layer = tags
            .values(&fields.layer)
            .iter()
            .filter_map(|layer| layer.parse().ok())
            .find(|&layer| layer != 0);
        let level = layer.unwrap_or(i8::from(tags.has(&fields.bridge)) - i8::from(tags.has(&fields.tunnel)));
        let name = [&fields.name, &fields.reference]
            .into_iter()
            .find_map(|field| tags.values(field).into_iter().min());
        Ok(Some(Street {
            name: name.unwrap_or_default(),
            level,
            has_frontage: level == 0 && !is_motorway,
            flows,
            gaps,
        }))
    }

    fn is_open(&self, tags: Tags, class: Class) -> bool {
        let (rules, is_usual) = match self.mode {
            Mode::Walk => (&self.fields.foot[..], class.walk && !tags.has(&self.fields.motorroad)),
            Mode::Drive => (&self.fields.car[..], class.drive),
        };
        match rules.iter().position(|rule| tags.text(rule).is_some()) {
            Some(rule) if tags.says(&rules[rule], &BARRED) => false,
            // A rule for this mode opens a street of another class, but not one that does not exist.
            Some(rule)
                if rule + 1 < rules.len()
                    && tags.says(&rules[rule], &["yes", "designated", "permissive"]) =>
            {
                class.walk || class.drive
            }
            _ => is_usual,
        }
    }

    fn on_foot(&self, tags: Tags, class: Class, gaps: &mut Gaps) -> Result<Flow> {
        let capacity = match self.given_capacity(tags, gaps)? {
            Some(capacity) => capacity,
            None => {
                let mut widths = self.fields.widths.iter();
                let width = widths.find_map(|field| {
                    lenient(tags, field, Dimension::Distance, |width| width <= 200.0, gaps)
                });
                gaps.width_or_lanes = width.is_none();
                width.map_or(class.width, |width| width.0) * self.options.flow_per_metre()
            }
        };
        let own = lenient(tags, &self.fields.speed, Dimension::Speed, |speed| speed <= FASTEST_ON_FOOT, gaps);
        let speed = self.options.common_speed().or(own.map(|speed| speed.0));
        (gaps.speed, gaps.is_slow) = (speed.is_none(), speed.is_none() && class.pace != 1.0);
        Ok(Flow { capacity, speed: speed.unwrap_or(WALKING_SPEED * class.pace) })
    }

    fn by_car(&self, tags: Tags, class: Class, is_motorway: bool, gaps: &mut Gaps) -> Result<Flows> {
        let fields = &self.fields;
        let is_implied = is_motorway || tags.says(&fields.junction, &["roundabout", "circular"]);
        let says = |words: &[&str]| tags.says(&fields.oneway, words);
        let open = match tags.text(&fields.oneway) {
            None => [true, !is_implied],
            _ if says(&["-1", "reverse", "tf"]) => [false, true],
            _ if fields.has_direction_letters && says(&["t"]) => [false, true],
            _ if fields.has_direction_letters && says(&["f"]) => [true, false],
            _ if says(&["yes", "y", "true", "t", "1", "ft"]) => [true, false],
            _ if says(&["no", "n", "false", "f", "0", "b", "both", "reversible", "alternating"]) => {
                [true, true]
            }
            Some(text) => {
                gaps.unused
                    .extend(fields.oneway.iter().map(|field| (field.header.clone(), text.to_string())));
                [true, true]
            }
        };
        let given = self.given_capacity(tags, gaps)?;
        let mut flows = [None; 2];
        for way in (0..2).filter(|&way| open[way]) {
            let capacity = match given {
                Some(capacity) => capacity,
                None => {
                    self.vehicles(tags, class, way, open[1 - way], gaps)
                        * self.options.people_per_vehicle()?
                }
            };
            let speed = self.options.common_speed().or_else(|| self.driving_speed(tags, way, gaps));
            gaps.speed |= speed.is_none();
            flows[way] = Some(Flow { capacity, speed: speed.unwrap_or(class.speed) });
        }
        Ok(flows)
    }

    /// The vehicles that pass one way in a second.
    fn vehicles(&self, tags: Tags, class: Class, way: usize, is_two_way: bool, gaps: &mut Gaps) -> f64 {
        let fields = &self.fields;
        let mut lanes =
            |field| lenient(tags, field, Dimension::People, |lanes| lanes <= 20.0, gaps).map(|lanes| lanes.0);
        let (all, own, opposite) =
            (lanes(&fields.lanes[0]), lanes(&fields.lanes[1 + way]), lanes(&fields.lanes[2 - way]));
        // An odd lane is for turning.
        let share = |all: f64| {
            if is_two_way { opposite.map_or((all / 2.0).floor(), |other| all - other).max(1.0) } else { all }
        };
        let lanes = own.or(all.map(share));
        let hourly = lenient(tags, &fields.lane_capacity, Dimension::People, f64::is_finite, gaps);
        gaps.width_or_lanes |= lanes.is_none();
        gaps.lane_capacity |= hourly.is_none();
        lanes.unwrap_or(class.lanes) * hourly.map_or(class.lane_capacity, |hourly| hourly.0 / 3600.0)
    }

    fn driving_speed(&self, tags: Tags, way: usize, gaps: &mut Gaps) -> Option<f64> {
        let fields = [&self.fields.speed, &self.fields.limits[1 + way], &self.fields.limits[0]];
        let (speed, unit) = fields
            .into_iter()
            .find_map(|field| lenient(tags, field, Dimension::Speed, |speed| speed <= 300.0, gaps))?;
        gaps.bare_speed |= unit.is_none();
        Some(if unit.is_some() { speed } else { speed / 3.6 })
    }

    /// The people a second that `--capacity` or a column of the user's own gives.
    fn given_capacity(&self, tags: Tags, gaps: &mut Gaps) -> Result<Option<f64>> {
        let Some(field) = &self.fields.capacity else { return self.options.capacity_in_people() };
        let at_fault = |error: Error| error.at(format!("column {}", quoted(&field.header)));
        Ok(match tags.quantity(&self.fields.capacity, Dimension::Flow).map_err(at_fault)? {
            Some((capacity, Some(unit))) if unit.is_vehicles => match self.mode {
                Mode::Drive => Some(capacity * self.options.people_per_vehicle()?),
                Mode::Walk => {
                    gaps.unused.push((field.header.clone(), "vehicles".to_owned()));
                    None
                }
            },
            Some((capacity, None)) if capacity > GREATEST_BARE_CAPACITY && capacity.is_finite() => {
                return Err(at_fault(Error::input(format!(
                    "{capacity} people a second is more than any street passes. Head the column with its unit, as in capacity (veh/h), or pass --column capacity= to ignore it."
                ))));
            }
            other => other.map(|capacity| capacity.0),
        })
    }
}

/// A value above 0 that makes sense. Maps use 0 for "unknown", and any other is noted in `gaps`.
fn lenient(
    tags: Tags,
    field: &Option<Field>,
    dimension: Dimension,
    makes_sense: impl Fn(f64) -> bool,
    gaps: &mut Gaps,
) -> Option<Quantity> {
    match tags.quantity(field, dimension) {
        Ok(None | Some((0.0, _))) => None,
        Ok(Some(quantity)) if quantity.0 >= 0.01 && makes_sense(quantity.0) => Some(quantity),
        _ => {
            let unused = (field.as_ref()?.header.clone(), tags.text(field)?.into_owned());
            if !gaps.unused.contains(&unused) {
                gaps.unused.push(unused);
            }
            None
        }
    }
}
