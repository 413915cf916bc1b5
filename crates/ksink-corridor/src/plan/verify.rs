//! Reads a saved plan and holds it against a corridor, with the core's checker and no solver.

use ksink_core::check;
use ksink_core::{Point, Portion, Sink, Sizes};
use ksink_read::quantity::check_time;
use ksink_read::saved::{FromSaved, SavedJson};
use ksink_show::saved::{agree, index, rejected};
use ksink_show::words::{counted, quoted};
use ksink_show::{Result, refuse, reject};
use serde::Deserialize;

use super::record::{PLAN_FORMAT, SPLIT_PLAN_FORMAT, SettingsRecord, TableRecord};
use super::rejection::explain;
use super::{Plan, Question, Settings, Shelter};
use crate::table::{read_with_first_headers, without_later_columns};
use crate::{Corridor, Input, TableOptions};

/// A plan as it was saved, not yet checked against any corridor.
#[derive(Clone, Debug)]
pub struct SavedPlan(Claims);

/// Indices are read as any number, so that a wrong one is a flaw of the plan and not of its JSON.
#[derive(Clone, Debug, Deserialize)]
struct Claims {
    time: f64,
    optimum: Option<f64>,
    shelters: Vec<SavedShelter>,
    #[serde(default)]
    divided: Vec<SavedShare>,
    witnesses: Option<Vec<f64>>,
    deadline_witnesses: Option<Vec<f64>>,
    #[serde(default)]
    settings: SettingsRecord,
    table: Option<TableRecord>,
}

#[derive(Clone, Debug, Deserialize)]
struct SavedShelter {
    position: f64,
    place: Option<f64>,
    link: Option<f64>,
    offset: Option<f64>,
    first: Option<f64>,
    last: Option<f64>,
    people: f64,
    size: Option<f64>,
    fullness: Option<f64>,
    time: f64,
    existing: bool,
    name: Option<String>,
    lon: Option<f64>,
    lat: Option<f64>,
}

#[derive(Clone, Debug, Deserialize)]
struct SavedShare {
    place: f64,
    shelter: f64,
    people: f64,
}

#[doc(hidden)]
impl FromSaved for SavedPlan {
    fn from_saved(saved: &SavedJson) -> Result<Self> {
        let format = saved.format.as_str();
        if format != PLAN_FORMAT && format != SPLIT_PLAN_FORMAT {
            refuse!(
                "its format is {}, not {PLAN_FORMAT} or {SPLIT_PLAN_FORMAT}. Give a plan from ksink solve; one from a later release needs that release.",
                quoted(format)
            );
        }
        let mut claims: Claims = saved.parse()?;
        check_time("settings.delay", claims.settings.delay)?;
        claims.settings.table.check()?;
        claims.settings.split = format == SPLIT_PLAN_FORMAT;
        if !claims.settings.split {
            claims.settings.size = None;
            claims.settings.table = without_later_columns(claims.settings.table)?;
        }
        Ok(Self(claims))
    }
}

impl SavedPlan {
    /// Reads a plan's JSON.
    ///
    /// # Errors
    ///
    /// The file cannot be read, or is not a plan in a known format.
    pub fn read(input: impl Into<Input>) -> Result<Self> {
        SavedJson::read(input)?.into_plan()
    }

    /// The options with which the plan's table was read. For a `ksink-plan/1` they leave out the
    /// columns that it knows nothing of.
    pub fn table_options(&self) -> &TableOptions {
        &self.0.settings.table
    }

    /// Reads the plan's table as it was read when the plan was saved, in whichever release.
    ///
    /// # Errors
    ///
    /// As for [`Corridor::read`].
    pub fn read_table(&self, input: impl Into<Input>) -> Result<Corridor> {
        let input = input.into();
        let is_its_own = |corridor: &Corridor| {
            self.0.table.as_ref().is_none_or(|table| *table == TableRecord::new(corridor, &self.settings()))
        };
        let today = Corridor::read(input.clone(), self.table_options());
        let can_read_again = !matches!(&input, Input::Path(path) if !path.is_file());
        if !can_read_again || today.as_ref().is_ok_and(is_its_own) {
            return today;
        }
        read_with_first_headers(&input, self.table_options()).ok().filter(is_its_own).map_or(today, Ok)
    }

    /// Derives the plan's time again and checks its proof of optimality, in O(n log n). With sizes,
    /// see [`check::fewest_sinks`] for the cost.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Rejected`](crate::ErrorKind::Rejected), with the reason.
    pub fn verify(&self, corridor: &Corridor) -> Result<Plan> {
        let plan = self.derive(corridor)?;
        plan.check_proof()?;
        Ok(self.with_saved_digits(plan))
    }

