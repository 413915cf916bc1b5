//! A town from arrays.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use ksink_flow::Site;
use ksink_read::{TableOptions, geodesy};
use ksink_show::words::{counted, number, quoted};
use ksink_show::{Result, refuse};

use super::Town;
use super::data::{Data, Links, MOST_LINKS, MOST_PLACES, Origin, Places, Point};

/// Builds a [`Town`] from arrays, in metres, seconds and people per second.
///
/// ```
/// use ksink_town::{Settings, Site, TownBuilder};
///
/// let town = TownBuilder::new(vec![60.0, 0.0], vec![[0, 1], [0, 1]])
///     .lengths(vec![10.0, 20.0])
///     .capacities(vec![1.0, 2.0])
///     .sites(vec![Site::Forbidden, Site::Existing])
///     .build()?;
/// assert_eq!(town.evaluate(&[], None, &Settings::default())?.time(), Some(50.0));
/// # Ok::<(), ksink_town::Error>(())
/// ```
#[must_use]
#[derive(Default)]
pub struct TownBuilder {
    pub(crate) places: Places,
    pub(crate) links: Links,
    pub(crate) origin: Origin,
}

impl TownBuilder {
    /// Starts from the people at each place, and the places that each link runs from and to.
    pub fn new(people: Vec<f64>, ends: Vec<[usize; 2]>) -> Self {
        let mut builder = Self::default();
        (builder.places.people, builder.links.ends) = (people, ends);
        builder
    }

    fn with(mut self, set: impl FnOnce(&mut Self)) -> Self {
        set(&mut self);
        self
    }

    /// Each place's id. Without these, it is the place's index.
    pub fn ids(self, ids: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with(|town| town.places.ids = ids.into_iter().collect())
    }

    /// Each place's name; an empty one is none.
    pub fn names(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with(|town| town.places.names = names.into_iter().collect())
    }

    /// What may stand at each place.
    pub fn sites(self, sites: Vec<Site>) -> Self {
        self.with(|town| town.places.sites = sites)
    }

    /// How many people a shelter at each place holds; NaN where the place does not say.
    pub fn shelter_sizes(self, sizes: Vec<f64>) -> Self {
        self.with(|town| town.places.sizes = sizes)
    }

    /// The seconds before each place's people move off; NaN is none.
    pub fn start_delays(self, delays: Vec<f64>) -> Self {
        self.with(|town| town.places.delays = delays)
    }

    /// Each place's WGS84 longitude and latitude.
    pub fn coordinates(self, coordinates: Vec<[f64; 2]>) -> Self {
        self.with(|town| (town.places.points, town.places.is_local) = (coordinates, false))
    }

    /// Each place's metres east and north of any origin. Replaces any coordinates.
    pub fn local_coordinates(self, coordinates: Vec<[f64; 2]>) -> Self {
        self.with(|town| (town.places.points, town.places.is_local) = (coordinates, true))
    }

    /// Each link's length. Where it is NaN or not given, it is the straight line between its ends.
    pub fn lengths(self, lengths: Vec<f64>) -> Self {
        self.with(|town| town.links.lengths = lengths)
    }

    /// Each link's capacity: infinite for no queue, 0 for blocked. Replaces any widths.
    pub fn capacities(self, capacities: Vec<f64>) -> Self {
        self.with(|town| (town.links.capacities, town.links.is_from_widths) = (capacities, false))
    }

    /// Each link's width, which the specific flow turns into a capacity. Replaces any capacities.
    pub fn widths(self, widths: Vec<f64>) -> Self {
        self.with(|town| (town.links.capacities, town.links.is_from_widths) = (widths, true))
    }

    /// Each link's speed. Without these or a speed in the options, it is 1 m/s.
    pub fn speeds(self, speeds: Vec<f64>) -> Self {
        self.with(|town| town.links.speeds = speeds)
    }

    /// Whether each link leads only from its first end to its second.
    pub fn oneway(self, oneway: Vec<bool>) -> Self {
        self.with(|town| town.links.oneway = oneway)
    }

