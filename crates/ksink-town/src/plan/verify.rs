//! Reads a saved plan and holds it against a town, with the checker and no search.

use std::sync::Arc;

use ksink_flow::check::{self, Checked, Flaw};
use ksink_flow::{Graph, Outcome, Routes, Routing, Site};
use ksink_read::quantity::check_time;
use ksink_read::saved::{FromSaved, SavedJson};
use ksink_read::{Input, TableOptions};
use ksink_show::saved::{Count, TOLERANCE, agree, index, rejected};
use ksink_show::words::{counted, list, quoted};
use ksink_show::{Error, Result, refuse, reject};
use serde::Deserialize;

use super::record::{Asked, NetworkRecord, PLAN_FORMAT, SettingsRecord};
use super::ways::{self, DetourRecord, FlowRecord};
use super::{Plan, Proofs, Question, proof};
use crate::import::ImportOptions;
use crate::town::Town;
use crate::town::data::Maps;

/// A plan as it was saved, not yet checked against any town.
#[derive(Clone, Debug)]
pub struct SavedPlan {
    claims: Claims,
    import: ImportOptions,
}

#[derive(Clone, Debug, Deserialize)]
struct Claims {
    routing: Routing,
    time: Option<f64>,
    lower_bound: Option<f64>,
    optimal: bool,
    people: f64,
    safe: Option<f64>,
    upper_bound: Option<f64>,
    least_k: Option<Count>,
    shelters: Vec<SavedShelter>,
    #[serde(default)]
    settings: SettingsRecord,
    network: Option<NetworkRecord>,
    signs: Option<Vec<Option<f64>>>,
    #[serde(default)]
    detours: Vec<DetourRecord>,
    flows: Option<Vec<FlowRecord<'static>>>,
    /// Parsed late, so that an edited proof is a flaw of the plan and not of its JSON.
    proof: Option<serde_json::Value>,
}

#[derive(Clone, Debug, Deserialize)]
struct SavedShelter {
    place: f64,
    id: String,
    people: f64,
    time: f64,
    existing: bool,
    size: Option<f64>,
    room: Option<f64>,
    name: Option<String>,
    lon: Option<f64>,
    lat: Option<f64>,
    x: Option<f64>,
    y: Option<f64>,
}

#[doc(hidden)]
impl FromSaved for SavedPlan {
    fn from_saved(saved: &SavedJson) -> Result<Self> {
        if saved.format != PLAN_FORMAT {
            refuse!(
                "its format is {}, not {PLAN_FORMAT}. Give a plan from ksink solve or evaluate; one from a later release needs that release.",
                quoted(&saved.format)
            );
        }
        let claims: Claims = saved.parse()?;
        let import = claims.settings.import_options().map_err(|error| {
            Error::input(format!("its settings.import cannot be read ({error}). Solve the town again."))
        })?;
        check_time("settings.deadline", claims.settings.deadline.unwrap_or_default())?;
        claims.settings.table.check()?;
        import.table_options().check()?;
        Ok(Self { claims, import })
    }
}

impl SavedPlan {
    /// Reads a plan's JSON.
    ///
    /// # Errors
    ///
    /// The file cannot be read, or is not a network's plan in a known format.
    pub fn read(input: impl Into<Input>) -> Result<Self> {
        SavedJson::read(input)?.into_plan()
    }

    /// The options with which the plan's tables were read.
    pub fn table_options(&self) -> &TableOptions {
        &self.claims.settings.table
    }

    /// The options with which the plan's map layers were read, if it had any; but not their files.
    pub fn import_options(&self) -> &ImportOptions {
        &self.import
    }

    /// Derives the plan's time again, and checks the proof of each of its bounds.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Rejected`](crate::ErrorKind::Rejected), with the reason.
    pub fn verify(&self, town: &Town) -> Result<Plan> {
        let plan = self.restore(town)?;
        proof::check(&plan)?;
        if self.claims.optimal != plan.is_optimal() {
            reject!(
                "it says that it is {}optimal, and its bound says otherwise.",
                if self.claims.optimal { "" } else { "not " }
            );
        }
        Ok(plan)
    }

