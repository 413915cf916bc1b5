//! A plan in plain words, for the terminal and the report alike.

use ksink_flow::Routing;
use ksink_show::words::{counted, decimal, duration, exact_duration, grouped, list, number, people, whole};

use super::answers::{Cause, Queue};
use super::{Plan, Question, gap, parts};

impl Plan {
    /// What [`SavedPlan::verify`](crate::SavedPlan::verify) found, for the user: the answer, its
    /// bound and its assumptions.
    pub fn verdict(&self) -> String {
        let assumed = self.settings.assumptions(&self.town).join("; ");
        let lines = [self.headline(exact_duration), self.proof()].into_iter().chain(self.about_deadline());
        let lines: Vec<String> = lines.filter(|line| !line.is_empty()).collect();
        format!("Verified. {}\nAssumed: {assumed}.", lines.join("\n"))
    }

    /// "3 new shelters and the 8 existing ones".
    fn all_shelters(&self) -> String {
        let exits = self.sinks.iter().filter(|&&place| self.town.is_zone_exit(place)).count();
        let (built, existing) = (self.built(), self.sinks.len() - self.built() - exits);
        let parts = [
            (built, counted(built, "new shelter")),
            (
                existing,
                format!(
                    "the {}",
                    counted(existing, if built > 0 { "existing one" } else { "existing shelter" })
                ),
            ),
            (exits, format!("{} from the hazard zone", counted(exits, "exit"))),
        ];
        match list(parts.into_iter().filter(|part| part.0 > 0).map(|part| part.1), 3) {
            none if none.is_empty() => "no shelter".to_owned(),
            some => some,
        }
    }

    /// "4,000 of 4,502 people (88.8%) are safe by 20 min", or that everyone is.
    fn safe_by(&self, deadline: f64) -> String {
        let (safe, total, by) =
            (self.safe().unwrap_or_default(), self.town.total_people(), duration(deadline));
        match gap::is_closed(total, safe) {
            true => format!("Everyone is safe by {by}"),
            false => format!(
                "{} of {} ({}%) are safe by {by}",
                number(whole(safe, f64::floor)),
                people(total),
                decimal((safe / total * 1000.0).floor() / 10.0, 1)
            ),
        }
    }

    /// The answer in one sentence. `show` spells out its time.
    pub(crate) fn headline(&self, show: fn(f64) -> String) -> String {
        let shelters = self.all_shelters();
        let how = if self.settings.routing == Routing::Nearest { ", each going to the nearest" } else { "" };
        match (self.question, self.time()) {
            _ if self.town.total_people() == 0.0 => {
                "Nobody is in this town, so no shelter is needed.".to_owned()
            }
            (Question::MostSafe(deadline), _) | (Question::Given(Some(deadline)), None) => {
                format!("{} with {shelters}{how}.", self.safe_by(deadline))
            }
            (_, time) => {
                format!("Everyone is safe in {} with {shelters}{how}.", show(time.unwrap_or_default()))
            }
        }
    }

