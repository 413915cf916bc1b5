//! Moves points onto the nearest line.

use rstar::primitives::{GeomWithData, Line};
use rstar::{PointDistance, RTree};

use super::points::{Spot, What};
use super::route::Route;
use crate::error::{Result, refuse};
use crate::geodesy::{self, LonLat, in_space};
use crate::words::{counted, grouped, people};

/// Longer segments are indexed in parts, so that a chord stays within centimetres of the ground.
const LONGEST_CHORD: f64 = 1000.0;
const MOST_PARTS: f64 = 2000.0;
/// If nothing is within this many metres of the route, the layers do not belong together.
const UNRELATED: f64 = 50_000.0;

/// The nearest point of some segment.
#[derive(Clone, Copy, Debug)]
pub(super) struct Foot {
    pub segment: usize,
    /// How far along the segment, from 0 to 1.
    pub share: f64,
    pub point: LonLat,
    /// The ground metres to it.
    pub offset: f64,
}

/// A chord, with its segment, its number among that segment's parts and their count.
type Chord = GeomWithData<Line<[f64; 3]>, (usize, f64, f64)>;

pub(super) struct Segments {
    ends: Vec<[LonLat; 2]>,
    tree: RTree<Chord>,
}

impl Segments {
    pub fn new(ends: Vec<[LonLat; 2]>) -> Self {
        let mut chords = Vec::with_capacity(ends.len());
        for (segment, &[from, to]) in ends.iter().enumerate() {
            let parts = (in_space(from).distance_2(&in_space(to)).sqrt() / LONGEST_CHORD)
                .ceil()
                .clamp(1.0, MOST_PARTS);
            let at = |part: f64| in_space(geodesy::between(from, to, part / parts));
            chords.extend(
                (0..parts as u32)
                    .map(f64::from)
                    .map(|part| Chord::new(Line::new(at(part), at(part + 1.0)), (segment, part, parts))),
            );
        }
        chords.retain(|chord| chord.geom().length_2() > 0.0);
        Self { ends, tree: RTree::bulk_load(chords) }
    }

    pub fn nearest(&self, point: LonLat) -> Option<Foot> {
        let target = in_space(point);
        let chord = self.tree.nearest_neighbor(target)?;
        let (line, (segment, part, parts)) = (chord.geom(), chord.data);
        let share = (part
            + (line.nearest_point(&target).distance_2(&line.from) / line.length_2()).sqrt().min(1.0))
            / parts;
        let foot = geodesy::between(self.ends[segment][0], self.ends[segment][1], share);
        let straight = in_space(foot).distance_2(&target).sqrt();
        Some(Foot {
            segment,
            share,
            point: foot,
            offset: if straight < 10_000.0 { straight } else { geodesy::distance(foot, point) },
        })
    }
}

/// People or a shelter, on the route.
pub(super) struct Stop {
    pub position: f64,
    pub point: LonLat,
    pub people: f64,
    pub name: Option<String>,
    pub is_shelter: bool,
}

pub(super) struct Index<'a> {
    route: &'a Route,
    segments: Segments,
}

impl<'a> Index<'a> {
    pub fn new(route: &'a Route) -> Self {
        Self {
            route,
            segments: Segments::new(route.points.windows(2).map(|pair| [pair[0], pair[1]]).collect()),
        }
    }

    /// Moves `spots` onto the route, and notes how far they moved and which were left out.
    pub fn snap(
        &self,
        spots: Vec<Spot>,
        what: What,
        max_offset: Option<f64>,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Stop>> {
        let Some(feet) =
            spots.iter().map(|spot| self.segments.nearest(spot.point)).collect::<Option<Vec<Foot>>>()
        else {
            refuse!("the route has no length. Draw it as a line.");
        };
        self.check_related(&spots, &feet, max_offset)?;
        let amount = |amount: f64| {
            if what == What::People { people(amount) } else { counted(amount as usize, "shelter") }
        };
        let (mut stops, mut offsets, mut left_out) =
            (Vec::with_capacity(spots.len()), Vec::with_capacity(spots.len()), 0.0);
        for (spot, foot) in spots.into_iter().zip(feet) {
            let weight = if what == What::People { spot.people } else { 1.0 };
            if max_offset.is_some_and(|most| foot.offset > most + 0.001) {
                left_out += weight;
                continue;
            }
            offsets.push((foot.offset, weight));
            let [from, to] = [foot.segment, foot.segment + 1].map(|point| self.route.positions[point]);
            let position = from + (to - from) * foot.share;
            stops.push(Stop {
                position,
                point: foot.point,
                people: spot.people,
                name: spot.name,
                is_shelter: what == What::Shelters,
            });
        }
        offsets.retain(|&(_, weight)| weight > 0.0);
        offsets.sort_by(|a, b| a.0.total_cmp(&b.0));
        let total: f64 = offsets.iter().map(|offset| offset.1).sum();
        let within = |share: f64| {
            let mut seen = 0.0;
            let found = offsets.iter().find(|offset| {
                seen += offset.1;
                seen >= share * total
            });
            grouped(found.or(offsets.last()).map_or(0.0, |offset| offset.0.round()), 0)
        };
        if total > 0.0 {
            notes.push(format!(
                "moved {} onto the route: half by up to {} m, 90% by up to {} m, and all by up to {} m",
                amount(total),
                within(0.5),
                within(0.9),
                within(2.0)
            ));
        }
        if let Some(most) = max_offset {
            notes.push(format!(
                "--max-offset left out {} more than {} m from the route",
                amount(left_out),
                grouped(most, 1)
            ));
        }
        Ok(stops)
    }

    fn check_related(&self, spots: &[Spot], feet: &[Foot], max_offset: Option<f64>) -> Result<()> {
        let nearest = feet.iter().map(|foot| foot.offset).fold(f64::INFINITY, f64::min);
        if nearest <= UNRELATED.max(max_offset.unwrap_or(0.0)) {
            return Ok(());
        }
        let swapped = spots
            .iter()
            .take(100)
            .map(|spot| [spot.point[1], spot.point[0]])
            .filter(|&point| geodesy::is_on_earth(point));
        let remedy = match swapped
            .filter_map(|point| self.segments.nearest(point))
            .any(|foot| foot.offset <= UNRELATED)
        {
            true => "Latitude and longitude look swapped, in this file or in the route; exchange them",
            false => "Check that the files cover the same area, and their coordinate systems (--crs)",
        };
        refuse!("even its nearest point is {} km from the route. {remedy}.", grouped(nearest / 1000.0, 0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_index_finds_what_a_search_of_every_segment_finds() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut point = || [geodesy::wrapped(179.95 + 0.1 * rng.f64()), 60.0 + 0.05 * rng.f64()];
        let ends: Vec<[LonLat; 2]> = (0..12).map(|_| [point(), point()]).collect();
        let segments = Segments::new(ends.clone());
        for target in (0..15).map(|_| point()) {
            let samples = ends.iter().flat_map(|&[from, to]| {
                (0..=2000).map(move |step| geodesy::between(from, to, f64::from(step) / 2000.0))
            });
            let least = samples.map(|sample| geodesy::distance(sample, target)).fold(f64::INFINITY, f64::min);
            assert!((-2.0..0.1).contains(&(segments.nearest(target).unwrap().offset - least)));
        }
    }
}
