//! Places and links as someone in the street would name them.

use ksink_show::words::{capitalised, printable, shortened};
use serde_json::{Value, json};

use crate::town::Town;

pub(super) struct Whereabouts<'a> {
    town: &'a Town,
    /// Up to two names of streets at each place.
    streets: Vec<[Option<&'a str>; 2]>,
}

fn short(name: &str) -> String {
    printable(&shortened(name, 48)).into_owned()
}

impl<'a> Whereabouts<'a> {
    pub fn new(town: &'a Town) -> Self {
        let mut streets = vec![[None; 2]; town.place_count()];
        for (link, name) in (0..town.link_count()).filter_map(|link| Some((link, town.link_name(link)?))) {
            for end in town.ends(link) {
                if let Some(slot) =
                    streets[end].iter_mut().find(|slot| slot.is_none_or(|known| known == name))
                {
                    *slot = Some(name);
                }
            }
        }
        Self { town, streets }
    }

    /// The streets that meet at a place.
    fn corner(&self, place: usize) -> Option<String> {
        match self.streets[place] {
            [Some(one), Some(other)] => Some(format!("{} at {}", short(one), short(other))),
            [one, _] => one.map(short),
        }
    }

    /// Whether a place has a name, or an id that serves as one.
    fn is_named(&self, place: usize) -> bool {
        self.town.name(place).is_some() || !self.town.label(place).starts_with("place ")
    }

    /// "Market", "Broadway at Quay Street" or "Place 17".
    pub fn name(&self, place: usize) -> String {
        let label = self.town.label(place);
        if self.is_named(place) { label } else { self.corner(place).unwrap_or_else(|| capitalised(&label)) }
    }

    /// A place for a table: its name, and what else finds it in the data and on the ground.
    pub fn place(&self, place: usize) -> Value {
        let other = self
            .corner(place)
            .map(|corner| if self.is_named(place) { corner } else { self.town.label(place) });
        let detail: Vec<String> = other.into_iter().chain(self.town.position_label(place)).collect();
        json!({"index": place, "name": self.name(place), "detail": detail.join(" · ")})
    }

    pub fn street(&self, link: usize) -> Option<String> {
        self.town.link_name(link).map(short)
    }

    /// A stretch for a table, which begins with `link` at `start` and ends at `end`.
    pub fn stretch(&self, link: usize, start: usize, end: usize) -> Value {
        let ends = self.town.ends_label(start, end);
        let Some(street) = self.street(link) else {
            return json!({"index": start, "name": capitalised(&ends), "detail": self.town.position_label(start)});
        };
        let crossing = self.streets[start].into_iter().flatten().map(short).find(|other| *other != street);
        let crossing = crossing.map_or(String::new(), |other| format!("at {other}, "));
        json!({"index": start, "name": street, "detail": crossing + &ends})
    }
}
