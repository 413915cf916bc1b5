//! Puts people and shelters on the streets, as places and links.

use super::graph::{Cut, Edge, Graph};
use super::options::{ImportOptions, Mode};
use super::people::Crowd;
use super::plane::Point;
use super::rules::{Flow, WALKING_SPEED};
use super::shelters::Shelter;
use super::stops::{Grain, Stops};
use super::tables::{Link, Place, Site, Tables};
use super::{hazard, names, parts};

/// How a crowd or a shelter stands to its place.
struct Way {
    node: usize,
    /// The metres and the seconds along the street, between its foot and that place.
    metres: f64,
    seconds: f64,
    is_safe: bool,
}

struct Builder {
    tables: Tables,
    /// For each node of the graph, its place, once it has one.
    places: Vec<Option<usize>>,
    names: Vec<String>,
    /// What may be built on the street itself.
    site: Site,
    walking: f64,
}

pub(super) fn tables(
    mut graph: Graph,
    crowds: &[Crowd],
    shelters: &[Shelter],
    grain: Grain,
    options: &ImportOptions,
    notes: &mut Vec<String>,
) -> Tables {
    let is_open = options.sites.is_none() && (options.hazard.is_none() || !options.builds_only_outside());
    let ways = divide(&mut graph, crowds, shelters, grain, is_open);
    let (to_shelters, to_crowds) = ways.split_at(shelters.len());
    // Whoever is nearest to a street outside the zone is safe on reaching it.
    let mut exits = hazard::exits(&graph);
    exits.extend(to_crowds.iter().filter(|way| way.is_safe).map(|way| way.node));
    let names = names::of_nodes(&graph);
    graph.edges.retain(|edge| !edge.kind.is_safe && edge.ends[0] != edge.ends[1]);

    let existing =
        shelters.iter().zip(to_shelters).filter(|(shelter, _)| shelter.exists).map(|(_, way)| way.node);
    let inhabited: Vec<(usize, f64)> =
        to_crowds.iter().zip(crowds).map(|(way, crowd)| (way.node, crowd.people)).collect();
    notes.extend(parts::stranded(
        &graph,
        &inhabited,
        &existing.chain(exits.iter().copied()).collect::<Vec<_>>(),
    ));

    let mut builder = Builder {
        tables: Tables {
            plane: graph.plane,
            places: Vec::new(),
            links: Vec::new(),
            has_hazard: options.hazard.is_some(),
        },
        places: vec![None; graph.nodes.len()],
        names,
        site: if is_open { Site::Allowed } else { Site::Forbidden },
        walking: options.table.common_speed().filter(|_| options.mode == Mode::Walk).unwrap_or(WALKING_SPEED),
    };
    graph.edges.iter().for_each(|edge| builder.add_street(&graph, edge));
    exits.iter().for_each(|&node| builder.add_exit(&graph, node));
    builder.add_crowds(&graph, crowds, to_crowds, grain);
    builder.add_shelters(&graph, shelters, to_shelters, grain);
    builder.tables
}

/// Cuts the streets at their places, and returns the way of each shelter and then of each crowd.
fn divide(
    graph: &mut Graph,
    crowds: &[Crowd],
    shelters: &[Shelter],
    grain: Grain,
    is_open: bool,
) -> Vec<Way> {
    let mut stops = Stops::at_ends(graph);
    stops.serve(shelters.iter().map(|shelter| shelter.foot.cut), grain.gathering / 5.0);
    stops.serve(
        crowds.iter().filter(|crowd| crowd.home.is_some()).map(|crowd| crowd.foot.cut),
        grain.gathering,
    );
    // Empty places serve only as sites, and for a polygon's people.
    if is_open || crowds.is_empty() || crowds.iter().any(|crowd| crowd.home.is_none()) {
        stops.fill((0..graph.edges.len()).filter(|&edge| !graph.edges[edge].kind.is_safe), grain.spacing);
    }
    let feet =
        shelters.iter().map(|shelter| shelter.foot.cut).chain(crowds.iter().map(|crowd| crowd.foot.cut));
    let way = |foot: Cut| {
        let (edge, stop) = (&graph.edges[foot.edge], stops.nearest(foot));
        let metres = (stop.at - foot.at).abs();
        let speed = edge.flows.iter().flatten().map(|flow| flow.speed).fold(f64::INFINITY, f64::min);
        (stop, Way { node: 0, metres, seconds: metres / speed, is_safe: edge.kind.is_safe })
    };
    let (mut cuts, mut ways): (Vec<Cut>, Vec<Way>) = feet.map(way).unzip();
    cuts.extend(stops.inner());
    ways.iter_mut().zip(graph.cut(&cuts)).for_each(|(way, node)| way.node = node);
    ways
}

impl Builder {
    fn add(&mut self, place: Place) -> usize {
        self.tables.places.push(place);
        self.tables.places.len() - 1
    }

