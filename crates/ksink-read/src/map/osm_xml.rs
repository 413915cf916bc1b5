//! OpenStreetMap's XML, as its API, Overpass and JOSM write it.

use std::borrow::Cow;
use std::str::FromStr;

use ksink_show::words::quoted;
use ksink_show::{Result, refuse};

use super::layer::Layer;
use super::osm::Extract;
use crate::xml::{Item, Xml};

pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Result<Layer> {
    let (mut xml, mut extract) = (Xml::new(text, "OpenStreetMap file"), Extract::new());
    while let Some(item) = xml.next()? {
        let Item::Start(element) = item else { continue };
        match (xml.depth, element.name().0) {
            (1, "osm") => {}
            (1, _) => refuse!("this is a list of changes to OpenStreetMap, not a map. Give an extract."),
            (2, kind @ ("node" | "way")) => {
                let [id, lon, lat, action, visible] =
                    xml.attributes(&element, ["id", "lon", "lat", "action", "visible"])?;
                if action.as_deref() == Some("delete") || visible.as_deref() == Some("false") {
                    continue;
                }
                let id = number(&xml, id, "id")?;
                match kind {
                    "way" => read_way(&mut xml, id, &mut extract)?,
                    // Overpass can list a node without its position.
                    _ if lon.is_none() && lat.is_none() => {}
                    _ => extract.node(id, [number(&xml, lon, "lon")?, number(&xml, lat, "lat")?])?,
                }
            }
            (2, "remark") => {
                let remark = xml.content()?;
                if remark.contains("runtime error") {
                    refuse!(
                        "the download stopped early, with {}. Download a smaller area.",
                        quoted(remark.trim())
                    );
                }
            }
            _ => {}
        }
    }
    extract.finish(notes)
}

fn number<T: FromStr>(xml: &Xml, value: Option<Cow<str>>, name: &str) -> Result<T> {
    value
        .and_then(|text| text.trim().parse().ok())
        .ok_or_else(|| xml.fault(format!("its {name} is not a number")))
}

fn read_way(xml: &mut Xml, id: i64, extract: &mut Extract) -> Result<()> {
    let (mut nodes, mut tags) = (Vec::new(), Vec::new());
    while xml.depth >= 2 {
        let Some(Item::Start(element)) = xml.next()? else { continue };
        match element.name().0 {
            "nd" => {
                let [node, lon, lat] = xml.attributes(&element, ["ref", "lon", "lat"])?;
                let node = number(xml, node, "ref")?;
                nodes.push(node);
                // Overpass's "out geom" puts positions here.
                if lon.is_some() {
                    extract.node(node, [number(xml, lon, "lon")?, number(xml, lat, "lat")?])?;
                }
            }
            "tag" => tags.push(
                xml.attributes(&element, ["k", "v"])?.map(|text| text.unwrap_or_default().into_owned()),
            ),
            _ => {}
        }
    }
    extract.way(id, &nodes, tags.iter().map(|[key, value]| (key.as_str(), value.as_str())));
    Ok(())
}
