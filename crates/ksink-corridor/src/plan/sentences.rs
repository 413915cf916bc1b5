//! A plan in plain words, for the terminal and the report alike.

use ksink_read::quantity::Unit;
use ksink_show::words::{counted, decimal, duration, exact_duration, list, number, people, whole};

use super::{Bottleneck, Plan, Question, Settings, Share, Shelter};
use crate::Corridor;

impl Settings {
    /// Everything that an answer rests on.
    pub(crate) fn assumptions(&self, corridor: &Corridor) -> Vec<String> {
        let mut assumptions = corridor.assumptions();
        assumptions.push(match self.delay {
            0.0 => "everyone starts at once".to_owned(),
            delay => format!("everyone starts after a delay of {}, which all times include", duration(delay)),
        });
        assumptions.extend(self.at_places.then(|| "shelters stand only at places".to_owned()));
        if self.sizes(corridor).is_some() {
            let from_table = corridor.has_sizes();
            assumptions.extend(match self.size.filter(|size| size.is_finite()) {
                Some(size) if from_table => Some(format!("shelter sizes from the table, and any other new shelter holds {}", people(size))),
                Some(size) => Some(format!("each new shelter holds {}", people(size))),
                None if from_table && self.at_places => Some("shelter sizes from the table, and no limit where it gives none".to_owned()),
                None if from_table => Some(
                    "shelter sizes from the table, and no limit where it gives none, as inside a link (see --size and --at-places)".to_owned(),
                ),
                None => None,
            });
            assumptions.push("a place's people may divide between shelters".to_owned());
        }
        assumptions
    }
}

impl Shelter {
    /// "80% of 500", or "no limit".
    pub(crate) fn how_full(&self) -> String {
        match self.size.zip(self.fullness) {
            None => "no limit".to_owned(),
            // Only a shelter that is full is said to be.
            Some((size, fullness)) => {
                let percent =
                    if fullness < 1.0 - 1e-9 { (100.0 * fullness).round().min(99.0) } else { 100.0 };
                format!("{percent}% of {}", number(size))
            }
        }
    }
}

impl Plan {
    /// The proof of optimality in one plain sentence; `None` for evaluated shelters.
    pub fn proof(&self) -> Option<String> {
        let names = list(self.witnesses.iter().map(|&place| self.corridor.label(place)), 6);
        let or_existing =
            if self.built() < self.sinks.len() { " or one of them use an existing one" } else { "" };
        let claim = match self.witnesses.len() {
            _ if self.optimum().is_some() => return None,
            _ if self.is_split() && self.moving_time() > 0.0 => format!(
                "No plan with {} is faster: filling them in order along the corridor, wherever they stand, leaves someone out in any less time",
                self.new_shelters(self.k)
            ),
            0 => "No plan is faster, since nobody has to move".to_owned(),
            1 if self.k == 0 => {
                format!("No plan without new shelters is faster: {names} cannot reach an existing one sooner")
            }
            1 => format!(
                "No plan is faster, whatever is built: {names} cannot reach any permitted site sooner"
            ),
            _ => format!(
                "No plan with {} is faster: of {names}, two neighbours would have to share a shelter{or_existing}, and none can do so sooner",
                self.new_shelters(self.k)
            ),
        };
        let fewer = match self.deadline_witnesses.len() {
            0 if self.is_split() && self.deadline().is_some() && self.built() > 0 => {
                "; and with one shelter fewer, someone misses the deadline".to_owned()
            }
            0 => String::new(),
            _ => {
                let names = list(self.deadline_witnesses.iter().map(|&place| self.corridor.label(place)), 6);
                let need = if self.k == 1 { "needs a new one" } else { "each need their own" };
                format!("; and fewer shelters miss the deadline, since {names} {need} to make it")
            }
        };
        Some(format!("{claim}{fewer}."))
    }

    /// What [`SavedPlan::verify`](crate::SavedPlan::verify) found, for the user: the answer, its
    /// proof and its assumptions.
    pub fn verdict(&self) -> String {
        let assumed = self.settings.assumptions(&self.corridor).join("; ");
        format!(
            "Verified. {}\n{}\nAssumed: {assumed}.",
            self.headline(exact_duration),
            self.proof().unwrap_or_default()
        )
    }

