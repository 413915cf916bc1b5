//! A corridor's parts, in words.

use std::ops::RangeInclusive;

use ksink_read::quantity::Unit;
use ksink_read::table::assumptions::LinkValues;
use ksink_show::words::{counted, people, printable};

use super::{Corridor, slice};

impl Corridor {
    /// A place's name, or its index.
    pub(crate) fn label(&self, place: usize) -> String {
        self.name(place).map_or_else(|| format!("place {place}"), |name| printable(name).into_owned())
    }

    pub(crate) fn run_label(&self, places: RangeInclusive<usize>) -> String {
        let (first, last) = places.into_inner();
        if first == last {
            self.label(first)
        } else if self.name(first).or(self.name(last)).is_none() {
            format!("places {first} to {last}")
        } else {
            format!("{} to {}", self.label(first), self.label(last))
        }
    }

    pub(crate) fn link_label(&self, link: usize) -> String {
        let is_named = self.name(link).or(self.name(link + 1)).is_some();
        let position =
            if is_named { String::new() } else { format!(" ({})", self.show(self.position(link))) };
        format!("the link from {}{position} to {}", self.label(link), self.label(link + 1))
    }

    /// A distance or a position, in the table's own unit.
    pub(crate) fn show(&self, metres: f64) -> String {
        self.origin().unit.show(metres)
    }

    pub(crate) fn total_people(&self) -> f64 {
        self.people().iter().fold(0.0, |total, people| total + people)
    }

    /// The metres from the first place to the last.
    pub(crate) fn span(&self) -> f64 {
        self.distance_to(self.position(self.place_count() - 1))
    }

    /// "119,055 people at 30 places along 481,719 m".
    pub(crate) fn summary(&self, unit: Unit) -> String {
        let along =
            if self.span() > 0.0 { format!(" along {}", unit.show(self.span())) } else { String::new() };
        format!("{} at {}{along}", people(self.total_people()), counted(self.place_count(), "place"))
    }

    /// The speed and the capacity that answers rest on.
    pub(crate) fn assumptions(&self) -> Vec<String> {
        if self.place_count() == 1 {
            return Vec::new();
        }
        let data = self.data();
        let links = LinkValues {
            speeds: data.speeds.as_ref().map(slice),
            capacities: self.capacities(),
            is_from_widths: data.is_from_widths,
            is_us: self.origin().unit.is_us(),
        };
        links.assumptions(self.options())
    }
}
