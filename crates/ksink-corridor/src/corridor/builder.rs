//! A corridor from arrays.

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use ksink_core::{InvalidInput, Path, Quantity, Site, Sizes};
use ksink_read::geodesy::{self, LonLat};
use ksink_read::quantity::{METRE, out_of_range};
use ksink_read::table::{Names, TableOptions};
use ksink_show::{Error, Result, refuse};

use super::{Corridor, Data, Origin, Scale, Validated, Values, slice};

/// Builds a [`Corridor`] from arrays, in metres, seconds and people per second.
///
/// An array is kept, not copied. Those of links have one value fewer than there are places.
///
/// ```
/// use ksink_corridor::{CorridorBuilder, Settings, TableOptions};
///
/// let corridor = CorridorBuilder::new([120.0, 300.0, 80.0])
///     .lengths([400.0, 250.0])
///     .capacities([1.3, 2.6])
///     .options(&TableOptions::default().speed("1.2")?)
///     .build()?;
/// assert_eq!(corridor.solve(2, &Settings::default())?.shelters().len(), 2);
/// # Ok::<(), ksink_corridor::Error>(())
/// ```
#[must_use]
pub struct CorridorBuilder {
    people: Values,
    scale: Option<Scale>,
    /// Capacities, or widths if the flag is set.
    flows: Option<(Values, bool)>,
    speeds: Option<Values>,
    pub(crate) sites: Vec<Site>,
    pub(crate) names: Names,
    pub(crate) coordinates: Vec<LonLat>,
    shelter_sizes: Vec<f64>,
    start_delays: Vec<f64>,
    options: TableOptions,
}

impl CorridorBuilder {
    /// Starts from the people at each place.
    pub fn new(people: impl AsRef<[f64]> + Send + Sync + 'static) -> Self {
        Self {
            people: Arc::new(people),
            scale: None,
            flows: None,
            speeds: None,
            sites: Vec::new(),
            names: Names::default(),
            coordinates: Vec::new(),
            shelter_sizes: Vec::new(),
            start_delays: Vec::new(),
            options: TableOptions::default(),
        }
    }

    /// Each place's distance along the corridor, counting up or down. Replaces any lengths.
    pub fn positions(self, positions: impl AsRef<[f64]> + Send + Sync + 'static) -> Self {
        Self { scale: Some(Scale::Positions(Arc::new(positions))), ..self }
    }

    /// Each link's length. Replaces any positions.
    pub fn lengths(self, lengths: impl AsRef<[f64]> + Send + Sync + 'static) -> Self {
        Self { scale: Some(Scale::Lengths(Arc::new(lengths), OnceLock::new())), ..self }
    }

    /// Each link's capacity: infinite for no queue, 0 for blocked. Replaces any widths.
    pub fn capacities(self, capacities: impl AsRef<[f64]> + Send + Sync + 'static) -> Self {
        Self { flows: Some((Arc::new(capacities), false)), ..self }
    }

    /// Each link's width, which the specific flow turns into a capacity. Replaces any capacities.
    pub fn widths(self, widths: impl AsRef<[f64]> + Send + Sync + 'static) -> Self {
        Self { flows: Some((Arc::new(widths), true)), ..self }
    }

    /// Each link's speed. Without these or a speed in the options, it is 1 m/s.
    pub fn speeds(self, speeds: impl AsRef<[f64]> + Send + Sync + 'static) -> Self {
        Self { speeds: Some(Arc::new(speeds)), ..self }
    }

    /// What may stand at each place.
    pub fn sites(self, sites: Vec<Site>) -> Self {
        Self { sites, ..self }
    }

    /// How many people a shelter at each place holds; NaN where the place has no size of its own.
    pub fn shelter_sizes(self, shelter_sizes: Vec<f64>) -> Self {
        Self { shelter_sizes, ..self }
    }

    /// The seconds before each place's people move off; NaN is none. See [`Corridor::start_delays`].
    pub fn start_delays(self, start_delays: Vec<f64>) -> Self {
        Self { start_delays, ..self }
    }