    /// The plan itself, if it is valid for `town` and its times are right. Unlike
    /// [`verify`](Self::verify), this takes its bounds on trust.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Rejected`](crate::ErrorKind::Rejected), with the reason.
    pub fn restore(&self, town: &Town) -> Result<Plan> {
        let claims = &self.claims;
        claims.check_network(town)?;
        let settings = claims.settings.settings(claims.routing);
        let graph =
            settings.graph(town).map_err(|error| rejected(format!("its settings do not fit. {error}")))?;
        let (question, sinks) = (claims.question()?, claims.sinks(town)?);
        let routes = claims.routes(town, &sinks)?;
        let checked =
            check::plan(&graph, &sinks, &routes, question.deadline()).map_err(|flaw| explain(town, &flaw))?;
        claims.check_totals(town, question, &checked)?;
        // The checker of flows holds each shelter to its people, and leaves its last arrival to us.
        let taken = match routes {
            Routes::Split(_) => Outcome::of(&graph, &sinks, &routes)
                .sinks
                .iter()
                .map(|sink| (sink.weight, sink.time))
                .collect(),
            _ => checked.sinks,
        };
        for (at, shelter) in claims.shelters.iter().enumerate() {
            let checked = shelter.check(town, &graph, sinks[at], taken[at]);
            checked.map_err(|reason| rejected(format!("shelter {} {reason}.", at + 1)))?;
        }
        let proofs = claims.proof.as_ref().map_or(Ok(Proofs::default()), Proofs::deserialize);
        let mut plan = Plan {
            town: town.clone(),
            settings,
            graph: Arc::new(graph),
            question,
            k: 0,
            sinks,
            routes,
            time: claims.time.unwrap_or(f64::INFINITY),
            lower_bound: claims.lower_bound.unwrap_or(f64::INFINITY),
            safe: claims.safe,
            upper_bound: claims.upper_bound,
            least_k: claims.least_k.map(|least| least.0),
            proofs: proofs.map_err(|error| rejected(format!("its proof cannot be read: {error}.")))?,
            stats: None,
            derived: Default::default(),
        };
        plan.k = claims.settings.k.map_or(plan.built(), |k| k.0);
        if plan.built() > plan.k {
            reject!("it builds {}, and was allowed {}.", counted(plan.built(), "new shelter"), plan.k);
        }
        Ok(plan)
    }
}

impl Claims {
    fn check_network(&self, town: &Town) -> Result<()> {
        let own = NetworkRecord::new(town);
        if self.network.as_ref().is_some_and(|saved| *saved != own) {
            self.check_files(town)?;
        }
        match &self.network {
            Some(saved) if (saved.places, saved.links) != (own.places, own.links) => reject!(
                "it is for another network, with {} and {}; this has {} and {}.",
                counted(saved.places.0, "place"),
                counted(saved.links.0, "link"),
                own.places.0,
                own.links.0
            ),
            Some(saved) if *saved != own => reject!(
                "it is for another network: people, links, speeds, capacities, sizes, delays or site rules differ. Solve this one again."
            ),
            _ => Ok(()),
        }
    }

    /// A layer that was left out or added is the likeliest reason for another network.
    fn check_files(&self, town: &Town) -> Result<()> {
        let then = self.settings.import.as_ref().and_then(Maps::files);
        let now = town.origin().maps.as_ref().and_then(|maps| Maps::files(&maps.settings));
        let Some((then, now)) = then.zip(now) else { return Ok(()) };
        for (some, others, how) in [(&then, &now, "with"), (&now, &then, "without")] {
            let odd = some.iter().filter(|file| !others.contains(file));
            let odd = list(odd.map(|file| format!("--{}", file.replace('_', "-"))), 4);
            if !odd.is_empty() {
                reject!(
                    "it is for another network, since it was made {how} {odd}. Give the same files as then."
                );
            }
        }
        Ok(())
    }

    fn question(&self) -> Result<Question> {
        Ok(match (self.settings.question.unwrap_or_default(), self.settings.deadline) {
            (Asked::Evaluate, deadline) => Question::Given(deadline),
            _ if self.routing == Routing::Nearest => {
                reject!("only evaluated shelters can have nearest routing.")
            }
            (Asked::Fastest, None) => Question::Fastest,
            (Asked::Fewest, Some(deadline)) => Question::Fewest(deadline),
            (Asked::MostSafe, Some(deadline)) => Question::MostSafe(deadline),
            _ => reject!("its question and its deadline do not go together."),
        })
    }

    fn sinks(&self, town: &Town) -> Result<Vec<usize>> {
        let place = |shelter: &SavedShelter| {
            index(shelter.place, town.place_count())
                .ok_or_else(|| rejected(format!("a shelter's place, {}, is out of range.", shelter.place)))
        };
        self.shelters.iter().map(place).collect()
    }

