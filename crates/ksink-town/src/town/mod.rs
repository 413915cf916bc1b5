//! The town: places and the links between them, with their names and geometry.

mod builder;
pub(crate) mod data;
mod describe;
mod find;

use std::sync::Arc;

pub use builder::TownBuilder;
pub(crate) use builder::distance;
use data::{Data, Origin, Point};
use ksink_flow::Site;
use ksink_show::saved::{digest, mix};

/// Places, joined by links. Cloning one is cheap.
///
/// Places and links are counted from 0, in the order of their tables. A method that takes such an
/// index panics if there is no such place or link.
#[derive(Clone)]
pub struct Town(Arc<Data>);

impl std::fmt::Debug for Town {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Town")
            .field("places", &self.place_count())
            .field("links", &self.link_count())
            .finish()
    }
}

impl Town {
    /// What was inferred while reading, one sentence each, for the user to check.
    pub fn notes(&self) -> &[String] {
        &self.0.origin.notes
    }

    /// The number of places.
    pub fn place_count(&self) -> usize {
        self.people().len()
    }

    /// The number of links.
    pub fn link_count(&self) -> usize {
        self.0.links.ends.len()
    }

    /// The people at each place.
    pub fn people(&self) -> &[f64] {
        &self.0.places.people
    }

    /// A place's id.
    pub fn id(&self, place: usize) -> &str {
        self.0.places.ids.get(place).expect("every place has an id")
    }

    /// A place's name, if it has one.
    pub fn name(&self, place: usize) -> Option<&str> {
        self.0.places.names.get(place)
    }

    /// What may stand at a place.
    pub fn site(&self, place: usize) -> Site {
        self.0.places.sites.get(place).copied().unwrap_or_default()
    }

    /// How many people a shelter at a place holds, if the place says.
    pub fn shelter_size(&self, place: usize) -> Option<f64> {
        self.0.places.sizes.get(place).copied().filter(|size| !size.is_nan())
    }

    /// The seconds before a place's people move off.
    pub fn start_delay(&self, place: usize) -> f64 {
        self.0.places.delays.get(place).copied().unwrap_or_default()
    }

    /// Whether a place is where a street leaves the hazard zone, and so is safe without a shelter.
    pub fn is_zone_exit(&self, place: usize) -> bool {
        self.0.places.exits.get(place).is_some_and(|&is_exit| is_exit)
    }

    /// Each place's longitude and latitude, or its x and y; empty if they are not known.
    pub fn coordinates(&self) -> &[[f64; 2]] {
        &self.0.places.points
    }

    /// Whether the coordinates are metres east and north of some origin, and not degrees.
    pub fn has_local_coordinates(&self) -> bool {
        self.0.places.is_local
    }

    /// The places that a link runs from and to.
    pub fn ends(&self, link: usize) -> [usize; 2] {
        self.0.links.ends[link]
    }

    /// Each link's length in metres.
    pub fn lengths(&self) -> &[f64] {
        &self.0.links.lengths
    }

    /// Each link's capacity in each direction, in people per second.
    pub fn capacities(&self) -> &[f64] {
        &self.0.links.capacities
    }

    /// A link's speed in metres per second.
    pub fn speed(&self, link: usize) -> f64 {
        self.0.links.speeds.get(link).copied().or(self.0.origin.options.common_speed()).unwrap_or(1.0)
    }

    /// Whether a link leads only from its first end to its second.
    pub fn is_oneway(&self, link: usize) -> bool {
        self.0.links.oneway.get(link).is_some_and(|&is_oneway| is_oneway)
    }

    /// A link's name, if it has one.
    pub fn link_name(&self, link: usize) -> Option<&str> {
        self.0.links.names.get(link)
    }

    /// A link's line from its first end to its second; empty if there are no coordinates.
    pub(crate) fn shape(&self, link: usize) -> Vec<Point> {
        match self.0.links.shapes.get(link) {
            Some(shape) if !shape.is_empty() => shape.clone(),
            _ => self.ends(link).iter().filter_map(|&end| self.coordinates().get(end).copied()).collect(),
        }
    }

    /// The headers of the coordinates.
    pub(crate) fn axes(&self) -> [&'static str; 2] {
        if self.has_local_coordinates() { ["x", "y"] } else { ["lon", "lat"] }
    }

    pub(crate) fn transit_time(&self, link: usize) -> f64 {
        self.lengths()[link] / self.speed(link)
    }

    pub(crate) fn total_people(&self) -> f64 {
        self.people().iter().fold(0.0, |total, people| total + people)
    }

    pub(crate) fn origin(&self) -> &Origin {
        &self.0.origin
    }

    /// A digest of everything that times depend on.
    pub(crate) fn fingerprint(&self) -> String {
        let (places, links) = (0..self.place_count(), 0..self.link_count());
        let of_places = |value: &dyn Fn(usize) -> f64| digest(&places.clone().map(value).collect::<Vec<_>>());
        let rule = |place: usize| match self.site(place) {
            Site::Existing => 2.0 + f64::from(self.is_zone_exit(place)),
            site => f64::from(site == Site::Forbidden),
        };
        let shape = links.clone().flat_map(|link| {
            let [from, to] = self.ends(link);
            [from as u64, 2 * to as u64 + u64::from(self.is_oneway(link))]
        });
        let digests = [
            digest(self.people()),
            of_places(&rule),
            of_places(&|place| self.shelter_size(place).map_or(0.0, |size| size + 1.0)),
            of_places(&|place| self.start_delay(place)),
            digest(&links.map(|link| self.transit_time(link)).collect::<Vec<_>>()),
            digest(self.capacities()),
        ];
        format!("{:016x}", shape.chain(digests).fold(1, mix))
    }
}
