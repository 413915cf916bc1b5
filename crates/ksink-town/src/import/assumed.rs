//! What was assumed about the streets, and for what share of their length.

use std::collections::BTreeMap;

use ksink_show::words::{grouped, list, number, quoted};

use super::options::{ImportOptions, Mode};
use super::rules::{Gaps, WALKING_SPEED};

/// Metres of street.
#[derive(Default)]
pub(super) struct Assumed {
    all: f64,
    width_or_lanes: f64,
    lane_capacity: f64,
    speed: f64,
    slow: f64,
    bare_speed: f64,
    unknown_classes: BTreeMap<String, f64>,
    /// For each field, also one of its values.
    unused: BTreeMap<String, (f64, String)>,
}

impl Assumed {
    pub fn add(&mut self, gaps: &Gaps, metres: f64) {
        let where_so = |is_so: bool| if is_so { metres } else { 0.0 };
        self.all += metres;
        self.width_or_lanes += where_so(gaps.width_or_lanes);
        self.lane_capacity += where_so(gaps.lane_capacity);
        self.speed += where_so(gaps.speed);
        self.slow += where_so(gaps.is_slow);
        self.bare_speed += where_so(gaps.bare_speed);
        if let Some(class) = &gaps.unknown_class {
            *self.unknown_classes.entry(class.clone()).or_default() += metres;
        }
        for (field, value) in &gaps.unused {
            self.unused.entry(field.clone()).or_insert_with(|| (0.0, value.clone())).0 += metres;
        }
    }

    /// "12% of the streets", never rounded to none or all.
    fn share(&self, metres: f64) -> String {
        match 100.0 * metres / self.all {
            _ if metres == self.all => "100% of the streets".to_owned(),
            ..1.0 => "under 1% of the streets".to_owned(),
            99.0.. => "over 99% of the streets".to_owned(),
            share => format!("{}% of the streets", grouped(share, 0)),
        }
    }

    pub fn notes(&self) -> Vec<String> {
        let unused = self.unused.iter().map(|(field, (metres, value))| {
            format!(
                "could not use {} on {}, where it says {} or the like",
                quoted(field),
                self.share(*metres),
                quoted(value)
            )
        });
        let unknown = (!self.unknown_classes.is_empty()).then(|| {
            format!(
                "the table of road classes lacks {}, so {} count as \"other\"; --road-classes FILE adds classes",
                list(self.unknown_classes.keys().map(|class| quoted(class)), 6),
                self.share(self.unknown_classes.values().sum())
            )
        });
        unused.chain(unknown).collect()
    }

    /// Phrases for a list of assumptions.
    pub fn sentences(&self, options: &ImportOptions) -> Vec<String> {
        let (table, walks) = (&options.table, options.mode == Mode::Walk);
        let on =
            |what: &str, metres: f64| (metres > 0.0).then(|| format!("{what} on {}", self.share(metres)));
        let by_class = |what: &str, metres: f64| on(&format!("{what} by road class"), metres);
        let mut all = vec![Some(
            if walks {
                "people walk, either way along every street"
            } else {
                "people drive, and keep to one-way rules"
            }
            .to_owned(),
        )];
        all.push(
            table.common_speed().map(|speed| format!("speed {} m/s on every street", grouped(speed, 3))),
        );
        all.push(table.capacity_in_people().ok().flatten().map(|capacity| match capacity.is_finite() {
            true => format!("capacity {} people/s on every street", grouped(capacity, 3)),
            false => "no queues".to_owned(),
        }));
        if walks {
            all.push(on(&format!("speed {WALKING_SPEED} m/s"), self.speed - self.slow));
            all.push(by_class("another pace, as for steps,", self.slow));
            all.push(by_class("widths", self.width_or_lanes));
            all.push(
                (!table.has_capacity())
                    .then(|| format!("a metre of width passes {} people/s", number(table.flow_per_metre()))),
            );
        } else {
            all.push(by_class("speeds", self.speed));
            all.push(on("speeds with no unit are km/h", self.bare_speed));
            all.push(by_class("lanes", self.width_or_lanes));
            all.push(by_class("vehicles per lane", self.lane_capacity));
        }
        all.push(
            table
                .people_per_vehicle()
                .ok()
                .map(|people| format!("{} to a vehicle", ksink_show::words::people(people))),
        );
        all.into_iter().flatten().collect()
    }
}
