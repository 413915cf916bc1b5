//! The options that several commands share.

use std::path::PathBuf;

use clap::Args;
use ksink_corridor::{Algorithm, Format, parse_distance, parse_duration};
use ksink_town::Mode;

use super::values::{assignment, one_of, size};

#[derive(Args)]
pub struct Problem {
    /// The corridor's table or the town's places: CSV or a workbook, or - for standard input. With
    /// --streets, the people: points, polygons or a table with coordinates
    pub table: PathBuf,
    /// How many people each new shelter holds, where its place has no shelter_size
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = size)]
    pub size: Option<f64>,
    /// Let a place's people divide between ways and shelters [default: one sign at each place]
    #[arg(long)]
    pub split: bool,
    /// Plan as if no shelter stood yet
    #[arg(long)]
    pub ignore_existing: bool,
    /// Treat the links between these places as blocked: a bridge is out
    #[arg(long, value_name = "FROM:TO,...", allow_hyphen_values = true)]
    pub close: Vec<String>,
    /// On a corridor, build shelters only at places, as in a town they always are
    #[arg(long)]
    pub at_places: bool,
    /// The time before anyone moves; it is part of every time shown
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, value_parser = parse_duration)]
    pub delay: Option<f64>,
    /// For a corridor: auto is the fastest; the others are the paper's, and find the same time
    #[arg(long, default_value = "auto", value_parser = one_of(Algorithm::ALL.iter().map(|&algorithm| (algorithm.name(), algorithm)).collect()))]
    pub algorithm: Algorithm,
    /// Use one core; the answer is the same
    #[arg(long)]
    pub single_threaded: bool,
    /// Search a town until then, or until the plan is proved best: 20s, 5min [default: a set
    /// amount of work, which gives the same answer on every run]
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, value_parser = parse_duration)]
    pub time_limit: Option<f64>,
    /// The seed of a town's search
    #[arg(long, value_name = "S")]
    pub seed: Option<u64>,
    #[command(flatten)]
    pub network: Network,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(next_help_heading = "A town")]
pub struct Network {
    /// The town's table of links: from, to, length, capacity (or width)
    #[arg(long, value_name = "FILE", conflicts_with = "streets")]
    pub links: Option<PathBuf>,
    #[command(flatten)]
    pub maps: Maps,
}

#[derive(Args)]
#[command(next_help_heading = "Map layers")]
pub struct Maps {
    /// The town's streets: a shapefile, GeoJSON, GeoPackage, OSM PBF or XML, GraphML or GMNS tables
    #[arg(long, value_name = "FILE")]
    pub streets: Option<PathBuf>,
    /// Points where shelters exist already, with any names and sizes
    #[arg(long, value_name = "FILE")]
    pub shelters: Option<PathBuf>,
    /// The only points where a shelter may be built, with any sizes
    #[arg(long, value_name = "FILE", requires = "streets")]
    pub sites: Option<PathBuf>,
    /// Polygons of danger: only people inside must move, and whoever leaves is safe
    #[arg(long, value_name = "FILE", requires = "streets")]
    pub hazard: Option<PathBuf>,
    /// Whether new shelters may stand inside the hazard zone: yes for towers against a tsunami, no
    /// for a fire [default: yes]
    #[arg(long, value_name = "yes|no", requires = "hazard", num_args = 0..=1, default_missing_value = "yes", hide_possible_values = true, value_parser = one_of(vec![("yes", true), ("no", false)]))]
    pub build_in_hazard: Option<bool>,
    /// How people travel; driving needs --occupancy [default: walk]
    #[arg(long, requires = "streets", value_parser = one_of(vec![("walk", Mode::Walk), ("drive", Mode::Drive)]))]
    pub mode: Option<Mode>,
    /// A table of widths, lanes and speeds by road class, in place of ksink's
    #[arg(long, value_name = "FILE", requires = "streets")]
    pub road_classes: Option<PathBuf>,
    /// The layer of a GeoPackage, as in streets=edges or people=homes
    #[arg(long, value_name = "[INPUT=]NAME")]
    pub layer: Vec<String>,
    /// The attribute that counts the people
    #[arg(long, value_name = "NAME")]
    pub people_column: Option<String>,
    /// Count each point or polygon as one person
    #[arg(long, conflicts_with = "people_column")]
    pub one_person_each: bool,
    /// Leave out people and shelters farther than this from the streets or the route
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true, value_parser = parse_distance)]
    pub max_offset: Option<f64>,
    /// The coordinate system of files that do not name their own; local is plain metres
    #[arg(long, value_name = "EPSG:N|local")]
    pub crs: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// One speed for every link: 1.2, 5km/h, 30mph [default: the column, else 1 m/s; with
    /// --streets, 1.2 m/s on foot and each road's own by car]
    #[arg(long, value_name = "V", allow_negative_numbers = true)]
    pub speed: Option<String>,
    /// One capacity for every link: 1.3, 3600/h, 1800veh/h, or inf to ignore queues
    #[arg(long, value_name = "C", allow_negative_numbers = true)]
    pub capacity: Option<String>,
    /// The people that each metre of width passes in a second [default: 1.3]
    #[arg(long, value_name = "F", allow_negative_numbers = true)]
    pub specific_flow: Option<String>,
    /// The people in a vehicle, for capacities in vehicles
    #[arg(long, value_name = "PEOPLE", allow_negative_numbers = true)]
    pub occupancy: Option<String>,
    /// Take a column from another header, as in people=Residents or, for one input of several,
    /// links.name=Street; an empty header ignores it
    #[arg(long, value_name = "COLUMN=HEADER", value_parser = assignment)]
    pub column: Vec<(String, String)>,
    /// The sheet of a workbook, by name or number; for one input of several, as in links=Roads
    #[arg(long, value_name = "NAME")]
    pub sheet: Vec<String>,
    /// The text's encoding: utf-8, utf-16, windows-1252, shift_jis, ... [default: detected]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The decimal mark, point or comma, where the file leaves 1,200 in doubt
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Writing")]
pub struct Output {
    /// The form of the answer [default: text, or by the extension of --output]
    #[arg(long, value_parser = one_of(vec![("text", Format::Text), ("json", Format::Json), ("csv", Format::Csv), ("geojson", Format::GeoJson), ("gpkg", Format::GeoPackage)]))]
    pub format: Option<Format>,
    /// Write the answer to this file
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub output: PathBuf,
    /// Also write the plan as a page (.html), or its strip or map alone (.svg)
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Add how the answer was found, and the seconds taken
    #[arg(long)]
    pub stats: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Writing")]
pub struct Details {
    /// Add people safe against time, the mean, and when 50%, 90% and 95% are safe
    #[arg(long)]
    pub arrivals: bool,
    /// Also write each place's shelter, as CSV
    #[arg(long, value_name = "FILE")]
    pub assignments: Option<PathBuf>,
}
