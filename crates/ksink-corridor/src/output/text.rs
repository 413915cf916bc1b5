//! Answers for people to read.

use std::io::{Result, Write};

use unicode_width::UnicodeWidthStr;

use super::{WriteOptions, chart};
use crate::plan::Stats;
use crate::words::{capitalised, decimal, duration, exact_duration, number, people};
use crate::{Corridor, Curve, Plan, Settings, Site};

struct Page<'a> {
    out: &'a mut dyn Write,
    options: &'a WriteOptions,
}

impl Page<'_> {
    fn wrapped(&self, text: &str, indent: &str) -> String {
        self.options.width.map_or_else(
            || text.to_owned(),
            |width| textwrap::fill(text, textwrap::Options::new(width).subsequent_indent(indent)),
        )
    }

    fn lead(&mut self, text: &str) -> Result<()> {
        writeln!(self.out, "{}", self.options.paint("1", &self.wrapped(text, "")))
    }

    fn paragraph(&mut self, text: &str) -> Result<()> {
        writeln!(self.out, "{}", self.wrapped(text, "  "))
    }

    fn footer(&mut self, corridor: &Corridor, settings: &Settings, stats: Option<Stats>) -> Result<()> {
        self.paragraph(&format!("Assumed: {}.", settings.assumptions(corridor).join("; ")))?;
        let Some(stats) = stats.filter(|_| self.options.stats) else { return Ok(()) };
        let [read, solve] = [stats.read_seconds, stats.solve_seconds].map(|seconds| decimal(seconds, 3));
        self.paragraph(&format!(
            "Stats: {}, {} feasibility tests; read in {read} s, solved in {solve} s.",
            stats.algorithm, stats.feasibility_tests
        ))
    }
}

/// Pads each cell to its column's width, on the left where `is_numeric` says so.
fn aligned(rows: &[Vec<String>], is_numeric: impl Fn(usize) -> bool) -> Vec<String> {
    let widths: Vec<usize> = (0..rows[0].len())
        .map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0))
        .collect();
    let pad = |(column, cell): (usize, &String)| {
        let padding = " ".repeat(widths[column] - cell.width());
        if is_numeric(column) { format!("  {padding}{cell}") } else { format!("  {cell}{padding}") }
    };
    rows.iter().map(|row| row.iter().enumerate().map(pad).collect()).collect()
}

pub(super) fn write_plan(out: &mut dyn Write, plan: &Plan, options: &WriteOptions) -> Result<()> {
    let mut page = Page { out, options };
    page.lead(&plan.headline(exact_duration))?;
    if let Some(remark) = plan.remark() {
        page.paragraph(&remark)?;
    }
    if !plan.shelters().is_empty() {
        if plan.corridor.place_count() > 1 {
            writeln!(page.out, "\n{}", chart::strip(plan, options).join("\n"))?;
        }
        writeln!(page.out)?;
        write_shelters(&mut page, plan)?;
    }
    writeln!(page.out)?;
    if let Some([decides, improves]) = plan.explanation() {
        page.paragraph(&format!("What decides the time. {decides} {improves}"))?;
    }
    if options.arrivals {
        page.paragraph(&format!("Arrivals: {}", plan.arrivals().sentence()))?;
    }
    if let Some(proof) = plan.proof() {
        page.paragraph(&format!("Proof. {proof}"))?;
    }
    page.footer(&plan.corridor, &plan.settings, plan.stats)
}

fn write_shelters(page: &mut Page, plan: &Plan) -> Result<()> {
    let mut rows = vec![["#", "Shelter", "Position", "Serves", "People", "Time"].map(String::from).to_vec()];
    rows[0].extend(["Mean", "90% by"].map(String::from).into_iter().filter(|_| page.options.arrivals));
    for (index, shelter) in plan.shelters().iter().enumerate() {
        let whereabouts = plan.whereabouts(shelter) + if shelter.existing { " (existing)" } else { "" };
        let mut row = vec![
            (index + 1).to_string(),
            whereabouts,
            plan.corridor.show(shelter.position),
            plan.served(shelter),
            number(shelter.people),
            duration(shelter.time),
        ];
        if page.options.arrivals {
            row.extend(
                plan.arrivals_at(index)
                    .into_iter()
                    .flat_map(|arrivals| [arrivals.mean_time, arrivals.time_90].map(duration)),
            );
        }
        rows.push(row);
    }
    let lines = aligned(&rows, |column| ![1, 3].contains(&column));
    if page.options.width.is_none_or(|width| lines[0].width() <= width) {
        writeln!(page.out, "{}", lines[0])?;
        for (index, line) in lines[1..].iter().enumerate() {
            let (number, rest) = line.split_at(2 + rows[rows.len() - 1][0].len());
            writeln!(page.out, "{}{rest}", page.options.paint_group(index, number))?;
        }
        return Ok(());
    }
    // Too narrow for columns, so each shelter gets a sentence.
    for (row, shelter) in rows[1..].iter().zip(plan.shelters()) {
        let arrivals =
            row.get(6..8).map_or(String::new(), |times| format!(" (mean {}, 90% by {})", times[0], times[1]));
        page.paragraph(&format!(
            "{}. {} ({}) serves {}: {} in {}{arrivals}.",
            row[0],
            capitalised(&row[1]),
            row[2],
            row[3],
            people(shelter.people),
            row[5]
        ))?;
    }
    Ok(())
}

pub(super) fn write_curve(out: &mut dyn Write, curve: &Curve, options: &WriteOptions) -> Result<()> {
    let mut page = Page { out, options };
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
    let mut lines = aligned(&rows, |_| true);
    if lines[0].len() + 10 > options.picture_width() {
        rows.iter_mut().for_each(|row| drop(row.remove(2)));
        lines = aligned(&rows, |_| true);
    }
    let room = options.picture_width().saturating_sub(lines[0].len() + 2);
    let longest = curve.points().iter().filter_map(|point| point.1).fold(f64::MIN_POSITIVE, f64::max);
    writeln!(page.out, "\n{}", lines[0])?;
    for (line, (_, time)) in lines[1..].iter().zip(curve.points()) {
        match chart::bar(time.unwrap_or(0.0) / longest, room).as_str() {
            "" => writeln!(page.out, "{}", line.trim_end())?,
            bar => writeln!(page.out, "{line}  {}", options.paint_group(0, bar))?,
        }
    }
    writeln!(page.out)?;
    if let Some(why) = curve
        .points()
        .iter()
        .rfind(|point| point.1.is_none())
        .and_then(|point| curve.corridor.solve(point.0, &curve.settings).err())
    {
        page.paragraph(&capitalised(&why.to_string()))?;
    }
    page.footer(&curve.corridor, &curve.settings, Some(curve.stats))
}