    /// Each link's name; an empty one is none.
    pub fn link_names(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.with(|town| town.links.names = names.into_iter().collect())
    }

    /// One speed or capacity for every link, in place of the arrays, and the specific flow.
    pub fn options(self, options: &TableOptions) -> Self {
        self.with(|town| town.origin.options = options.clone())
    }

    /// Checks the arrays and makes the town, in O(n + m).
    ///
    /// # Errors
    ///
    /// Lengths or capacities are missing, the arrays do not fit together, an id is blank or
    /// repeated, or a value is neither 0 nor between 10⁻⁶⁰ and 10⁶⁰.
    pub fn build(mut self) -> Result<Town> {
        self.check_counts()?;
        if self.places.ids.is_empty() {
            self.places.ids = (0..self.places.people.len()).map(|place| place.to_string()).collect();
        }
        let mut seen = HashMap::new();
        for place in 0..self.places.ids.len() {
            let Some(id) = self.places.ids.get(place) else {
                refuse!("place {place}: its id is blank. Give every place its own.")
            };
            if let Some(first) = seen.insert(id, place) {
                refuse!(
                    "place {place}: its id {} is that of place {first}. Give every place its own.",
                    quoted(id)
                );
            }
        }
        self.build_naming(&|place| format!("place {place}"), &|link| format!("link {link}"))
    }

    /// For sound ids. `place` and `link` say where an entry is in the user's input.
    pub(crate) fn build_naming(mut self, place: Naming, link: Naming) -> Result<Town> {
        self.settle_places(place)?;
        self.settle_lengths(link)?;
        self.settle_flows(link)?;
        let Self { places, links, origin } = self;
        Ok(Town(Arc::new(Data { places, links, origin, by_word: OnceLock::new() })))
    }

    fn check_counts(&self) -> Result<()> {
        let Self { places, links, .. } = self;
        let (n, m) = (places.people.len(), links.ends.len());
        if n == 0 {
            refuse!("there are no places. Give the people of at least one.");
        }
        if n > MOST_PLACES || m > MOST_LINKS {
            let [places, links] = [MOST_PLACES, MOST_LINKS].map(|most| number(most as f64));
            refuse!(
                "the network is past the limit of {places} places and {links} links. Cut it down to the area that you need."
            );
        }
        let of_places = [
            ("id", places.ids.len()),
            ("name", places.names.len()),
            ("site", places.sites.len()),
            ("shelter_size", places.sizes.len()),
            ("start_delay", places.delays.len()),
            ("coordinates", places.points.len()),
        ];
        let of_links = [
            ("length", links.lengths.len()),
            (if links.is_from_widths { "width" } else { "capacity" }, links.capacities.len()),
            ("speed", links.speeds.len()),
            ("oneway", links.oneway.len()),
            ("link_name", links.names.len()),
        ];
        for (columns, wanted, each) in [(&of_places[..], n, "place"), (&of_links, m, "link")] {
            if let Some((what, size)) = columns.iter().find(|column| ![0, wanted].contains(&column.1)) {
                refuse!("{what}: there are {size} values for {}. Give one for each.", counted(wanted, each));
            }
        }
        match links.ends.iter().position(|ends| ends[0].max(ends[1]) >= n) {
            Some(link) => refuse!("link {link}: an end of it is no place. Places count from 0 to {}.", n - 1),
            None => Ok(()),
        }
    }

