//! Where a user proposes a shelter.

use ksink_core::{Point, Site};
use ksink_read::list;
use ksink_show::words::{list, quoted};
use ksink_show::{Result, refuse};

use super::Settings;
use crate::{Corridor, parse_distance};

/// A point of a corridor, as a user names it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Location {
    /// Metres, on the table's own scale.
    Position(f64),
    /// A place's name, a position such as `1.2km`, or `place:` and an index.
    Text(String),
}

impl Location {
    /// Splits a comma-separated list, keeping together any place's name that holds a comma.
    pub fn list(text: &str, corridor: &Corridor) -> Vec<Self> {
        list::split(text, |name| !named(corridor, name).is_empty()).into_iter().map(Self::Text).collect()
    }

    /// The index of the place that is here.
    ///
    /// # Errors
    ///
    /// It names no one point of the corridor, or one inside a link.
    pub fn place(&self, corridor: &Corridor) -> Result<usize> {
        match self.find(corridor)? {
            Point::Vertex(place) => Ok(place),
            Point::Edge { edge, .. } => refuse!(
                "this point is inside {}, and a place is needed. Give its name, its position or place:INDEX.",
                corridor.link_label(edge)
            ),
        }
    }

    pub(crate) fn find(&self, corridor: &Corridor) -> Result<Point> {
        match self {
            Self::Position(position) => at_position(corridor, *position),
            Self::Text(text) => from_text(corridor, text.trim()),
        }
    }

    /// The point, if a shelter may stand there.
    pub(super) fn find_site(&self, corridor: &Corridor, settings: &Settings) -> Result<Point> {
        let point = self.find(corridor)?;
        let is_forbidden = |place: usize| corridor.site(place) == Site::Forbidden;
        match point {
            Point::Vertex(place) if is_forbidden(place) => {
                refuse!(
                    "the table says that nothing may be built at {}. Choose another site, or change the table.",
                    corridor.label(place)
                )
            }
            Point::Edge { edge, .. } if is_forbidden(edge) || is_forbidden(edge + 1) => {
                refuse!(
                    "nothing may be built inside {}, since an end of it is marked \"no\". Choose another site, or change the table.",
                    corridor.link_label(edge)
                )
            }
            Point::Edge { edge, .. } if settings.at_places => refuse!(
                "a shelter lies inside {}, which --at-places forbids. Name a place.",
                corridor.link_label(edge)
            ),
            _ => Ok(point),
        }
    }
}

/// The places with this name, or failing that with this name in any case.
fn named(corridor: &Corridor, name: &str) -> Vec<usize> {
    let in_any_case = corridor.places_called(name);
    let exact: Vec<usize> =
        in_any_case.iter().copied().filter(|&place| corridor.name(place) == Some(name)).collect();
    if exact.is_empty() { in_any_case.to_vec() } else { exact }
}

fn by_index(places: impl Iterator<Item = usize>) -> String {
    list(places.map(|place| format!("place:{place}")), 6)
}

fn from_text(corridor: &Corridor, text: &str) -> Result<Point> {
    if let Some(index) = text.strip_prefix("place:") {
        return match index.trim().parse() {
            Ok(place) if place < corridor.place_count() => Ok(Point::Vertex(place)),
            _ => refuse!(
                "there is no {}. Places count from 0 to {}.",
                quoted(text),
                corridor.place_count() - 1
            ),
        };
    }
    let unit = corridor.origin().unit;
    let as_position = parse_distance(text).map(|position| at_position(corridor, position));
    match (&named(corridor, text)[..], as_position) {
        ([], Ok(_)) if !unit.is_base() && text.parse::<f64>().is_ok_and(|number| number != 0.0) => refuse!(
            "{} has no unit, and the table is not in metres. Write {text}{} or {text}m.",
            quoted(text),
            unit.symbol
        ),
        ([], Ok(point)) => point,
        ([], Err(_)) => refuse!(
            "{} is neither a place's name nor a position. Check its spelling, or give a position such as 1.2km.",
            quoted(text)
        ),
        (&[place], Ok(Ok(point))) if point != Point::Vertex(place) && text.parse::<f64>().is_ok() => {
            refuse!(
                "{} is both a name and a position. Write place:{place} for the one or {text}m for the other.",
                quoted(text)
            )
        }
        (&[place], _) => Ok(Point::Vertex(place)),
        (several, _) => refuse!(
            "several places are called {}. Choose among {}.",
            quoted(text),
            by_index(several.iter().copied())
        ),
    }
}

fn at_position(corridor: &Corridor, position: f64) -> Result<Point> {
    let (distance, slack) = (corridor.distance_to(position), 1e-12 * position.abs());
    if !(-slack..=corridor.span() + slack).contains(&distance) || !position.is_finite() {
        let [first, last] =
            [0, corridor.place_count() - 1].map(|place| corridor.show(corridor.position(place)));
        refuse!(
            "{} is off the corridor, which runs from {first} to {last}. A bare number is in metres.",
            corridor.show(position)
        );
    }
    let distance = distance.clamp(0.0, corridor.span());
    let places = corridor.places_before(|metres| metres < distance - slack)
        ..corridor.places_before(|metres| metres <= distance + slack);
    match places.len() {
        0 => Ok(corridor.point_in(places.start - 1, (position - corridor.position(places.start - 1)).abs())),
        1 => Ok(Point::Vertex(places.start)),
        _ => refuse!(
            "several places are at {}, with doors or gates between them. Give a name, or choose among {}.",
            corridor.show(position),
            by_index(places)
        ),
    }
}
