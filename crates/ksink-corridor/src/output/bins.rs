//! A corridor cut into equal lengths, for drawing.

use std::ops::Range;

use crate::{Corridor, Shelter};

impl Corridor {
    /// How far along the drawing a place is, from 0 to 1. With no length at all, places are spaced
    /// evenly.
    pub(crate) fn share_of(&self, place: usize) -> f64 {
        match self.span() {
            0.0 => (place as f64 + 0.5) / self.place_count() as f64,
            span => (self.distance_to(self.position(place)) / span).clamp(0.0, 1.0),
        }
    }

    pub(crate) fn share_of_shelter(&self, shelter: &Shelter) -> f64 {
        shelter.place.map_or_else(
            || (self.distance_to(shelter.position) / self.span()).clamp(0.0, 1.0),
            |place| self.share_of(place),
        )
    }

    /// The places in each of `count` equal lengths, found without visiting them.
    pub(crate) fn bins(&self, count: usize) -> impl Iterator<Item = Range<usize>> {
        let (span, n) = (self.span(), self.place_count());
        let mut start = 0;
        (1..=count).map(move |bin| {
            let share = bin as f64 / count as f64;
            let end = match span {
                _ if bin == count => n,
                0.0 => (share * n as f64 - 0.5).ceil() as usize,
                _ => self.places_before(|metres| metres < share * span),
            };
            let places = start..end.max(start);
            start = places.end;
            places
        })
    }
}
