//! Map data: each file becomes a [`Layer`] of shapes in WGS84.

mod compressed;
mod crs;
mod fields;
mod geojson;
mod geopackage;
mod gmns;
mod gmns_files;
mod gpx;
mod graph;
mod graphml;
pub mod junctions;
mod layer;
mod open;
mod osm;
mod osm_pbf;
mod osm_xml;
mod other_tags;
pub mod points;
mod segments;
mod shapefile;
mod wkb;

pub use fields::Field;
pub use graph::NODE_FIELDS;
pub use layer::{Feature, Layer, Position, Shape};
pub use open::{Content, MapOptions, open};
pub use segments::{Foot, Segments};
