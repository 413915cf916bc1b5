//! Answers for people to read.

use std::io::{Result, Write};

use ksink_show::WriteOptions;
use ksink_show::terminal::Terminal;
use ksink_show::words::{capitalised, decimal, duration, exact_duration, number, people};

use super::chart;
use crate::plan::Stats;
use crate::{Corridor, Curve, Plan, Settings, Site};

fn footer(page: &mut Terminal, corridor: &Corridor, settings: &Settings, stats: Option<Stats>) -> Result<()> {
    page.paragraph(&format!("Assumed: {}.", settings.assumptions(corridor).join("; ")))?;
    let Some(stats) = stats.filter(|_| page.options.has_stats()) else { return Ok(()) };
    let [read, solve] = [stats.read_seconds, stats.solve_seconds].map(|seconds| decimal(seconds, 3));
    page.paragraph(&format!(
        "Stats: {}, {} feasibility tests; read in {read} s, solved in {solve} s.",
        stats.algorithm, stats.feasibility_tests
    ))
}

pub(super) fn write_plan(out: &mut dyn Write, plan: &Plan, options: &WriteOptions) -> Result<()> {
    let mut page = Terminal { out, options };
    page.lead(&plan.headline(exact_duration))?;
    for remark in plan.remark().into_iter().chain(plan.about_wardens()) {
        page.paragraph(&remark)?;
    }
    if !plan.shelters().is_empty() {
        if plan.corridor.place_count() > 1 {
            let strip = chart::strip(plan, &page);
            writeln!(page.out, "\n{}", strip.join("\n"))?;
        }
        writeln!(page.out)?;
        write_shelters(&mut page, plan)?;
    }
    writeln!(page.out)?;
    if let divisions @ [_, ..] = &plan.divisions()[..] {
        page.paragraph(&format!("Divided places. {}.", divisions.join(". ")))?;
    }
    if let Some([decides, improves]) = plan.explanation() {
        page.paragraph(&format!("What decides the time. {decides} {improves}"))?;
    }
    if options.has_arrivals() {
        page.paragraph(&format!("Arrivals: {}", plan.arrivals().sentence()))?;
    }
    if let Some(proof) = plan.proof() {
        page.paragraph(&format!("Proof. {proof}"))?;
    }
    footer(&mut page, &plan.corridor, &plan.settings, plan.stats)
}

fn write_shelters(page: &mut Terminal, plan: &Plan) -> Result<()> {
    let mut rows = vec![["#", "Shelter", "Position", "Serves", "People", "Time"].map(String::from).to_vec()];
    rows[0].extend(plan.has_sizes().then(|| "Full".to_owned()));
    let arrivals_from = rows[0].len();
    rows[0].extend(["Mean", "90% by"].map(String::from).into_iter().filter(|_| page.options.has_arrivals()));
    for (index, shelter) in plan.shelters().iter().enumerate() {
        let whereabouts = plan.whereabouts(shelter) + if shelter.existing { " (existing)" } else { "" };
        let mut row = vec![
            (index + 1).to_string(),
            whereabouts,
            plan.position_unit().show(shelter.position),
            plan.served(shelter),
            number(plan.head_count(shelter.people)),
            duration(shelter.time),
        ];
        row.extend(plan.has_sizes().then(|| shelter.how_full()));
        if page.options.has_arrivals() {
            row.extend(
                plan.arrivals_at(index)
                    .into_iter()
                    .flat_map(|arrivals| [arrivals.mean_time, arrivals.time_90].map(duration)),
            );
        }
        rows.push(row);
    }
    if page.numbered_table(&rows, |column| ![1, 3].contains(&column))? {
        return Ok(());
    }
    // Too narrow for columns, so each shelter gets a sentence.
    for (row, shelter) in rows[1..].iter().zip(plan.shelters()) {
        let full = shelter.size.map_or(String::new(), |_| format!(" ({})", shelter.how_full()));
        let arrivals = row
            .get(arrivals_from..arrivals_from + 2)
            .map_or(String::new(), |times| format!(" (mean {}, 90% by {})", times[0], times[1]));
        page.paragraph(&format!(
            "{}. {} ({}) serves {}: {}{full} in {}{arrivals}.",
            row[0],
            capitalised(&row[1]),
            row[2],
            row[3],
            people(plan.head_count(shelter.people)),
            row[5]
        ))?;
    }
    Ok(())
}

pub(super) fn write_curve(out: &mut dyn Write, curve: &Curve, options: &WriteOptions) -> Result<()> {
    let mut page = Terminal { out, options };
    let new = if curve.corridor.has_site(Site::Existing) { "new " } else { "" };
    page.lead(&format!("The best time for each number of {new}shelters:"))?;
    let mut rows = vec![["k", "Time", "Seconds", "Gain"].map(String::from).to_vec()];
    rows.extend(curve.with_gains().map(|(k, time, gain)| {
        let gain =
            gain.map_or(String::new(), |gain| if gain > 0.0 { duration(gain) } else { "none".to_owned() });
        vec![
            k.to_string(),
            time.map_or("no plan".to_owned(), duration),
            time.map_or(String::new(), |time| decimal(time, 2)),
            gain,
        ]
    }));
    writeln!(page.out)?;
    let times: Vec<f64> = curve.points().iter().map(|point| point.1.unwrap_or(0.0)).collect();
    page.table_with_bars(rows, 2, &times)?;
    writeln!(page.out)?;
    if let Some(why) = curve
        .points()
        .iter()
        .rfind(|point| point.1.is_none())
        .and_then(|point| curve.corridor.solve(point.0, &curve.settings).err())
    {
        page.paragraph(&capitalised(&why.to_string()))?;
    }
    footer(&mut page, &curve.corridor, &curve.settings, Some(curve.stats))
}