    fn place(&mut self, graph: &Graph, node: usize) -> usize {
        self.places[node].unwrap_or_else(|| {
            let name = self.names[node].clone();
            let place =
                self.add(Place { point: graph.nodes[node], name, site: self.site, ..Place::default() });
            *self.places[node].insert(place)
        })
    }

    /// One link for a street that is the same both ways, and otherwise one for each direction.
    fn add_street(&mut self, graph: &Graph, edge: &Edge) {
        let (mut ends, mut points) =
            (edge.ends.map(|node| self.place(graph, node)), edge.course.points.clone());
        let is_oneway = edge.flows[0] != edge.flows[1];
        for flow in &edge.flows[..1 + usize::from(is_oneway)] {
            if let Some(flow) = *flow {
                let (length, name) = (edge.length(), graph.names[edge.kind.name].clone());
                self.tables.links.push(Link { ends, length, flow, is_oneway, name, points: points.clone() });
            }
            ends.reverse();
            points.reverse();
        }
    }

    fn add_exit(&mut self, graph: &Graph, node: usize) {
        let place = self.place(graph, node);
        let place = &mut self.tables.places[place];
        place.site = Site::Exit;
        place.name = match self.names[node].as_str() {
            "" => "Edge of the hazard zone".to_owned(),
            street => format!("Edge of the hazard zone at {street}"),
        };
    }

    /// A place beside the street, and the open ground between the two, where nobody queues.
    fn add_aside(&mut self, aside: Place, street: usize, length: f64, is_oneway: bool) {
        let points: Vec<Point> = vec![aside.point, self.tables.places[street].point];
        let (ends, flow) = ([self.add(aside), street], Flow { capacity: f64::INFINITY, speed: self.walking });
        self.tables.links.push(Link { ends, length, flow, is_oneway, name: String::new(), points });
    }

    /// People who share a place all take as long as the farthest of them, so that no time is too short.
    fn add_crowds(&mut self, graph: &Graph, crowds: &[Crowd], ways: &[Way], grain: Grain) {
        let (band, mut near, mut far) = (grain.spacing / 2.0, Vec::new(), Vec::new());
        for (crowd, way) in crowds.iter().zip(ways) {
            let (place, seconds) =
                (self.place(graph, way.node), crowd.foot.offset / self.walking + way.seconds);
            match crowd.home {
                Some(home) if crowd.foot.offset > band => {
                    far.push((place, seconds * self.walking, home, crowd, way.node))
                }
                _ => {
                    near.push((place, crowd));
                    let place = &mut self.tables.places[place];
                    (place.people, place.delay) = (place.people + crowd.people, place.delay.max(seconds));
                }
            }
        }
        near.sort_by_key(|entry| entry.0);
        for together in near.chunk_by(|a, b| a.0 == b.0) {
            let place = &mut self.tables.places[together[0].0];
            if let Some(name) =
                names::of_crowds(together.iter().map(|entry| entry.1)).filter(|_| place.site != Site::Exit)
            {
                place.name = name;
            }
        }
        far.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        let mut rest = &far[..];
        while let Some(&(street, metres, point, _, node)) = rest.first() {
            let count =
                rest.iter().take_while(|other| other.0 == street && other.1 >= metres - band).count().max(1);
            let name = match (
                names::of_crowds(rest[..count].iter().map(|other| other.3)),
                self.names[node].as_str(),
            ) {
                (Some(name), _) => name,
                (None, "") => String::new(),
                (None, street) => format!("Off {street}"),
            };
            let people = rest[..count].iter().map(|other| other.3.people).sum();
            self.add_aside(
                Place { point, name, people, site: Site::Forbidden, ..Place::default() },
                street,
                metres,
                true,
            );
            rest = &rest[count..];
        }
    }

    /// A shelter at the roadside stands on the street's place, if that has no other.
    fn add_shelters(&mut self, graph: &Graph, shelters: &[Shelter], ways: &[Way], grain: Grain) {
        let mut is_taken: Vec<bool> =
            self.tables.places.iter().map(|place| place.site == Site::Exit).collect();
        for (shelter, way) in shelters.iter().zip(ways) {
            let street = self.place(graph, way.node);
            is_taken.resize(self.tables.places.len(), false);
            let named = [&shelter.name, &self.names[way.node]].into_iter().find(|name| !name.is_empty());
            let name = named.unwrap_or(&shelter.label).clone();
            let (site, size) = (if shelter.exists { Site::Existing } else { Site::Allowed }, shelter.size);
            if shelter.foot.offset <= grain.gathering && !std::mem::replace(&mut is_taken[street], true) {
                let place = &mut self.tables.places[street];
                (place.name, place.site, place.size) = (name, site, size);
            } else {
                let aside = Place { point: shelter.point, name, site, size, ..Place::default() };
                self.add_aside(aside, street, shelter.foot.offset + way.metres, false);
            }
        }
    }
}