    fn routes(&self, town: &Town, sinks: &[usize]) -> Result<Routes> {
        let link = |number: f64| {
            index(number, town.link_count()).ok_or_else(|| rejected(format!("the sign {number} is no link.")))
        };
        let signs = |saved: &[Option<f64>]| {
            saved.iter().map(|sign| sign.map(link).transpose()).collect::<Result<Vec<_>>>()
        };
        Ok(match (self.routing, &self.signs, &self.flows) {
            (Routing::Signs, Some(saved), None) => Routes::Signs(signs(saved)?),
            (Routing::Nearest, Some(saved), None) => {
                Routes::Nearest { signs: signs(saved)?, detours: ways::restore_detours(&self.detours) }
            }
            (Routing::Split, None, Some(flows)) => {
                let kept = sinks.iter().zip(&self.shelters).map(|(&place, shelter)| (place, shelter.people));
                Routes::Split(ways::restore_flows(flows, kept.collect()))
            }
            _ => reject!("it must have flows if its routing is split, and otherwise signs."),
        })
    }

    fn check_totals(&self, town: &Town, question: Question, checked: &Checked) -> Result<()> {
        let total = town.total_people();
        if !agree(self.people, total) {
            reject!("it claims {} people, but the town has {total}.", self.people);
        }
        let may_leave_some = matches!(question, Question::MostSafe(_) | Question::Given(Some(_)));
        if checked.time.is_infinite() && (self.time.is_some() || !may_leave_some) {
            let at = checked.dead_end.map_or(String::new(), |place| {
                format!(": at {} they find neither room nor a sign", town.label(place))
            });
            reject!("some people never reach a shelter{at}.");
        }
        if !agree(self.time.unwrap_or(f64::INFINITY), checked.time) {
            let claimed =
                self.time.map_or("that some are never safe".to_owned(), |time| format!("a time of {time} s"));
            reject!("it claims {claimed}, but it takes {} s.", checked.time);
        }
        match (self.safe, checked.safe, question) {
            (_, _, Question::Fewest(deadline)) if checked.time > deadline * (1.0 + TOLERANCE) => {
                reject!("it takes {} s, and so misses its deadline of {deadline} s.", checked.time)
            }
            (Some(claimed), Some(safe), _) if (claimed - safe).abs() > TOLERANCE * total => {
                reject!("it claims {claimed} people safe by its deadline, but {safe} are.")
            }
            (Some(_), None, _) | (None, Some(_), _) => {
                reject!("it must count the people who are safe if, and only if, it has a deadline.")
            }
            _ => Ok(()),
        }
    }
}

impl SavedShelter {
    /// The error completes a sentence about the shelter.
    fn check(
        &self,
        town: &Town,
        graph: &Graph,
        place: usize,
        (people, time): (f64, f64),
    ) -> std::result::Result<(), String> {
        let vertex = &graph.vertices()[place];
        let is_near = |a: f64, b: f64| (a - b).abs() <= TOLERANCE * graph.total_weight().max(a.min(b));
        let point = town.coordinates().get(place);
        let is_moved = [self.lon.or(self.x), self.lat.or(self.y)]
            .iter()
            .zip(point.into_iter().flatten())
            .any(|(claimed, own)| claimed.is_some_and(|claimed| (claimed - own).abs() > 1e-6));
        Err(match () {
            () if self.id != town.id(place) => {
                format!("has the id {}, but its place's is {}", quoted(&self.id), quoted(town.id(place)))
            }
            () if self.name.as_deref().is_some_and(|name| Some(name) != town.name(place)) => {
                "is not called as its place is".to_owned()
            }
            () if is_moved => "has been moved: its coordinates are not those of its place".to_owned(),
            () if self.existing != (vertex.site == Site::Existing) => {
                "breaks a site rule: the town disagrees on whether it exists already".to_owned()
            }
            () if !is_near(self.people, people) => {
                format!("claims {} people, but takes {people}", self.people)
            }
            () if !agree(self.time, time) => {
                format!("claims a last arrival at {} s, but it is at {time} s", self.time)
            }
            () if self.size.is_some_and(|size| !agree(size, vertex.size))
                || self.room.is_some_and(|room| !is_near(room, vertex.size - people)) =>
            {
                "claims another size, or other room, than it has".to_owned()
            }
            () => return Ok(()),
        })
    }
}

fn explain(town: &Town, flaw: &Flaw) -> Error {
    rejected(match *flaw {
        Flaw::Sink(place) => format!(
            "the shelter at {} is out of order or repeated, or stands where nothing may be built.",
            town.label(place)
        ),
        Flaw::MissingSink(place) => format!("the existing shelter at {} is not listed.", town.label(place)),
        Flaw::SignCount => "it must have one sign, or null, for each place.".to_owned(),
        Flaw::Sign(place) => {
            format!("the sign at {} is not an open link that leads from there.", town.label(place))
        }
        Flaw::Circle(place) => format!("its signs lead people in a circle, through {}.", town.label(place)),
        Flaw::NotNearest(place) => {
            format!("the sign at {} is not the way to the nearest shelter.", town.label(place))
        }
        _ => format!("{}.", proof::in_planners_words(flaw)),
    })
}
