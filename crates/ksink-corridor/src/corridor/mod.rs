//! The corridor: places and links, with their names, units and geometry.

mod builder;
mod describe;

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

pub use builder::CorridorBuilder;
use ksink_core::{Path, Point, Site};
use ksink_read::geodesy::{self, LonLat};
use ksink_read::quantity::Unit;
use ksink_read::table::{Names, TableOptions};
use ksink_show::saved::{digest, mix};

/// Numbers that may belong to someone else, so that a large array need not be copied.
type Values = Arc<dyn AsRef<[f64]> + Send + Sync>;

fn slice(values: &Values) -> &[f64] {
    (**values).as_ref()
}

/// Where a corridor came from.
pub(crate) struct Origin {
    pub name: String,
    /// The unit in which distances are shown.
    pub unit: Unit,
    pub notes: Vec<String>,
    pub read_time: Duration,
    /// When the work on the parsed columns began.
    pub started: Instant,
}

/// A point of the path, in the planner's units.
pub(crate) struct Spot {
    pub position: f64,
    pub place: Option<usize>,
    pub link: Option<usize>,
    pub offset: Option<f64>,
}

enum Scale {
    Positions(Values),
    /// With the position of every [`MILESTONE`]-th place, summed when first needed.
    Lengths(Values, OnceLock<Vec<f64>>),
}

const MILESTONE: usize = 32;

struct Data {
    people: Values,
    scale: Scale,
    /// The seconds that each link takes to cross.
    transit: Values,
    capacities: Values,
    speeds: Option<Values>,
    is_from_widths: bool,
    sites: Vec<Site>,
    shelter_sizes: Vec<f64>,
    /// Whether any of those is a limit.
    has_sizes: bool,
    start_delays: Vec<f64>,
    names: Names,
    /// The places of each name in lower case, gathered when a name is first looked up.
    by_name: OnceLock<HashMap<String, Vec<usize>>>,
    coordinates: Vec<LonLat>,
    options: TableOptions,
    origin: Origin,
}

self_cell::self_cell!(
    /// The data with its validated path, so that no question checks the numbers again.
    struct Validated {
        owner: Data,
        #[covariant]
        dependent: Path,
    }
);

/// Places in order, joined by links. Cloning one is cheap.
#[derive(Clone)]
pub struct Corridor {
    validated: Arc<Validated>,
    build_time: Duration,
}

impl std::fmt::Debug for Corridor {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Corridor").field("places", &self.place_count()).finish_non_exhaustive()
    }
}

impl Corridor {
    /// What was inferred while reading, one sentence each, for the user to check.
    pub fn notes(&self) -> &[String] {
        &self.origin().notes
    }

    /// The number of places.
    pub fn place_count(&self) -> usize {
        self.people().len()
    }

    /// The people at each place.
    pub fn people(&self) -> &[f64] {
        slice(&self.data().people)
    }

    /// Each link's capacity, in people per second.
    pub fn capacities(&self) -> &[f64] {
        slice(&self.data().capacities)
    }

    /// The seconds that each link takes to cross.
    pub fn transit_times(&self) -> &[f64] {
        slice(&self.data().transit)
    }

    /// A place's position in metres, on the table's own scale.
    ///
    /// # Panics
    ///
    /// If there is no such place.
    pub fn position(&self, place: usize) -> f64 {
        match &self.data().scale {
            Scale::Positions(positions) => slice(positions)[place],
            Scale::Lengths(lengths, milestones) => {
                let lengths = slice(lengths);
                let milestones = milestones.get_or_init(|| {
                    let stretches = lengths.chunks(MILESTONE).map(|lengths| lengths.iter().sum::<f64>());
                    let ends = stretches.scan(0.0, |position, length| {
                        *position += length;
                        Some(*position)
                    });
                    std::iter::once(0.0).chain(ends).collect()
                });
                milestones[place / MILESTONE] + lengths[place - place % MILESTONE..place].iter().sum::<f64>()
            }
        }
    }

    /// A link's length in metres.
    ///
    /// # Panics
    ///
    /// If there is no such link.
    pub fn length(&self, link: usize) -> f64 {
        match &self.data().scale {
            Scale::Positions(positions) => (slice(positions)[link + 1] - slice(positions)[link]).abs(),
            Scale::Lengths(lengths, _) => slice(lengths)[link],
        }
    }

    /// A link's speed in metres per second.
    ///
    /// # Panics
    ///
    /// If the corridor has a speed for each link, and no such link.
    pub fn speed(&self, link: usize) -> f64 {
        self.data()
            .speeds
            .as_ref()
            .map_or(self.options().common_speed().unwrap_or(1.0), |speeds| slice(speeds)[link])
    }

