//! The report: one self-contained page, or its strip alone.
//!
//! Everything is drawn here, once for each plan that the page offers. The page's script only swaps
//! those drawings and plays frames that were computed here too.

mod arrivals;
mod map;
mod playback;
mod road;
mod strip;
mod view;

use std::io::Write;

use ksink_show::Result;
use ksink_show::page::{self, axis, charts, labels};
use ksink_show::words::{counted, duration};
use serde_json::{Value, json};

use crate::{Algorithm, Curve, Plan, ReportFormat};

/// Further plans are embedded while the page stays under this many bytes.
const BUDGET: usize = 1_600_000;
const MOST_PLANS: usize = 24;

const TEMPLATES: [(&str, &str); 7] = [
    ("page.html", include_str!("assets/page.html")),
    ("plan.html", include_str!("assets/plan.html")),
    ("choices.html", include_str!("assets/choices.html")),
    ("figures.html", include_str!("assets/figures.html")),
    ("strip.html", include_str!("assets/strip.html")),
    ("alone.svg", include_str!("assets/alone.svg")),
    ("page.js", include_str!("assets/page.js")),
];

fn render(template: &str, context: &Value) -> Result<String> {
    page::render(&TEMPLATES, template, context)
}

impl Plan {
    /// Writes the plan as a page, which also offers the best plans for nearby numbers of shelters,
    /// or as a picture of the strip.
    ///
    /// # Errors
    ///
    /// `out` fails.
    pub fn write_report(&self, out: &mut dyn Write, format: ReportFormat) -> Result<()> {
        let k = self.built();
        let ks: Vec<usize> = if k <= 8 { (0..=(k + 3).max(8)).collect() } else { (k - 4..=k + 4).collect() };
        write(out, self, format, ks, None)
    }
}

impl Curve {
    /// Writes the curve as a page, which opens on the plan for its greatest k, or as a picture of
    /// that plan's strip.
    ///
    /// # Errors
    ///
    /// `out` fails, or no plan exists for any k of the curve.
    pub fn write_report(&self, out: &mut dyn Write, format: ReportFormat) -> Result<()> {
        let most = self.max_k();
        let plan = self.corridor.solve(most, &self.settings.algorithm(Algorithm::Auto))?;
        // A long curve offers every k at first, then ever fewer.
        let growth = (most as f64 / 8.0).powf(1.0 / (MOST_PLANS - 10) as f64);
        let next = |&k: &usize| {
            Some(if k < 8 || most <= MOST_PLANS { k + 1 } else { (k as f64 * growth).ceil() as usize })
        };
        write(
            out,
            &plan,
            format,
            std::iter::successors(Some(0), next).take_while(|&k| k < most).collect(),
            Some(self),
        )
    }
}

fn write(
    out: &mut dyn Write,
    chosen: &Plan,
    format: ReportFormat,
    mut ks: Vec<usize>,
    curve: Option<&Curve>,
) -> Result<()> {
    let road = road::Road::new(&chosen.corridor, chosen.position_unit());
    if format == ReportFormat::Svg {
        return Ok(out.write_all(render("alone.svg", &view::picture(chosen, &road))?.as_bytes())?);
    }
    let draw = |plan: &Plan| render("plan.html", &view::page(plan, &road, chosen.deadline()));
    let is_proposal = chosen.optimum().is_some();
    let mut offered =
        vec![Offer { k: chosen.k(), time: chosen.time(), is_proposal, is_chosen: true, html: draw(chosen)? }];
    let mut size = offered[0].html.len();
    // If not all fit, those nearest the chosen plan matter most.
    ks.retain(|&k| {
        (is_proposal || k != chosen.k()) && (k <= chosen.corridor.place_count() || chosen.has_sizes())
    });
    ks.sort_by_key(|&k| k.abs_diff(chosen.built()));
    for k in ks {
        let Ok(plan) = chosen.corridor.solve(k, &chosen.settings.algorithm(Algorithm::Auto)) else {
            continue;
        };
        let html = draw(&plan)?;
        size += html.len();
        if size > BUDGET {
            break;
        }
        offered.push(Offer { k, time: plan.time(), is_proposal: false, is_chosen: false, html });
    }
    offered.sort_by_key(|offer| (offer.k, !offer.is_proposal));
    // One plan that gains nothing makes the point.
    while let [.., earlier, _, last] = &offered[..]
        && !last.is_chosen
        && !earlier.is_proposal
        && earlier.time <= last.time * (1.0 + 1e-9)
    {
        offered.pop();
    }
    let context = json!({
        "title": chosen.headline(duration),
        "source": std::path::Path::new(&chosen.corridor.origin().name).file_name().map(|name| ksink_show::words::printable(&name.to_string_lossy()).into_owned()),
        "has_sizes": chosen.has_sizes(),
        "tiers": labels::TIERS,
        "offers": describe(&offered, chosen),
        "new": if chosen.built() < chosen.sinks.len() { "new " } else { "" },
        "line": curve.filter(|curve| curve.points().len() > offered.len() + 1).map(|curve| charts::curve(curve.points())),
    });
    Ok(out.write_all(render("page.html", &context)?.as_bytes())?)
}

/// A plan that the reader can choose.
struct Offer {
    k: usize,
    time: f64,
    is_proposal: bool,
    is_chosen: bool,
    html: String,
}

fn describe(offered: &[Offer], chosen: &Plan) -> Vec<Value> {
    let longest = offered.iter().map(|offer| offer.time).fold(f64::MIN_POSITIVE, f64::max);
    let describe = |offer: &Offer| {
        let one_fewer =
            offered.iter().find(|other| other.k + 1 == offer.k && !other.is_proposal && !offer.is_proposal);
        let gain = one_fewer.map(|other| {
            if other.time > offer.time * (1.0 + 1e-9) {
                format!("{} less", duration(other.time - offer.time))
            } else {
                "no gain".to_owned()
            }
        });
        json!({
            "k": offer.k,
            "label": format!("{}{}", counted(offer.k, "shelter"), if offer.is_proposal { ", as proposed" } else { "" }),
            "proposal": offer.is_proposal,
            "chosen": offer.is_chosen,
            "seconds": offer.time,
            "time": duration(offer.time),
            "share": axis::percent(offer.time / longest),
            "gain": if offer.is_proposal { Some("as proposed".to_owned()) } else { gain },
            "misses": chosen.deadline().is_some_and(|deadline| offer.time > deadline * (1.0 + 1e-9)),
            "html": offer.html,
        })
    };
    offered.iter().map(describe).collect()
}
