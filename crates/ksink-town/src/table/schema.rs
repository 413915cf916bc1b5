//! The columns of a town's two tables.

use ksink_read::TableOptions;
use ksink_read::quantity::Dimension;
use ksink_read::table::usual::{CAPACITY, LAT, LENGTH, LON, NAME, PEOPLE, SITE, SPEED, WIDTH};
use ksink_read::table::{Choices, Column, Schema};

use crate::town::data::{MOST_LINKS, MOST_PLACES};

pub(super) const ID: Column =
    Column::text("id", "id placeid nodeid nodenumber osmid ノードid | node vertex code fid no nr 番号");
pub(super) const SHELTER_SIZE: Column = Column::quantity(
    "shelter_size",
    "sheltersize sheltercapacity 収容人数 収容人員 | size capacity",
    Dimension::People,
)
.unlimited();
pub(super) const START_DELAY: Column =
    Column::quantity("start_delay", "startdelay starttime premovementtime | delay", Dimension::Time);
pub(super) const ZONE_EXIT: Column = Column::choice("zone_exit", "zoneexit", &YES_OR_NO);
pub(super) const X: Column = Column::quantity("x", "x xcoord coordx easting", Dimension::Distance).signed();
pub(super) const Y: Column = Column::quantity("y", "y ycoord coordy northing", Dimension::Distance).signed();

pub(super) const FROM: Column = Column::text(
    "from",
    "from fromid fromnode fromnodeid fromplace startnode von 起点 始点 | source src start origin u a anode node1 tail",
);
pub(super) const TO: Column = Column::text(
    "to",
    "to toid tonode tonodeid toplace endnode nach 終点 | target dst end destination v b bnode node2 head",
);
pub(super) const ONEWAY: Column =
    Column::choice("oneway", "oneway isoneway einbahn sensunique 一方通行 | directed", &DIRECTIONS);
pub(super) const STREET: Column =
    Column::text("name", "name streetname roadname linkname nom nombre 名前 名称 路線名 | street road label");
pub(super) const GEOMETRY: Column = Column::text("geometry", "geometry wkt wktgeom | geom thegeom shape");

const NO: &[&str] = &["no", "n", "false", "f", "0", "0.0", "both", "nein", "non", "falsch", "faux"];
const YES: &[&str] = &["yes", "y", "true", "t", "1", "1.0", "ja", "oui", "wahr", "vrai"];
const YES_OR_NO: Choices =
    Choices { words: &[NO, YES], complaint: "is neither yes nor no. Write yes, no or nothing." };
const DIRECTIONS: Choices = Choices {
    words: &[NO, YES, &["-1", "-1.0", "reverse"]],
    complaint: "does not say whether the link is one-way. Write yes (from → to only), no or nothing.",
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Direction {
    Both,
    Forward,
    Backward,
}

const MAP_REMEDY: &str = "Give map data with --streets, in place of --links.";

pub(super) fn places() -> Schema {
    [SITE, SHELTER_SIZE, START_DELAY, ZONE_EXIT, NAME, LON.strict(), LAT.strict(), X, Y]
        .into_iter()
        .fold(Schema::table().required(ID).required(PEOPLE), Schema::optional)
        .keyed_by(&[ID])
        .rows(1..=MOST_PLACES)
        .of("place", "id,people,site,lon,lat")
        .unused_hint("--column takes a shelter_size, start_delay or other column from any header")
        .map_remedy(MAP_REMEDY)
}

pub(super) fn links(options: &TableOptions) -> Schema {
    let schema = [LENGTH, SPEED, ONEWAY, STREET, GEOMETRY]
        .into_iter()
        .fold(Schema::table().required(FROM).required(TO).one_of(&[CAPACITY, WIDTH]), Schema::optional)
        .keyed_by(&[FROM, TO])
        .rows(0..=MOST_LINKS)
        .of("link", "from,to,length,capacity")
        .map_remedy(MAP_REMEDY);
    schema.needing_capacity(options)
}