    /// Whether the road ends where it starts, by coordinates or else by name.
    pub(crate) fn looks_like_a_ring(&self) -> bool {
        let last = slice(&self.people).len().saturating_sub(1);
        let name = |place: usize| self.names.get(place);
        last > 2
            && match &self.coordinates[..] {
                [first, between @ .., end] => first == end && between.iter().any(|point| point != first),
                _ => {
                    name(0).is_some()
                        && name(0) == name(last)
                        && (1..last).all(|place| name(place) != name(0))
                }
            }
    }

    /// Each place's name; an empty one is none.
    pub fn names(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self { names: names.into_iter().collect(), ..self }
    }

    /// Each place's WGS84 longitude and latitude.
    pub fn coordinates(self, coordinates: Vec<[f64; 2]>) -> Self {
        Self { coordinates, ..self }
    }

    /// One speed or capacity for every link, in place of the arrays, and the specific flow.
    pub fn options(self, options: &TableOptions) -> Self {
        Self { options: options.clone(), ..self }
    }

    /// Checks the arrays and makes the corridor, in O(n).
    ///
    /// # Errors
    ///
    /// Distances or capacities are missing, the arrays do not fit together, positions are out of
    /// order, or a value is neither 0 nor between 10⁻⁶⁰ and 10⁶⁰.
    pub fn build(self) -> Result<Corridor> {
        self.options.check_occupancy(false)?;
        let origin = Origin {
            name: String::new(),
            unit: METRE,
            notes: Vec::new(),
            read_time: Duration::ZERO,
            started: Instant::now(),
        };
        self.build_from(origin, |index| format!("index {index}"))
    }

    /// `entry` says where a place, or the link that starts there, is in the user's input.
    pub(crate) fn build_from(mut self, origin: Origin, entry: impl Fn(usize) -> String) -> Result<Corridor> {
        self.check_counts()?;
        let links = slice(&self.people).len() - 1;
        let common_speed = self.options.common_speed();
        let speeds = self.speeds.filter(|_| common_speed.is_none());
        let all_speeds = speeds.as_ref().map_or(common_speed.as_slice(), slice);
        if let Some(link) =
            all_speeds.iter().position(|speed| !(f64::MIN_POSITIVE..=f64::MAX).contains(speed))
        {
            refuse!(
                "{}: the speed is {}. Give one above 0; to block a link, set its capacity to 0.",
                entry(link),
                all_speeds[link]
            );
        }
        if let Some(place) = self.coordinates.iter().position(|&point| !geodesy::is_on_earth(point)) {
            refuse!(
                "{}: {} is not a longitude and latitude. Give WGS84 degrees, longitude first.",
                entry(place),
                geodesy::describe(self.coordinates[place])
            );
        }
        self.coordinates.iter_mut().for_each(|point| point[0] = geodesy::wrapped(point[0]));
        let Some(scale) =
            self.scale.or_else(|| (links == 0).then(|| Scale::Lengths(Arc::new([]), OnceLock::new())))
        else {
            refuse!("the distances are missing. Give each place's position or each link's length.");
        };
        let (capacities, is_from_widths): (Values, bool) =
            match (self.options.capacity_in_people()?, self.flows) {
                (Some(capacity), _) => (Arc::new(vec![capacity; links]), false),
                (None, Some((widths, true))) => (
                    Arc::new(
                        slice(&widths)
                            .iter()
                            .map(|width| width * self.options.flow_per_metre())
                            .collect::<Vec<_>>(),
                    ),
                    true,
                ),
                (None, Some(capacities)) => capacities,
                (None, None) if links == 0 => (Arc::new([]), false),
                (None, None) => refuse!(
                    "the capacity is missing. Give one for each link or one for all; inf ignores queues."
                ),
            };
        if self.shelter_sizes.iter().all(|size| size.is_nan()) {
            self.shelter_sizes = Vec::new();
        }
        if let Some(place) = self.start_delays.iter().position(|&delay| delay < 0.0 || delay.is_infinite()) {
            refuse!("{}: the start delay {}.", entry(place), out_of_range(self.start_delays[place]));
        }
        // A blank is no delay.
        self.start_delays.iter_mut().for_each(|delay| *delay = delay.max(0.0));
        if self.start_delays.iter().all(|&delay| delay == 0.0) {
            self.start_delays = Vec::new();
        }
        let started = origin.started;
        let data = Data {
            transit: transit_times(&scale, speeds.as_ref().map(slice), common_speed, &entry)?,
            people: self.people,
            scale,
            capacities,
            speeds,
            is_from_widths,
            sites: self.sites,
            has_sizes: self.shelter_sizes.iter().any(|size| size.is_finite()),
            shelter_sizes: self.shelter_sizes,
            start_delays: self.start_delays,
            names: self.names,
            by_name: OnceLock::new(),
            coordinates: self.coordinates,
            options: self.options,
            origin,
        };
        let validated = Validated::try_new(data, |data| {
            let path = Path::new(slice(&data.people), slice(&data.transit), slice(&data.capacities))?;
            Sizes::default().own(&data.shelter_sizes).check(&path)?;
            if data.sites.is_empty() { Ok(path) } else { path.with_sites(&data.sites) }
        });
        Ok(Corridor {
            validated: Arc::new(validated.map_err(|error| explain(error, entry))?),
            build_time: started.elapsed(),
        })
    }