    /// The plan itself, if it is valid for `corridor` and its figures are right. Unlike
    /// [`verify`](Self::verify), this asks for no proof, and so takes evaluated plans too.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Rejected`](crate::ErrorKind::Rejected), with the reason.
    pub fn restore(&self, corridor: &Corridor) -> Result<Plan> {
        Ok(self.with_saved_digits(self.derive(corridor)?))
    }

    fn derive(&self, corridor: &Corridor) -> Result<Plan> {
        let plan = self.rebuild(corridor);
        let with_sizes = if self.0.settings.split { ", shelter sizes" } else { "" };
        match &self.0.table {
            Some(table) if table.places.0 != corridor.place_count() => {
                reject!(
                    "it is for another table, with {} and not {}.",
                    counted(table.places.0, "place"),
                    corridor.place_count()
                )
            }
            Some(table) if *table != TableRecord::new(corridor, &self.settings()) => {
                let on_this = plan.err().map_or(String::new(), |error| format!(" On this table, {error}"));
                reject!(
                    "it is for another table: people, distances, speeds, capacities{with_sizes} or site rules differ. Solve this one again.{on_this}"
                )
            }
            _ => plan,
        }
    }

    fn settings(&self) -> Settings {
        let saved = &self.0.settings;
        let mut settings =
            Settings::default().at_places(saved.at_places).delay(saved.delay).split(saved.split);
        (settings.size, settings.is_first_format) = (saved.size, !saved.split);
        settings
    }

    fn rebuild(&self, corridor: &Corridor) -> Result<Plan> {
        let Self(claims) = self;
        let settings = self.settings();
        settings.check(corridor)?;
        let mut sinks = claims
            .shelters
            .iter()
            .zip(1..)
            .map(|(shelter, number)| shelter.sink(corridor, number, settings.split))
            .collect::<Result<Vec<_>>>()?;
        let portions = match settings.sizes(corridor) {
            Some(sizes) => self.time_split(corridor, &sizes, &mut sinks)?,
            None => {
                let times = check::plan_times(&corridor.path(settings.at_places), &sinks)
                    .map_err(|flaw| explain(corridor, flaw))?;
                for (sink, time) in sinks.iter_mut().zip(times) {
                    (sink.time, sink.weight) = (
                        time,
                        corridor.people()[sink.vertices.clone()].iter().fold(0.0, |sum, people| sum + people),
                    );
                }
                Vec::new()
            }
        };
        let places = |witnesses: &Option<Vec<f64>>| {
            let place = |&number: &f64| {
                index(number, corridor.place_count())
                    .ok_or_else(|| rejected(format!("witness {number} is out of range.")))
            };
            witnesses.iter().flatten().map(place).collect::<Result<Vec<_>>>()
        };
        let built = sinks.iter().filter(|sink| !sink.existing).count();
        let witnesses = places(&claims.witnesses)?;
        let plan = Plan {
            corridor: corridor.clone(),
            settings,
            question: match (claims.optimum, claims.settings.deadline) {
                (Some(optimum), _) => Question::Given { optimum },
                (None, deadline) => deadline.map_or(Question::Fastest, Question::Deadline),
            },
            k: claims.settings.k.map_or(built.max(witnesses.len().saturating_sub(1)), |k| k.0),
            sinks,
            portions,
            witnesses,
            deadline_witnesses: places(&claims.deadline_witnesses)?,
            stats: None,
            shelters: Default::default(),
            unlimited_time: Default::default(),
        };
        if built > plan.k {
            reject!("it builds {}, and was allowed {}.", counted(built, "new shelter"), plan.k);
        }
        for ((claimed, derived), number) in claims.shelters.iter().zip(plan.shelters()).zip(1..) {
            claimed.check_figures(derived, number)?;
        }
        if !agree(claims.time, plan.time()) {
            reject!("it claims a time of {} s, but its shelters take {} s.", claims.time, plan.time());
        }
        Ok(plan)
    }

    /// Gives the sinks of a split plan their times and people, from its groups and divided places.
    fn time_split(&self, corridor: &Corridor, sizes: &Sizes, sinks: &mut [Sink]) -> Result<Vec<Portion>> {
        let (path, people) = (corridor.path(self.0.settings.at_places), corridor.people());
        let ends_of = |sink: &Sink| [sink.vertices.clone().next(), sink.vertices.clone().next_back()];
        let mut ends: Vec<[f64; 2]> = sinks
            .iter()
            .map(|sink| ends_of(sink).map(|place| place.map_or(0.0, |place| people[place])))
            .collect();
        for share in &self.0.divided {
            let found = index(share.shelter, sinks.len()).zip(index(share.place, people.len()));
            let Some((shelter, place)) =
                found.filter(|&(at, place)| ends_of(&sinks[at]).contains(&Some(place)))
            else {
                reject!(
                    "it divides place {}, which is not the first or last of the shelter that it names.",
                    share.place
                );
            };
            for (end, own) in ends[shelter].iter_mut().zip(ends_of(&sinks[shelter])) {
                *end = if own == Some(place) { share.people } else { *end };
            }
        }
        let times =
            check::portion_times(&path, sizes, sinks, &ends).map_err(|flaw| explain(corridor, flaw))?;
        let (portions, mut end) = (Portion::of(&path, sizes, sinks, &ends), 0);
        for ((sink, portion), time) in sinks.iter_mut().zip(&portions).zip(times) {
            let taken = sink.vertices.clone().map(|place| portion.taken_from(sink, place, people[place]));
            (sink.time, sink.weight) = (time, taken.fold(0.0, |sum, people| sum + people));
            // Groups must stay in order, the empty ones too.
            end = end.max(sink.vertices.end);
            if sink.vertices.is_empty() {
                sink.vertices = end..end;
            }
        }
        Ok(portions)
    }

