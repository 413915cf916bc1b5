//! The report: one self-contained page, or its map alone.
//!
//! Everything is worked out and drawn here. The page's script only moves the map, and shows what
//! was computed for each place and each frame.

mod charts;
mod colors;
mod comparison;
mod districts;
mod map;
mod marks;
mod places;
mod playback;
mod sheet;
mod tables;
mod whereabouts;
mod widening;

use std::io::Write;
use std::path::Path;

use ksink_flow::Routing;
use ksink_show::words::{capitalised, duration, printable};
use ksink_show::{Error, ReportFormat, Result, page, refuse};
use serde_json::{Value, json};

use crate::plan::{Curve, Plan};
use comparison::Comparison;
use districts::Districts;
use sheet::Sheet;
use whereabouts::Whereabouts;

const TEMPLATES: [(&str, &str); 10] = [
    ("page.html", include_str!("assets/page.html")),
    ("answer.html", include_str!("assets/answer.html")),
    ("tables.html", include_str!("assets/tables.html")),
    ("map.html", include_str!("assets/map.html")),
    ("layers.html", include_str!("assets/layers.html")),
    ("player.html", include_str!("assets/player.html")),
    ("alone.svg", include_str!("assets/alone.svg")),
    ("map.css", include_str!("assets/map.css")),
    ("town.css", include_str!("assets/town.css")),
    ("town.js", include_str!("assets/town.js")),
];

impl Plan {
    /// Writes the plan as a page, or as a picture of its map.
    ///
    /// # Errors
    ///
    /// `out` fails, or a picture is asked of a town with no coordinates.
    pub fn write_report(&self, out: &mut dyn Write, format: ReportFormat) -> Result<()> {
        write(out, self, format, None)
    }
}

impl Curve {
    /// Writes the curve as a page, with the plan for its greatest k, or as a picture of that plan's map.
    ///
    /// # Errors
    ///
    /// `out` fails, no k of the curve has a plan, or a picture is asked of a town with no coordinates.
    pub fn write_report(&self, out: &mut dyn Write, format: ReportFormat) -> Result<()> {
        match self.plans.iter().rev().find_map(|(_, plan)| plan.as_ref().ok()) {
            Some(plan) => write(out, plan, format, Some(self)),
            None => Err(self.last_failure().map_or_else(
                || Error::input("the curve has no plan to draw. Allow more shelters."),
                |(_, why)| why.clone(),
            )),
        }
    }
}

/// The headline before its figure, the figure, and the rest.
fn emphasised(plan: &Plan) -> [String; 3] {
    let headline = plan.headline(duration);
    let start = headline.find(|letter: char| letter.is_ascii_digit()).unwrap_or(headline.len());
    let (before, rest) = headline.split_at(start);
    let end = [" of ", " with "].into_iter().filter_map(|word| rest.find(word)).min().unwrap_or_default();
    [before, &rest[..end], &rest[end..]].map(String::from)
}

fn write(out: &mut dyn Write, plan: &Plan, format: ReportFormat, curve: Option<&Curve>) -> Result<()> {
    let (town, sheet) = (&plan.town, Sheet::new(&plan.town));
    if format == ReportFormat::Svg && sheet.is_none() {
        refuse!(
            "the places have no coordinates, so there is no map to draw. Give them lon and lat, or x and y, or write the report as .html."
        );
    }
    let districts = Districts::new(plan, sheet.as_ref());
    let arrows = sheet.as_ref().map(|sheet| map::arrows(plan, sheet, &districts)).unwrap_or_default();
    let source = Path::new(&town.origin().name).file_name().map(|name| name.to_string_lossy());
    let credit = town.origin().maps.as_ref().and_then(|maps| maps.credit.as_deref());
    let assumptions = plan.settings.assumptions(town);
    let mut context = json!({
        "title": plan.headline(duration),
        "source": source.as_deref().map(printable),
        "guarantee": if town.total_people() > 0.0 { plan.proof() } else { String::new() },
        "assumptions": assumptions.iter().map(|text| capitalised(&printable(text))).collect::<Vec<_>>(),
        "credit": credit.map(printable),
        "is_split": plan.routing() == Routing::Split,
        "map": sheet.as_ref().map(|sheet| map::view(plan, sheet, &districts, &arrows)),
    });
    if format == ReportFormat::Svg {
        let small_print = format!("Assumed: {}. {}", assumptions.join("; "), credit.unwrap_or_default());
        context["lines"] = json!({
            "title": map::wrapped(&plan.headline(duration), 21.0),
            "guarantee": map::wrapped(context["guarantee"].as_str().unwrap_or_default(), 12.0),
            "small_print": map::wrapped(&small_print, 12.0),
        });
        return Ok(out.write_all(page::render(&TEMPLATES, "alone.svg", &context)?.as_bytes())?);
    }
    let (comparison, whereabouts) =
        (Comparison::new(plan, &districts.nearest, curve), Whereabouts::new(town));
    let data = json!({
        "places": sheet.as_ref().map(|sheet| places::view(plan, sheet, &districts, &whereabouts, &arrows)),
        "playback": playback::view(plan, sheet.as_ref(), &districts),
    });
    let of_page = [
        ("headline", json!(emphasised(plan))),
        ("summary", json!(town.summary())),
        ("remarks", json!(plan.remarks())),
        ("explanation", json!(plan.explanation())),
        ("comparison", comparison.view(plan)),
        ("is_gain_mixed", json!(comparison.is_gain_mixed)),
        ("arrivals", json!(charts::arrivals(plan, &comparison))),
        ("curve", json!(curve.map(charts::curve))),
        ("shelters", tables::shelters(plan, &districts, &whereabouts)),
        ("queues", tables::queues(plan, &whereabouts)),
        ("signs", tables::signs(plan, sheet.as_ref(), &districts, &whereabouts)),
        ("late", tables::late(plan, &whereabouts)),
        ("widening", widening::view(plan, &whereabouts)),
        ("can_play", json!(!data["playback"].is_null())),
        // No name can then end the element that holds it.
        ("data", Value::String(data.to_string().replace('<', "\\u003c"))),
    ];
    of_page.into_iter().for_each(|(name, value)| context[name] = value);
    Ok(out.write_all(page::render(&TEMPLATES, "page.html", &context)?.as_bytes())?)
}
