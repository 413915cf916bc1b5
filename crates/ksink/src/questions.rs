//! Puts a command's question to a corridor or a town.

use std::time::Duration;

use ksink_corridor::{Algorithm, Corridor, Location};
use ksink_show::refuse;
use ksink_town::{Routing, Town};

use crate::arguments::Problem;
use crate::input::{Area, as_town};
use crate::output::{Answer, Result};
use crate::progress::Progress;

#[derive(Clone, Copy)]
pub enum Question<'a> {
    Fastest(usize),
    Fewest(f64),
    MostSafe(usize, f64),
    Curve(usize),
    Given { at: &'a [String], nearest: bool, deadline: Option<f64> },
}

impl Problem {
    pub fn ask(&self, question: Question, progress: &Progress) -> Result<Answer> {
        match self.network.read(&self.table, &self.reading, Default::default(), progress)? {
            Area::Town(town) => self.ask_town(&town, None, question, progress),
            Area::Corridor(corridor, options) => {
                match self.reason_for_network(&corridor, question) {
                    Some(reason) => {
                        progress.note(&[format!(
                            "{reason}, so the corridor is answered as a network, with shelters at places"
                        )]);
                        self.ask_town(&as_town(&corridor, &options)?, Some(&corridor), question, progress)
                    }
                    None => {
                        if self.time_limit.is_some() || self.seed.is_some() {
                            progress.note(&["--time-limit and --seed have no effect on a corridor, which is solved exactly".to_owned()]);
                        }
                        progress.during("solving", || self.ask_corridor(&corridor, question))
                    }
                }
            }
        }
    }

    /// What the corridor's own solver cannot answer.
    fn reason_for_network(&self, corridor: &Corridor, question: Question) -> Option<&'static str> {
        Some(match question {
            _ if corridor.start_delays().iter().any(|&delay| delay > 0.0) => "the table has start delays",
            _ if self.ignore_existing => "--ignore-existing is given",
            _ if !self.close.is_empty() => "--close is given",
            Question::Given { nearest: true, .. } => "--nearest is given",
            Question::MostSafe(..) | Question::Given { deadline: Some(_), .. } => {
                "the question is who is safe by a deadline"
            }
            _ => return None,
        })
    }

    fn ask_corridor(&self, corridor: &Corridor, question: Question) -> Result<Answer> {
        let settings = ksink_corridor::Settings::default()
            .at_places(self.at_places)
            .delay(self.delay.unwrap_or(0.0))
            .algorithm(self.algorithm)
            .single_threaded(self.single_threaded)
            .split(self.split);
        let settings = self.size.into_iter().fold(settings, ksink_corridor::Settings::size);
        let plan = match question {
            Question::Curve(max_k) => return corridor.curve(max_k, &settings).map(Answer::Curve),
            Question::Fastest(k) | Question::MostSafe(k, _) => corridor.solve(k, &settings),
            Question::Fewest(deadline) => corridor.meet_deadline(deadline, &settings),
            Question::Given { at, .. } => corridor.evaluate(&locations(at, corridor), &settings),
        };
        plan.map(Answer::Plan)
    }

    /// `corridor` is what the town was made from, if it was.
    fn ask_town(
        &self,
        town: &Town,
        corridor: Option<&Corridor>,
        question: Question,
        progress: &Progress,
    ) -> Result<Answer> {
        if self.algorithm != Algorithm::Auto {
            refuse!("--algorithm: the paper's algorithms do not plan networks. Leave it out.");
        }
        let settings = self.town_settings(town, corridor, question)?;
        progress.searching(|watch| {
            let settings = settings.progress(watch);
            let plan = match question {
                Question::Curve(max_k) => return town.curve(max_k, &settings).map(Answer::TownCurve),
                Question::Fastest(k) => town.solve(k, &settings),
                Question::Fewest(deadline) => town.meet_deadline(deadline, &settings),
                Question::MostSafe(k, deadline) => town.most_safe(k, deadline, &settings),
                Question::Given { at, deadline, .. } => {
                    town.evaluate(&places(at, town, corridor)?, deadline, &settings)
                }
            };
            Ok(Answer::TownPlan(Box::new(plan?)))
        })
    }

    fn town_settings(
        &self,
        town: &Town,
        corridor: Option<&Corridor>,
        question: Question,
    ) -> Result<ksink_town::Settings> {
        use ksink_town::Settings;
        // On a corridor, people divide as soon as any shelter has a size.
        let divides = corridor.is_some_and(|corridor| {
            self.size.is_some() || corridor.shelter_sizes().iter().any(|size| size.is_finite())
        });
        let routing = match question {
            Question::Given { nearest: true, .. } => Routing::Nearest,
            _ if self.split || divides => Routing::Split,
            _ => Routing::Signs,
        };
        let mut settings = Settings::default()
            .routing(routing)
            .delay(self.delay.unwrap_or(0.0))
            .ignore_existing(self.ignore_existing)
            .close(found_in(&self.close, "--close", |list| town.find_links(list))?)
            .single_threaded(self.single_threaded);
        settings = self.size.into_iter().fold(settings, Settings::size);
        settings = self.seed.into_iter().fold(settings, Settings::seed);
        let limit =
            self.time_limit.map(|seconds| Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX));
        Ok(limit.into_iter().fold(settings, Settings::time_limit))
    }
}

fn locations(lists: &[String], corridor: &Corridor) -> Vec<Location> {
    lists.iter().flat_map(|list| Location::list(list, corridor)).collect()
}

/// On a corridor, `--at` names points as it does under the corridor's own questions.
fn places(lists: &[String], town: &Town, corridor: Option<&Corridor>) -> Result<Vec<usize>> {
    let Some(corridor) = corridor else { return found_in(lists, "--at", |list| town.find_all(list)) };
    let found: Result<_> =
        locations(lists, corridor).iter().map(|location| location.place(corridor)).collect();
    found.map_err(|error| error.at("--at"))
}

/// All that the lists of a repeated `option` name.
fn found_in(lists: &[String], option: &str, find: impl Fn(&str) -> Result<Vec<usize>>) -> Result<Vec<usize>> {
    let found: Result<Vec<_>> = lists.iter().map(|list| find(list)).collect();
    Ok(found.map_err(|error| error.at(option))?.concat())
}