    /// "3 shelters", or "3 new shelters" where some exist already.
    fn new_shelters(&self, count: usize) -> String {
        counted(count, if self.built() < self.sinks.len() { "new shelter" } else { "shelter" })
    }

    fn all_shelters(&self) -> String {
        match (self.built(), self.sinks.len() - self.built()) {
            (built, 0) => counted(built, "shelter"),
            (0, existing) => format!("the {}", counted(existing, "existing shelter")),
            (built, existing) => {
                format!("{} and the {}", counted(built, "new shelter"), counted(existing, "existing one"))
            }
        }
    }

    /// The answer in one sentence. `show` spells out its time.
    pub(crate) fn headline(&self, show: fn(f64) -> String) -> String {
        let (time, shelters) = (show(self.time()), self.all_shelters());
        match self.question {
            _ if self.sinks.iter().all(|sink| sink.weight == 0.0) => {
                "Nobody is on this corridor, so no shelter is needed.".to_owned()
            }
            Question::Given { .. } => format!("Everyone is safe in {time} with {shelters}, as proposed."),
            _ => format!("Everyone is safe in {time} with {shelters}."),
        }
    }

    /// What follows the headline, if anything does.
    pub(crate) fn remark(&self) -> Option<String> {
        let (built, time) = (self.built(), self.time());
        match self.question {
            Question::Fastest if built < self.k && !self.sinks.is_empty() => Some(format!(
                "That is fewer than the {} allowed: more would not be faster.",
                number(self.k as f64)
            )),
            Question::Fastest => None,
            Question::Deadline(deadline) if built == 0 => {
                Some(format!("The deadline of {} is met with no new shelter.", duration(deadline)))
            }
            Question::Deadline(deadline) => {
                Some(format!("No fewer meet the deadline of {}.", duration(deadline)))
            }
            Question::Given { optimum } if time <= optimum * (1.0 + 1e-9) => {
                Some(format!("No plan with {} is faster.", self.new_shelters(built)))
            }
            Question::Given { optimum } => {
                let ratio = if optimum > 0.0 {
                    format!(", or {} times as long", decimal(time / optimum, 2))
                } else {
                    String::new()
                };
                Some(format!(
                    "The best plan with {} takes {}: this one is {} slower{ratio}.",
                    self.new_shelters(built),
                    exact_duration(optimum),
                    duration(time - optimum)
                ))
            }
        }
    }

    /// The warning that a plan needs if some must not stay in the first shelter that they reach.
    pub(crate) fn about_wardens(&self) -> Option<String> {
        let passed = self.has_sizes().then(|| self.passed_shelters()).filter(|passed| !passed.is_empty())?;
        Some(format!(
            "The plan needs wardens, to send people on from {} {}. If shelters fill first come, first served, it can take longer.",
            if passed.len() == 1 { "shelter" } else { "shelters" },
            list(passed.iter().map(|index| (index + 1).to_string()), 8)
        ))
    }

    /// People as they are to be shown. Dividing a place makes fractions that the table never had.
    pub(crate) fn head_count(&self, people: f64) -> f64 {
        if self.is_split() { whole(people, f64::round) } else { people }
    }

    /// The unit of positions: with sizes that of the report's axis, and otherwise the table's.
    pub(crate) fn position_unit(&self) -> Unit {
        let unit = self.corridor.origin().unit;
        if self.has_sizes() { unit.fit_for(self.corridor.span()) } else { unit }
    }

