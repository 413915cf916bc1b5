//! GPX 1.0 and 1.1: tracks and routes are lines, and waypoints are points. All else is passed over.

use ksink_show::words::grouped;
use ksink_show::{Error, Result};
use quick_xml::events::{BytesStart, Event};

use super::layer::{Feature, Layer, Position, Shape};
use crate::geodesy;
use crate::table::{Cell, encoding};
use crate::xml::{attribute, push_text};

#[derive(Default)]
struct Gpx {
    waypoints: Vec<(Position, String)>,
    routes: Vec<Vec<Position>>,
    /// Each track's segments.
    tracks: Vec<Vec<Vec<Position>>>,
}

/// The elements that matter. One counts only where the schema puts it, and not in an extension.
#[derive(Clone, Copy, PartialEq)]
enum Element {
    Root,
    Waypoint,
    WaypointName,
    Route,
    Track,
    Segment,
    Other,
}

pub(super) fn read(bytes: &[u8], wants_lines: bool, notes: &mut Vec<String>) -> Result<Layer> {
    // A declared encoding often lies, so it counts only where the text cannot be UTF-8.
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]);
    let declared = head.split_once("encoding=").and_then(|parts| parts.1.split(['"', '\'']).nth(1));
    let is_legacy = |label: &&str| !label.to_lowercase().starts_with("utf") && encoding::named(label).is_ok();
    let declared = declared.filter(is_legacy).filter(|_| str::from_utf8(bytes).is_err());
    let file = Gpx::parse(&encoding::detect(bytes, declared, notes)?.decode(bytes))?;
    let mut layer = Layer::default();
    layer.crs = Some("EPSG:4326".to_owned());
    layer.features = if wants_lines {
        let feature = |line| Feature { shapes: vec![Shape::Line(line)], ..Feature::default() };
        file.lines(notes).into_iter().map(feature).collect()
    } else {
        let field = layer.field("name");
        let feature = |(point, name)| Feature {
            shapes: vec![Shape::Point(point)],
            attributes: vec![(field, Cell::Text(name))],
        };
        file.waypoints.into_iter().map(feature).collect()
    };
    Ok(layer)
}

impl Gpx {
    fn parse(text: &str) -> Result<Self> {
        let mut reader = quick_xml::Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().allow_dangling_amp = true;
        let (mut file, mut open) = (Self::default(), Vec::new());
        let cause = loop {
            match reader.read_event() {
                Ok(Event::Start(element)) => match file.enter(open.last().copied(), &element) {
                    Some(entered) => open.push(entered),
                    None => break "a point lacks a number for lat or lon".to_owned(),
                },
                Ok(Event::End(_)) => _ = open.pop(),
                Ok(Event::Eof) if open.is_empty() => return Ok(file),
                Ok(Event::Eof) => break "it is cut short".to_owned(),
                Ok(event) => {
                    if let (Some(Element::WaypointName), Some(waypoint)) =
                        (open.last(), file.waypoints.last_mut())
                    {
                        push_text(&mut waypoint.1, &event);
                    }
                }
                Err(error) => break error.to_string(),
            }
        };
        let line =
            1 + text.bytes().take(reader.buffer_position() as usize).filter(|&byte| byte == b'\n').count();
        Err(Error::input(format!(
            "line {line}: this is not valid GPX ({cause}). Export it again, or convert it to GeoJSON."
        )))
    }

    /// `None` for a point with no position.
    fn enter(&mut self, parent: Option<Element>, element: &BytesStart) -> Option<Element> {
        let position = || {
            let degrees = |name| attribute(element, name)?.trim().parse().ok();
            Some([degrees("lon")?, degrees("lat")?])
        };
        let name = element.name().0.rsplit(':').next()?;
        let entered = match (parent, name) {
            (None, "gpx") => Element::Root,
            (Some(Element::Root), "wpt") => Element::Waypoint,
            (Some(Element::Root), "rte") => Element::Route,
            (Some(Element::Root), "trk") => Element::Track,
            (Some(Element::Waypoint), "name") => Element::WaypointName,
            (Some(Element::Track), "trkseg") => Element::Segment,
            _ => Element::Other,
        };
        match (entered, parent, name) {
            (Element::Waypoint, ..) => self.waypoints.push((position()?, String::new())),
            (Element::Route, ..) => self.routes.push(Vec::new()),
            (Element::Track, ..) => self.tracks.push(Vec::new()),
            (Element::Segment, ..) => self.tracks.last_mut()?.push(Vec::new()),
            (_, Some(Element::Route), "rtept") => self.routes.last_mut()?.push(position()?),
            (_, Some(Element::Segment), "trkpt") => self.tracks.last_mut()?.last_mut()?.push(position()?),
            _ => {}
        }
        Some(entered)
    }

    fn lines(mut self, notes: &mut Vec<String>) -> Vec<Vec<Position>> {
        self.tracks.iter_mut().for_each(|track| track.retain(|segment| !segment.is_empty()));
        if self.tracks.iter().all(Vec::is_empty) {
            return self.routes;
        }
        // A track's segments are one way, with pauses in its recording.
        let pauses = self.tracks.iter().flat_map(|track| track.windows(2));
        let jumps = pauses.filter_map(|pair| Some(geodesy::distance(*pair[0].last()?, *pair[1].first()?)));
        if let Some(longest) = jumps.reduce(f64::max).filter(|&metres| metres >= 1.0) {
            notes.push(format!(
                "joined a track's segments with straight lines, the longest of {} m",
                grouped(longest, 0)
            ));
        }
        if !self.routes.is_empty() {
            notes.push("took the tracks and left the routes".to_owned());
        }
        self.tracks.iter().map(|track| track.concat()).collect()
    }
}