    /// The checker sums in another order than the solver. Now that the two agree, the saved digits
    /// are put back, so that a plan reads the same after saving.
    fn with_saved_digits(&self, mut plan: Plan) -> Plan {
        let mut shelters = plan.shelters.take().unwrap_or_default();
        for ((claimed, shelter), sink) in self.0.shelters.iter().zip(&mut shelters).zip(&mut plan.sinks) {
            (shelter.position, shelter.people, shelter.time) =
                (claimed.position, claimed.people, claimed.time);
            shelter.fullness = shelter.fullness.and(claimed.fullness).or(shelter.fullness);
            shelter.offset = shelter.offset.and(claimed.offset).or(shelter.offset);
            if agree(claimed.time - plan.settings.delay, sink.time) {
                sink.time = claimed.time - plan.settings.delay;
            }
        }
        Plan { shelters: shelters.into(), ..plan }
    }
}

impl SavedShelter {
    fn sink(&self, corridor: &Corridor, number: usize, is_split: bool) -> Result<Sink> {
        let n = corridor.place_count();
        let within = |field: &str, value: f64, count: usize| {
            index(value, count).ok_or_else(|| {
                rejected(format!(
                    "shelter {number}'s {field}, {value}, is out of range: the table has {}.",
                    counted(n, "place")
                ))
            })
        };
        let point = match (self.place, self.link) {
            (Some(place), None) => Point::Vertex(within("place", place, n)?),
            (None, Some(link)) => {
                let link = within("link", link, n - 1)?;
                let metres =
                    self.offset.unwrap_or((self.position - corridor.position(link)) * corridor.direction());
                if !(0.0..=corridor.length(link)).contains(&metres) {
                    reject!(
                        "shelter {number} has been moved: it is not inside {}.",
                        corridor.link_label(link)
                    );
                }
                corridor.point_in(link, metres)
            }
            _ => reject!("shelter {number} must have exactly one of place and link."),
        };
        let group = match (self.first, self.last, point) {
            (Some(first), Some(last), _) if first <= last => {
                within("first", first, n)?..within("last", last, n)? + 1
            }
            (None, None, _) if is_split => 0..0,
            (None, None, Point::Edge { edge, .. }) => edge + 1..edge + 1,
            _ => reject!("shelter {number}'s first and last places are missing or out of order."),
        };
        Ok(Sink::new(point, group, self.existing))
    }

    fn check_figures(&self, derived: &Shelter, number: usize) -> Result<()> {
        let is_off_the_map = [(self.lon, derived.lon), (self.lat, derived.lat)]
            .iter()
            .any(|pair| matches!(pair, (Some(a), Some(b)) if (a - b).abs() > 1e-6));
        if !agree(self.position, derived.position) || is_off_the_map {
            reject!(
                "shelter {number} has been moved: its position or coordinates are not those of its place or link and offset, at {} m.",
                derived.position
            );
        }
        if let Some(name) = self.name.as_ref().filter(|&name| Some(name) != derived.name.as_ref()) {
            reject!(
                "shelter {number} is called {}, which is not the name of its place in the table.",
                quoted(name)
            );
        }
        if !agree(self.time, derived.time) {
            reject!(
                "shelter {number} claims a time of {} s, but where it stands its group takes {} s.",
                self.time,
                derived.time
            );
        }
        if !agree(self.people, derived.people) {
            reject!("shelter {number} claims {} people, but its group has {}.", self.people, derived.people);
        }
        let differ = |claimed: Option<f64>, derived: Option<f64>| {
            claimed.is_some_and(|a| !derived.is_some_and(|b| agree(a, b)))
        };
        if differ(self.size, derived.size) || differ(self.fullness, derived.fullness) {
            reject!(
                "shelter {number} claims a size or fullness that the table and settings do not give: it is at {}.",
                derived.how_full()
            );
        }
        Ok(())
    }
}