    /// "at Market", or "310 m past Harbour".
    pub(crate) fn whereabouts(&self, shelter: &Shelter) -> String {
        let corridor = &self.corridor;
        let place = shelter.place.or(shelter.link).unwrap_or_default();
        // An imported table has unnamed rows at the route's bends, so look back for a name.
        let landmark = (place.saturating_sub(500)..=place)
            .rfind(|&place| corridor.name(place).is_some())
            .unwrap_or(place);
        if shelter.place == Some(landmark)
            || (shelter.place.is_some() && corridor.position(landmark) == shelter.position)
        {
            format!("at {}", corridor.label(place))
        } else {
            let (metres, unit) =
                ((shelter.position - corridor.position(landmark)).abs(), corridor.origin().unit);
            format!(
                "{} past {}",
                if self.has_sizes() { unit.fit_for(metres) } else { unit }.show(metres),
                corridor.label(landmark)
            )
        }
    }

    /// "Harbour to Market", or "Harbour to Market (part)".
    pub(crate) fn served(&self, shelter: &Shelter) -> String {
        let Some((first, last)) = shelter.first.zip(shelter.last).filter(|_| shelter.people > 0.0) else {
            return "nobody".to_owned();
        };
        let is_divided = |place: usize| self.shares(place).nth(1).is_some();
        let label =
            |place: usize| self.corridor.label(place) + if is_divided(place) { " (part)" } else { "" };
        match is_divided(first) || is_divided(last) {
            false => self.corridor.run_label(first..=last),
            true if first == last => label(first),
            true => format!("{} to {}", label(first), label(last)),
        }
    }

    /// For each divided place: "Market: 120 to shelter 1 and 180 to shelter 2".
    pub(crate) fn divisions(&self) -> Vec<String> {
        let part = |share: &Share| {
            format!("{} to shelter {}", number(self.head_count(share.people)), share.shelter + 1)
        };
        let place = |shares: &[Share]| {
            format!("{}: {}", self.corridor.label(shares[0].place), list(shares.iter().map(part), 12))
        };
        self.divided().chunk_by(|a, b| a.place == b.place).map(place).collect()
    }

    /// What decides the time, and what relieving it would gain.
    pub(crate) fn explanation(&self) -> Option<[String; 2]> {
        let bottleneck = self.bottleneck()?;
        let [decides, improves] = self.slowest_stream(&bottleneck);
        let Some(unlimited) = bottleneck.unlimited_time else { return Some([decides, improves]) };
        let shelters = if self.optimum().is_some() { "these shelters" } else { "as many shelters" };
        let size = format!(
            "Shelter size: with no limit on it, {shelters} would have everyone safe in {}, which is {} less.",
            exact_duration(unlimited),
            duration(self.time() - unlimited)
        );
        let as_it_is = format!("As it is, {}{}", decides[..1].to_lowercase(), &decides[1..]);
        Some([size, if bottleneck.link.is_some() { format!("{as_it_is} {improves}") } else { as_it_is }])
    }

    fn slowest_stream(&self, bottleneck: &Bottleneck) -> [String; 2] {
        let corridor = &self.corridor;
        let (crowd, places) = (
            people(self.head_count(bottleneck.people)),
            corridor.run_label(bottleneck.first..=bottleneck.last),
        );
        let who =
            format!("the {crowd} of {places} {}", if bottleneck.people == 1.0 { "needs" } else { "need" });
        let travel =
            format!("{} to travel to shelter {}", duration(bottleneck.travel_time), bottleneck.shelter + 1);
        let Some(link) = bottleneck.link else {
            return [
                format!("Distance: {who} {travel}, with no queue."),
                "Only a nearer shelter or a higher speed would help.".to_owned(),
            ];
        };
        let (name, capacity) = (corridor.link_label(link), people(corridor.capacities()[link]));
        let queue = format!("{} to pass {name} at {capacity}/s", duration(bottleneck.queue_time));
        let decides = match bottleneck.is_mostly_queue() {
            true => format!("A queue: {who} {queue}, and {travel}."),
            false => format!("Distance: {who} {travel}, and {queue}."),
        };
        let gain = self.time() - bottleneck.relieved_time;
        let outcome = if gain > 1e-9 * self.time() {
            format!("take {}, which is {} less", exact_duration(bottleneck.relieved_time), duration(gain))
        } else {
            format!("still take {}, held up by another link or other people", duration(self.time()))
        };
        [decides, format!("If that link were not the limit, this plan would {outcome}.")]
    }
}