    fn settle_places(&mut self, place: Naming) -> Result<()> {
        let places = &mut self.places;
        places.delays.iter_mut().filter(|delay| delay.is_nan()).for_each(|delay| *delay = 0.0);
        check_range(places.people.iter().copied(), "the number of people", place)?;
        check_range(places.delays.iter().copied(), "the start delay", place)?;
        let finite = |&size: &f64| if size.is_nan() || size == f64::INFINITY { 0.0 } else { size };
        check_range(places.sizes.iter().map(finite), "the shelter's size", place)?;
        let is_sound = |&point: &Point| match places.is_local {
            true => point.iter().all(|metres| metres.abs() <= 1e9),
            false => geodesy::is_on_earth(point),
        };
        if let Some(at) = places.points.iter().position(|point| !is_sound(point)) {
            let [x, y] = places.points[at];
            let remedy = match !places.is_local && geodesy::is_on_earth([y, x]) {
                true => "Longitude and latitude look swapped; exchange them",
                false => "Give lon and lat in WGS84 degrees, or x and y in metres",
            };
            refuse!("{}: {x}, {y} is no position. {remedy}.", place(at));
        }
        if !places.is_local {
            places.points.iter_mut().for_each(|point| point[0] = geodesy::wrapped(point[0]));
        }
        Ok(())
    }

    fn settle_lengths(&mut self, link: Naming) -> Result<()> {
        let Self { places, links, origin } = self;
        links.lengths.resize(links.ends.len(), f64::NAN);
        let mut straight = 0;
        for (at, length) in links.lengths.iter_mut().enumerate().filter(|(_, length)| length.is_nan()) {
            let line = match links.shapes.get(at) {
                Some(shape) if !shape.is_empty() => shape,
                _ if places.points.is_empty() => refuse!(
                    "{}: the length is missing. Give it, or give every place lon and lat, or x and y in metres.",
                    link(at)
                ),
                _ => {
                    straight += 1;
                    &links.ends[at].map(|end| places.points[end])[..]
                }
            };
            *length = line.windows(2).map(|pair| distance(pair[0], pair[1], places.is_local)).sum();
        }
        if straight > 0 {
            origin.notes.push(format!(
                "took the length of {} as the straight line between the ends; a street may be longer",
                counted(straight, "link")
            ));
        }
        Ok(())
    }

    fn settle_flows(&mut self, link: Naming) -> Result<()> {
        let (links, options) = (&mut self.links, &self.origin.options);
        match options.capacity_in_people()? {
            Some(capacity) => {
                (links.capacities, links.is_from_widths) = (vec![capacity; links.ends.len()], false)
            }
            None if links.capacities.len() < links.ends.len() => {
                refuse!("the capacity is missing. Give one for each link or one for all; inf ignores queues.")
            }
            None if links.is_from_widths => {
                links.capacities.iter_mut().for_each(|width| *width *= options.flow_per_metre())
            }
            None => {}
        }
        let limited =
            links.capacities.iter().map(|&capacity| if capacity == f64::INFINITY { 0.0 } else { capacity });
        check_range(limited, "the capacity", link)?;
        if options.common_speed().is_some() {
            links.speeds = Vec::new();
        }
        if let Some(at) =
            links.speeds.iter().position(|speed| !(f64::MIN_POSITIVE..=f64::MAX).contains(speed))
        {
            refuse!(
                "{}: the speed is {}. Give one above 0; to block a link, set its capacity to 0.",
                link(at),
                links.speeds[at]
            );
        }
        let speed = |at: usize| links.speeds.get(at).copied().or(options.common_speed()).unwrap_or(1.0);
        check_range(
            links.lengths.iter().enumerate().map(|(at, length)| length / speed(at)),
            "the length over the speed",
            link,
        )
    }
}

/// Says where the entry of an index is.
pub(crate) type Naming<'a> = &'a dyn Fn(usize) -> String;

/// The metres between two points.
pub(crate) fn distance(from: Point, to: Point, is_local: bool) -> f64 {
    if is_local { (to[0] - from[0]).hypot(to[1] - from[1]) } else { geodesy::distance(from, to) }
}

fn check_range(values: impl Iterator<Item = f64>, what: &str, entry: Naming) -> Result<()> {
    match values.enumerate().find(|(_, value)| *value != 0.0 && !(1e-60..=1e60).contains(value)) {
        Some((at, value)) => refuse!("{}: {what} {}.", entry(at), ksink_read::quantity::out_of_range(value)),
        None => Ok(()),
    }
}
