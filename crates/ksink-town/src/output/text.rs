//! Answers for people to read.

use std::io::{Result, Write};

use ksink_show::WriteOptions;
use ksink_show::terminal::Terminal;
use ksink_show::words::{
    capitalised, counted, decimal, duration, exact_duration, number, people, printable, shortened, whole,
};

use crate::plan::{Curve, Plan, Settings, Stats, gap};
use crate::town::Town;

const MOST_QUEUES: usize = 3;

pub(super) fn write_plan(out: &mut dyn Write, plan: &Plan, options: &WriteOptions) -> Result<()> {
    let mut page = Terminal { out, options };
    page.lead(&plan.headline(exact_duration))?;
    if plan.town.total_people() > 0.0 {
        let sentences = [plan.proof()].into_iter().chain(plan.remarks()).chain(plan.beside_nearest());
        sentences
            .filter(|sentence| !sentence.is_empty())
            .try_for_each(|sentence| page.paragraph(&sentence))?;
    }
    write_shelters(&mut page, plan)?;
    writeln!(page.out)?;
    if let Some(sites) = plan.where_to_build() {
        page.paragraph(&sites)?;
    }
    if let Some(explanation) = plan.explanation() {
        page.paragraph(&format!("What decides the time. {explanation}"))?;
    }
    let queues = plan.queues();
    if !queues.is_empty() {
        page.paragraph("The longest queues:")?;
        queues
            .iter()
            .take(MOST_QUEUES)
            .try_for_each(|queue| page.paragraph(&format!("  {}", plan.queue_sentence(queue))))?;
    }
    if options.has_arrivals() {
        let who = if plan.time().is_some() { "" } else { ", of those who reach a shelter" };
        page.paragraph(&format!("Arrivals{who}: {}", plan.arrivals().sentence()))?;
    }
    footer(&mut page, &plan.town, &plan.settings, plan.stats)
}

fn write_shelters(page: &mut Terminal, plan: &Plan) -> Result<()> {
    let mut shelters: Vec<_> = (0..).zip(plan.shelters()).collect();
    shelters.retain(|(_, shelter)| !shelter.zone_exit || shelter.people > 0.0);
    if shelters.is_empty() {
        return Ok(());
    }
    let mut rows =
        vec![["#", "Shelter", "Id", "People", "Room left", "Last arrival"].map(String::from).to_vec()];
    rows[0].extend(["Mean", "90% by"].map(String::from).into_iter().filter(|_| page.options.has_arrivals()));
    for (index, shelter) in &shelters {
        let kind = match () {
            () if shelter.zone_exit => "",
            () if shelter.existing => " (existing)",
            () => " (new)",
        };
        let if_used = |time: f64| if shelter.people > 0.0 { duration(time) } else { "-".to_owned() };
        let mut row = vec![
            (index + 1).to_string(),
            plan.town.label(shelter.place) + kind,
            printable(&shortened(&shelter.id, 24)).into_owned(),
            number(whole(shelter.people, f64::round)),
            shelter.room.map_or("no limit".to_owned(), |room| number(whole(room, f64::round))),
            if_used(shelter.time),
        ];
        let arrivals = page.options.has_arrivals().then(|| plan.arrivals_at(*index)).flatten();
        row.extend(
            arrivals.into_iter().flat_map(|arrivals| [arrivals.mean_time, arrivals.time_90].map(if_used)),
        );
        rows.push(row);
    }
    writeln!(page.out)?;
    if page.numbered_table(&rows, |column| ![1, 2].contains(&column))? {
        return Ok(());
    }
    // Too narrow for columns, so each shelter gets a sentence.
    for (row, (_, shelter)) in rows[1..].iter().zip(&shelters) {
        let room = shelter.room.map_or(String::new(), |_| format!(", with room for {} more", row[4]));
        let when = if shelter.people > 0.0 { format!(" in {}", row[5]) } else { String::new() };
        let arrivals =
            row.get(6..8).map_or(String::new(), |times| format!(" (mean {}, 90% by {})", times[0], times[1]));
        page.paragraph(&format!(
            "{}. {}, id {}: {}{when}{arrivals}{room}.",
            row[0],
            capitalised(&row[1]),
            row[2],
            people(whole(shelter.people, f64::round))
        ))?;
    }
    Ok(())
}

pub(super) fn write_curve(out: &mut dyn Write, curve: &Curve, options: &WriteOptions) -> Result<()> {
    let mut page = Terminal { out, options };
    page.lead("The best time found for each number of new shelters, and the time that no plan can beat:")?;
    let points = curve.points();
    let mut rows = vec![["k", "Time", "Seconds", "Gain", "Bound", "Gap"].map(String::from).to_vec()];
    rows.extend(points.iter().map(|point| {
        let gain = point
            .gain
            .map_or(String::new(), |gain| if gain > 0.0 { duration(gain) } else { "none".to_owned() });
        let [time, seconds, bound, gap] = match point.time.zip(point.lower_bound) {
            Some((time, _)) if point.optimal => {
                [duration(time), decimal(time, 2), duration(time), "0%".to_owned()]
            }
            Some((time, bound)) => {
                [duration(time), decimal(time, 2), gap::time_below(bound, time), gap::percent(time, bound)]
            }
            None => ["no plan".to_owned(), String::new(), String::new(), String::new()],
        };
        vec![point.k.to_string(), time, seconds, gain, bound, gap]
    }));
    writeln!(page.out)?;
    page.table_with_bars(rows, 2, &points.iter().map(|point| point.time.unwrap_or(0.0)).collect::<Vec<_>>())?;
    writeln!(page.out)?;
    if let Some((k, why)) = curve.last_failure() {
        page.paragraph(&format!("With {}, {why}", counted(k, "new shelter")))?;
    }
    footer(&mut page, &curve.town, &curve.settings, Some(curve.stats))
}

fn footer(page: &mut Terminal, town: &Town, settings: &Settings, stats: Option<Stats>) -> Result<()> {
    page.paragraph(&format!("Assumed: {}.", settings.assumptions(town).join("; ")))?;
    let Some(stats) = stats.filter(|_| page.options.has_stats()) else { return Ok(()) };
    let [read, solve] = [stats.read_seconds, stats.solve_seconds].map(|seconds| decimal(seconds, 3));
    page.paragraph(&format!("Stats: {}; read in {read} s, solved in {solve} s.", town.summary()))
}