    fn check_counts(&self) -> Result<()> {
        let places = slice(&self.people).len();
        let Some(links) = places.checked_sub(1) else {
            refuse!("there are no places. Give the people of at least one.")
        };
        let size = |values: &Values| slice(values).len();
        let optional = |size: usize| (size > 0).then_some(size);
        let (positions, lengths) = match &self.scale {
            Some(Scale::Positions(positions)) => (Some(size(positions)), None),
            Some(Scale::Lengths(lengths, _)) => (None, Some(size(lengths))),
            None => (None, None),
        };
        let flows = self.flows.as_ref();
        for (what, size, each, wanted) in [
            ("position", positions, "place", places),
            ("length", lengths, "link", links),
            (
                if flows.is_some_and(|flows| flows.1) { "width" } else { "capacity" },
                flows.map(|flows| size(&flows.0)),
                "link",
                links,
            ),
            ("speed", self.speeds.as_ref().map(size), "link", links),
            ("site", optional(self.sites.len()), "place", places),
            ("shelter_size", optional(self.shelter_sizes.len()), "place", places),
            ("start_delay", optional(self.start_delays.len()), "place", places),
            ("name", optional(self.names.len()), "place", places),
            ("lon and lat", optional(self.coordinates.len()), "place", places),
        ] {
            if let Some(size) = size.filter(|&size| size != wanted) {
                refuse!(
                    "{what}: there are {size} values for {places} places. Give one for each {each}, {wanted} in all."
                );
            }
        }
        Ok(())
    }
}

fn transit_times(
    scale: &Scale,
    speeds: Option<&[f64]>,
    speed: Option<f64>,
    entry: impl Fn(usize) -> String,
) -> Result<Values> {
    let mut times = match scale {
        Scale::Lengths(lengths, _) if speeds.is_none() && speed.is_none_or(|speed| speed == 1.0) => {
            return Ok(lengths.clone());
        }
        Scale::Lengths(lengths, _) => slice(lengths).to_vec(),
        Scale::Positions(positions) => {
            let positions = slice(positions);
            let direction = if positions.last() < positions.first() { -1.0 } else { 1.0 };
            let lengths: Vec<f64> =
                positions.windows(2).map(|pair| (pair[1] - pair[0]) * direction + 0.0).collect();
            let unsound = positions.iter().position(|position| !position.is_finite());
            if let Some(place) =
                unsound.or_else(|| Some(1 + lengths.iter().position(|&length| length < 0.0)?))
            {
                refuse!(
                    "{}: position {} is out of order. Give finite positions in order along the corridor.",
                    entry(place),
                    positions[place]
                );
            }
            lengths
        }
    };
    match (speeds, speed) {
        (Some(speeds), _) => times.iter_mut().zip(speeds).for_each(|(time, speed)| *time /= speed),
        (None, Some(speed)) => times.iter_mut().for_each(|time| *time /= speed),
        (None, None) => {}
    }
    Ok(Arc::new(times))
}

fn explain(error: InvalidInput, entry: impl Fn(usize) -> String) -> Error {
    let InvalidInput::Value { quantity, index, value, .. } = error else {
        return Error::input(format!("{error}."));
    };
    let what = match quantity {
        Quantity::Weight => "the number of people",
        Quantity::Capacity => "the capacity",
        Quantity::Size => "the shelter's size",
        _ => "the link's length over its speed",
    };
    let fault = out_of_range(value);
    Error::input(format!("{}: {what} {fault}.", entry(index)))
}