    /// What is proved about how much better any plan could be, in plain words.
    pub fn proof(&self) -> String {
        let rivals = match self.question {
            Question::Given(_) if self.settings.routing == Routing::Split => {
                "No plan with these shelters".to_owned()
            }
            Question::Given(_) => "No plan of signs to these shelters".to_owned(),
            _ if self.k == 0 => "No plan without new shelters".to_owned(),
            _ => format!("No plan with {}", counted(self.k, "new shelter")),
        };
        let (safe, total) = (self.safe().unwrap_or_default(), self.town.total_people());
        let of_time = match self.time() {
            Some(time) if gap::is_closed(time, self.lower_bound) => Some(format!("{rivals} is faster.")),
            // Nothing was searched for, so the bound is too loose to hint at a gain.
            Some(_) if self.settings.routing == Routing::Nearest => Some(
                "That is with no plan. Leave out the option nearest to find good signs to these shelters."
                    .to_owned(),
            ),
            Some(_) if self.lower_bound == 0.0 => {
                Some("Nothing is yet proved about how close to the best that is.".to_owned())
            }
            Some(time) => Some(format!(
                "{rivals} can beat {} ({} less).",
                gap::time_below(self.lower_bound, time),
                gap::percent(time, self.lower_bound)
            )),
            None => None,
        };
        let of_people = self.upper_bound.filter(|_| !gap::is_closed(total, safe)).map(|most| {
            // A bound has some slack for rounding, which shows where nobody is safe.
            match gap::is_closed(most, safe) || most - safe <= (1e-6 * total).min(0.01) {
                true => format!("{rivals} has more people safe by then."),
                false if gap::is_closed(total, most) => {
                    "It is not ruled out that a better plan has everyone safe by then.".to_owned()
                }
                false => {
                    format!("{rivals} can have more than {} safe by then.", number(whole(most, f64::ceil)))
                }
            }
        });
        let of_count = self.least_k.zip(self.deadline()).map(|(least, deadline)| {
            match (self.built(), duration(deadline)) {
                (0, deadline) => format!("The deadline of {deadline} is met with no new shelter."),
                (built, deadline) if least >= built => format!("No fewer meet the deadline of {deadline}."),
                (_, deadline) => {
                    format!("Fewer might meet the deadline of {deadline}, but it takes at least {least}.")
                }
            }
        });
        let of_time =
            of_time.filter(|_| of_people.is_none() || !matches!(self.question, Question::MostSafe(_)));
        [of_count, of_time, of_people].into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    /// What else a reader must know to take the answer rightly.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::from_iter(self.about_cut_off_parts());
        if matches!(self.question, Question::Fastest | Question::MostSafe(_))
            && self.built() < self.k
            && !self.sinks.is_empty()
        {
            let gain = if self.is_optimal() {
                "more would gain nothing"
            } else {
                "the search ended without finding a use for more; a longer --time-limit may"
            };
            remarks.push(format!("That is fewer than the {} allowed: {gain}.", number(self.k as f64)));
        }
        remarks.extend(self.about_deadline());
        let mut starts = self.graph.vertices().iter().filter(|vertex| vertex.weight > 0.0);
        if self.safe() == Some(0.0) && starts.all(|vertex| Some(vertex.delay) >= self.deadline()) {
            remarks.push("Nobody starts before the deadline, since delays count toward it.".to_owned());
        }
        let late: Vec<(usize, f64)> =
            self.late().iter().copied().enumerate().filter(|late| late.1 > 0.0).collect();
        if !late.is_empty() {
            remarks.push(format!("Not safe by then: {}.", self.town.crowd_label(late)));
        }
        if self.time().is_none() {
            let never = self.assignments().into_iter().filter(|share| share.time.is_none());
            let never = self.town.crowd_label(never.map(|share| (share.place, share.people)));
            remarks.push(format!("Never safe, for want of a way or of room: {never}."));
        }
        remarks.extend(self.about_full_shelters());
        remarks
    }

    /// New shelters that went where they had to, and not where they do the most.
    fn about_cut_off_parts(&self) -> Option<String> {
        if matches!(self.question, Question::Given(_)) {
            return None;
        }
        let is_cut_off = parts::cut_off(&self.graph);
        let is_taken = |&shelter: &usize| is_cut_off[self.sinks[shelter]];
        let taken = Some((0..self.sinks.len()).filter(is_taken).count()).filter(|&taken| taken > 0)?;
        let shares =
            self.assignments().into_iter().filter(|share| share.shelter.as_ref().is_some_and(is_taken));
        Some(format!(
            "Parts that are cut off from the rest took {} of the {}, for {}. If they are not really cut off, {}.",
            number(taken as f64),
            counted(self.built(), "new shelter"),
            self.town.crowd_label(shares.map(|share| (share.place, share.people))),
            self.town.way_remedy()
        ))
    }

