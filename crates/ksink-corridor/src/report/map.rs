//! The corridor on a map, true in shape.

use ksink_read::geodesy::{self, LonLat};
use ksink_show::page::COLORS;
use ksink_show::page::axis::{line, percent, round_step};
use ksink_show::page::labels::text_width;
use ksink_show::words::{grouped, shortened};
use serde_json::{Value, json};

use super::road::Road;
use super::strip;
use crate::{Bottleneck, Plan, Site};

const MOST_CORNERS: usize = 1200;
const MOST_DOTS: usize = 120;
/// The map is square and at least this many pixels wide, and its labels are laid out for that.
const PIXELS: f64 = 280.0;
/// The share of the square that the corridor spans.
const FILL: f64 = 0.84;

/// From degrees to shares of the square, across and up.
struct Frame {
    centre: LonLat,
    middle: [f64; 2],
    metres: f64,
}

impl Frame {
    fn around(points: &[LonLat]) -> Option<Self> {
        let centre = *points.get(points.len() / 2)?;
        let flat: Vec<[f64; 2]> = points.iter().map(|&point| geodesy::flatten(centre, point)).collect();
        let extent = |axis: usize| {
            flat.iter()
                .fold((0.0_f64, 0.0_f64), |(low, high), point| (low.min(point[axis]), high.max(point[axis])))
        };
        let ((west, east), (south, north)) = (extent(0), extent(1));
        let metres = (east - west).max(north - south) / FILL;
        (metres > 0.0).then_some(Self {
            centre,
            middle: [west.midpoint(east), south.midpoint(north)],
            metres,
        })
    }

    fn place(&self, point: LonLat) -> [f64; 2] {
        let flat = geodesy::flatten(self.centre, point);
        [0, 1].map(|axis| 0.5 + (flat[axis] - self.middle[axis]) / self.metres)
    }
}

/// Boxes that are taken, in pixels, with y running up.
struct Taken(Vec<[f64; 4]>);

impl Taken {
    fn claim(&mut self, [x, y]: [f64; 2], [left, right]: [f64; 2], half_height: f64) -> bool {
        let new = [x * PIXELS + left, x * PIXELS + right, y * PIXELS - half_height, y * PIXELS + half_height];
        let is_free = new[0] >= 0.0
            && new[1] <= PIXELS
            && self
                .0
                .iter()
                .all(|old| new[1] < old[0] || old[1] < new[0] || new[3] < old[2] || old[3] < new[2]);
        self.0.extend(is_free.then_some(new));
        is_free
    }
}

fn spot([x, y]: [f64; 2]) -> Value {
    json!({"x": percent(x), "y": percent(1.0 - y)})
}

pub(super) fn view(plan: &Plan, road: &Road, bottleneck: Option<&Bottleneck>) -> Option<Value> {
    let (corridor, points) = (&plan.corridor, plan.corridor.coordinates());
    let stride = points.len().div_ceil(MOST_CORNERS).max(1);
    let sample =
        |first: usize, last: usize| (first..last).step_by(stride).chain([last]).map(|place| points[place]);
    let whole: Vec<LonLat> = sample(0, points.len().checked_sub(1)?).collect();
    let frame = Frame::around(&whole)?;
    let draw = |first: usize, last: usize| line(sample(first, last).map(|point| frame.place(point)));
    let halfway = |link: usize| frame.place(geodesy::between(points[link], points[link + 1], 0.5));

    // The scale bar and the north arrow keep their corners.
    let mut taken = Taken(vec![[0.0, 90.0, 0.0, 30.0], [PIXELS - 30.0, PIXELS, PIXELS - 26.0, PIXELS]]);
    let shown = strip::shown(plan, bottleneck);
    let group = |&index: &usize| {
        let shelter = &plan.shelters()[index];
        let at = frame.place([shelter.lon?, shelter.lat?]);
        let width = (text_width(&(index + 1).to_string()) + 10.0).max(22.0);
        // Shelters of limited size often stand together, so their badges step aside.
        let steps: &[f64] = if plan.has_sizes() { &[0.0, -1.0, 1.0, -2.0, 2.0] } else { &[0.0] };
        let mut shifts = steps.iter().map(|step| step * (width + 1.0).ceil());
        let shift = shifts.find(|shift| taken.claim(at, [shift - width / 2.0, shift + width / 2.0], 11.0));
        Some(json!({
            "number": index + 1, "color": index % COLORS, "existing": shelter.existing, "at": spot(at), "width": width.round(),
            "has_badge": shift.is_some(), "shift": shift,
            "path": shelter.first.zip(shelter.last).map(|(first, last)| draw(first, last)),
        }))
    };
    let groups: Vec<Value> = shown.iter().filter_map(group).collect();

    let mut fullest: Vec<_> = road.bars.iter().collect();
    fullest.sort_by(|a, b| b.height.total_cmp(&a.height));
    fullest.truncate(MOST_DOTS);
    let dot = |bar: &&super::road::Bar| {
        let at = frame.place(points[bar.place]);
        let name = corridor.name(bar.place).map(|_| shortened(&corridor.label(bar.place), 20).into_owned());
        let width = name.as_deref().map_or(0.0, text_width);
        let sides = [("start", [14.0, 16.0 + width]), ("end", [-16.0 - width, -14.0])];
        let anchor =
            sides.into_iter().find(|side| name.is_some() && taken.claim(at, side.1, 7.5)).map(|side| side.0);
        let radius = (bar.height.sqrt() * if road.bars.len() > 60 { 4.0 } else { 7.0 }).round() / 10.0 + 1.0;
        json!({"at": spot(at), "radius": radius, "color": strip::group_of(plan, bar.place) % COLORS, "name": name, "anchor": anchor})
    };
    let forbidden =
        (0..points.len()).step_by(stride).filter(|&place| corridor.site(place) == Site::Forbidden).take(200);
    let unit = corridor.origin().unit.fit_for(frame.metres / 2.0);
    let length = round_step(frame.metres / unit.to_base(10.0));
    Some(json!({
        "road": draw(0, points.len() - 1),
        "forbidden": forbidden.filter(|_| stride == 1).map(|place| draw(place.saturating_sub(1), (place + 1).min(points.len() - 1))).collect::<String>(),
        "blocked": (0..points.len() - 1).filter(|&link| corridor.capacities()[link] == 0.0).take(50).map(|link| spot(halfway(link))).collect::<Vec<_>>(),
        "bottleneck": bottleneck.and_then(|found| found.link).map(|link| draw(link, link + 1)),
        "groups": groups,
        "dots": fullest.iter().map(dot).collect::<Vec<_>>(),
        "scale": {"end": percent(0.04 + unit.to_base(length) / frame.metres), "text": format!("{} {}", grouped(length, 3), unit.symbol)},
    }))
}