    /// A place's name, if it has one.
    pub fn name(&self, place: usize) -> Option<&str> {
        self.data().names.get(place)
    }

    /// What may stand at a place.
    pub fn site(&self, place: usize) -> Site {
        self.data().sites.get(place).copied().unwrap_or_default()
    }

    /// How many people a shelter at each place holds, with NaN where the place has no size of its
    /// own; empty if none has.
    pub fn shelter_sizes(&self) -> &[f64] {
        &self.data().shelter_sizes
    }

    /// The seconds before each place's people move off; empty if none has a delay. A corridor with
    /// such delays answers no questions: it must be planned as a network.
    pub fn start_delays(&self) -> &[f64] {
        &self.data().start_delays
    }

    /// Each place's longitude and latitude; empty if they are not known.
    pub fn coordinates(&self) -> &[[f64; 2]] {
        &self.data().coordinates
    }

    fn data(&self) -> &Data {
        self.validated.borrow_owner()
    }

    pub(crate) fn origin(&self) -> &Origin {
        &self.data().origin
    }

    pub(crate) fn build_time(&self) -> Duration {
        self.build_time
    }

    pub(crate) fn options(&self) -> &TableOptions {
        &self.data().options
    }

    /// The places that have this name, in any case.
    pub(crate) fn places_called(&self, name: &str) -> &[usize] {
        let by_name = self.data().by_name.get_or_init(|| {
            let mut by_name: HashMap<String, Vec<usize>> = HashMap::new();
            for (place, name) in
                (0..self.data().names.len()).filter_map(|place| Some((place, self.name(place)?)))
            {
                by_name.entry(name.to_lowercase()).or_default().push(place);
            }
            by_name
        });
        by_name.get(&name.to_lowercase()).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn has_sizes(&self) -> bool {
        self.data().has_sizes
    }

    pub(crate) fn has_site(&self, site: Site) -> bool {
        self.data().sites.contains(&site)
    }

    pub(crate) fn path(&self, at_places: bool) -> Path<'_> {
        self.validated.borrow_dependent().with_vertices_only(at_places)
    }

    /// 1 if positions count up, and −1 if they count down.
    pub(crate) fn direction(&self) -> f64 {
        match &self.data().scale {
            Scale::Positions(positions) if slice(positions).last() < slice(positions).first() => -1.0,
            _ => 1.0,
        }
    }

    /// Metres from the first place.
    pub(crate) fn distance_to(&self, position: f64) -> f64 {
        (position - self.position(0)) * self.direction()
    }

    /// The number of places whose metres from the first place are `is_before`, by binary search.
    pub(crate) fn places_before(&self, is_before: impl Fn(f64) -> bool) -> usize {
        let (mut low, mut high) = (0, self.place_count());
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if is_before(self.distance_to(self.position(middle))) {
                (middle + 1, high)
            } else {
                (low, middle)
            };
        }
        low
    }

    /// The point that lies `metres` into a link.
    pub(crate) fn point_in(&self, link: usize, metres: f64) -> Point {
        Point::Edge { edge: link, offset: (metres / self.speed(link)).min(self.transit_times()[link]) }
    }

    pub(crate) fn spot(&self, point: Point) -> Spot {
        match point {
            Point::Vertex(place) => {
                Spot { position: self.position(place), place: Some(place), link: None, offset: None }
            }
            Point::Edge { edge, offset } => {
                let is_at_end = offset > 0.0 && offset == self.transit_times()[edge];
                let metres = if is_at_end {
                    self.length(edge)
                } else {
                    (offset * self.speed(edge)).min(self.length(edge))
                };
                Spot {
                    position: self.position(edge) + self.direction() * metres,
                    place: None,
                    link: Some(edge),
                    offset: Some(metres),
                }
            }
        }
    }

    pub(crate) fn coordinates_in(&self, link: usize, metres: f64) -> Option<LonLat> {
        let ends = self.coordinates().get(link..link + 2)?;
        Some(geodesy::between(ends[0], ends[1], if metres > 0.0 { metres / self.length(link) } else { 0.0 }))
    }

    /// A digest of everything that times depend on.
    pub(crate) fn fingerprint(&self, with_sizes: bool) -> String {
        let rules = self.data().sites.iter().enumerate().filter(|(_, site)| **site != Site::Allowed);
        let rules =
            rules.map(|(place, &site)| 2 * place as u64 + u64::from(site == Site::Existing)).fold(1, mix);
        let sizes = self.shelter_sizes().iter().map(|&size| if size.is_nan() { f64::MIN } else { size });
        let rules = if with_sizes { mix(rules, digest(&sizes.collect::<Vec<_>>())) } else { rules };
        format!(
            "{:016x}",
            [self.people(), self.transit_times(), self.capacities()].map(digest).into_iter().fold(rules, mix)
        )
    }
}
