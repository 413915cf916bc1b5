//! GraphML, as OSMnx saves a street network.

use std::collections::HashMap;

use ksink_show::{Result, refuse};

use super::graph::{self, Nodes};
use super::layer::Layer;
use crate::table::Cell;
use crate::wkt;
use crate::xml::{Item, Xml};

/// Values by their attributes' names.
type Data = Vec<(String, String)>;

struct Edge {
    ends: [String; 2],
    is_directed: bool,
    data: Data,
}

fn get<'a>(data: &'a Data, name: &str) -> Option<&'a str> {
    data.iter().find(|entry| entry.0 == name).map(|entry| entry.1.trim())
}

pub(super) fn read(text: &str) -> Result<Layer> {
    let (mut xml, mut layer) = (Xml::new(text, "GraphML file"), graph::layer());
    let (mut keys, mut nodes, mut edges) = (Keys::default(), Nodes::default(), Vec::new());
    let mut is_directed = true;
    while let Some(item) = xml.next()? {
        let Item::Start(element) = item else { continue };
        let names = ["id", "key", "attr.name", "edgedefault", "source", "target", "directed", "for"];
        let [id, key, name, edge_default, source, target, directed, owner] =
            xml.attributes(&element, names)?.map(Option::unwrap_or_default);
        match element.local_name().as_ref() {
            "key" => {
                let default = xml.content()?;
                keys.names.insert(id.into_owned(), name.to_string());
                if !default.trim().is_empty() && owner != "graph" && owner != "node" {
                    keys.edge_defaults.push((name.into_owned(), default));
                }
            }
            "graph" => is_directed = edge_default != "undirected",
            "data" if keys.names.get(&*key).is_some_and(|name| name == "crs") => {
                layer.crs = Some(xml.content()?.trim().to_owned());
            }
            "node" => {
                let data = keys.data(&mut xml)?;
                let coordinates =
                    [["x", "lon"], ["y", "lat"]].map(|[name, other]| get(&data, name).or(get(&data, other)));
                nodes.add(&id, coordinates).map_err(|error| error.at(xml.line()))?;
            }
            "edge" => edges.push(Edge {
                ends: [source.into_owned(), target.into_owned()],
                is_directed: if directed.is_empty() {
                    is_directed
                } else {
                    directed == "true" || directed == "1"
                },
                data: keys.data(&mut xml)?,
            }),
            "hyperedge" => {
                refuse!("{}: a hyperedge is no street. Save the graph with plain edges.", xml.line())
            }
            _ => {}
        }
    }
    // Edges may come before their nodes.
    for (number, mut edge) in (1..).zip(edges) {
        let missing: Data =
            keys.edge_defaults.iter().filter(|entry| get(&edge.data, &entry.0).is_none()).cloned().collect();
        edge.data.extend(missing);
        add(&mut layer, &nodes, &edge).map_err(|error| error.at(format!("edge {number}")))?;
    }
    Ok(layer)
}

#[derive(Default)]
struct Keys {
    names: HashMap<String, String>,
    edge_defaults: Data,
}

impl Keys {
    /// The data of the element that has just started.
    fn data(&self, xml: &mut Xml) -> Result<Data> {
        let (depth, mut data) = (xml.depth, Vec::new());
        while xml.depth >= depth {
            let Some(Item::Start(element)) = xml.next()? else { continue };
            match element.local_name().as_ref() {
                "data" => {
                    let [key] = xml.attributes(&element, ["key"])?.map(Option::unwrap_or_default);
                    data.push((
                        self.names.get(&*key).map_or(&*key, String::as_str).to_owned(),
                        xml.content()?,
                    ));
                }
                "graph" => {
                    refuse!("{}: a graph lies within another. Save it as one plain graph.", xml.line())
                }
                _ => {}
            }
        }
        Ok(data)
    }
}

fn add(layer: &mut Layer, nodes: &Nodes, edge: &Edge) -> Result<()> {
    let mut ends = [edge.ends[0].as_str(), edge.ends[1].as_str()];
    // In an undirected graph, OSMnx keeps the way that a one-way street runs in "from" and "to".
    if !edge.is_directed && [get(&edge.data, "to"), get(&edge.data, "from")] == ends.map(Some) {
        ends.reverse();
    }
    let shape = get(&edge.data, "geometry").filter(|text| !text.is_empty()).map(wkt::line).transpose()?;
    let kept = edge.data.iter().filter(|entry| entry.0 != "geometry" && !entry.0.starts_with('@'));
    let mut attributes: Vec<_> =
        kept.map(|(name, value)| (layer.field(name), Cell::Text(value.clone()))).collect();
    if edge.is_directed && get(&edge.data, "oneway").is_none() {
        attributes.push((layer.field("oneway"), Cell::Text("yes".to_owned())));
    }
    layer.features.push(nodes.edge(ends, shape.unwrap_or_default(), attributes)?);
    Ok(())
}