    /// The coordinates of the new shelters, which an id or a street's name leaves open.
    pub(crate) fn where_to_build(&self) -> Option<String> {
        let site = |place: usize| {
            Some(format!("shelter {} at {}", self.shelter_at(place)? + 1, self.town.position_label(place)?))
        };
        let sites: Vec<String> = self.new_places().filter_map(site).collect();
        let axes = if self.town.has_local_coordinates() { "" } else { " (latitude, longitude)" };
        (!sites.is_empty()).then(|| format!("Where to build{axes}: {}.", sites.join("; ")))
    }

    /// Whichever of the time and the people safe the headline leaves out.
    fn about_deadline(&self) -> Option<String> {
        match (self.question, self.time()?) {
            (Question::Given(Some(deadline)), _) => Some(format!("{}.", self.safe_by(deadline))),
            (Question::MostSafe(_), time) => Some(format!("The last is safe in {}.", exact_duration(time))),
            _ => None,
        }
    }

    fn about_full_shelters(&self) -> Option<String> {
        let time = self.time().filter(|_| self.settings.routing == Routing::Signs)?;
        let full = self.outcome().sinks.iter().filter(|sink| sink.passed_on > 0.0).count();
        let otherwise = match self.first_come_time() {
            _ if full == 0 => return None,
            Some(other) if gap::is_closed(other, time) => "it takes no longer".to_owned(),
            Some(other) => format!("it takes {}", exact_duration(other)),
            None => "some find no room".to_owned(),
        };
        Some(format!(
            "More come to {} than there is room for, and wardens send the earliest on. If they fill first come, first served, {otherwise}.",
            counted(full, "shelter")
        ))
    }

    /// The plan beside what happens without one.
    pub(crate) fn beside_nearest(&self) -> Option<String> {
        let time = self.time().filter(|&time| time > 0.0 && self.settings.routing != Routing::Nearest)?;
        let outcome = match self.nearest_time() {
            None => "some would never find room".to_owned(),
            Some(other) if gap::is_closed(other.max(time), other.min(time)) => {
                "it would take just as long".to_owned()
            }
            Some(other) if other < 1.1 * time => format!("it would take {}", exact_duration(other)),
            Some(other) => {
                format!("it would take {}, {} times as long", exact_duration(other), decimal(other / time, 1))
            }
        };
        Some(format!("If everyone simply went to the nearest of these shelters, {outcome}."))
    }

    /// The cause of the last arrival.
    pub(crate) fn explanation(&self) -> Option<String> {
        let (town, last) = (&self.town, self.bottleneck()?);
        let who = format!("the last to arrive, from {}, ", town.label(last.place));
        let goal = self.sinks[last.shelter];
        let travel = format!(
            "travel {} to shelter {} ({})",
            duration(last.travel_time),
            last.shelter + 1,
            town.label(goal)
        );
        let start = (last.delay > 0.0).then(|| format!("start after {}", duration(last.delay)));
        let wait =
            last.link.filter(|_| last.queue_time > 0.005 * (last.delay + last.travel_time)).map(|link| {
                let (name, capacity) =
                    (town.link_label(link, self.entry(link)), people(town.capacities()[link]));
                format!(
                    "wait {} in all, longest for {name}, which passes {capacity}/s",
                    duration(last.queue_time)
                )
            });
        let travel = (goal != last.place).then_some(travel);
        let cause = match last.cause {
            Cause::Queue => "A queue",
            Cause::Delay => "A late start",
            Cause::Distance => "A long way",
        };
        Some(format!("{cause}: {who}{}.", list([start, travel, wait].into_iter().flatten(), 3)))
    }

    /// "312 waiting for Broadway from Quay to Market, after 2 min".
    pub(crate) fn queue_sentence(&self, queue: &Queue) -> String {
        let when = if queue.time > 0.0 {
            format!("after {}", duration(queue.time))
        } else {
            "at the start".to_owned()
        };
        format!(
            "{} waiting for {}, {when}",
            grouped(queue.people, 0),
            self.town.link_label(queue.link, queue.place)
        )
    }
}
