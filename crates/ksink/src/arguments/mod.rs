//! The command line's grammar. The help, the completions and the man page all come from it.

mod groups;
mod values;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
pub use groups::{Details, Maps, Network, Output, Problem, Reading};
use ksink_corridor::parse_duration;
use ksink_town::Regime;
use values::{count, one_of, point};

const SOLVE_EXAMPLES: &str = "Examples:\n  ksink solve people.csv --streets town.osm.pbf -k 3   # people.csv has columns lon, lat, people\n  \
    ksink solve residents.shp --streets roads.shp --shelters shelters.xlsx -k 3 --report plan.html\n  \
    ksink solve places.csv --links links.csv -k 3 --speed 1.2\n  \
    ksink solve corridor.csv -k 3 --speed 5km/h";

/// Where should shelters go, so that the last person is safe soonest?
///
/// ksink counts the queues that form where streets are narrow. It plans a town, from map layers
/// (--streets) or from tables of places and links (--links), and proves how close to the best the
/// plan is. It solves a corridor exactly, from one table with a row for each place and the columns
/// people, position (or length) and capacity (or width). Bare numbers are metres, seconds and people
/// per second.
///
/// Exit status: 0 done; 1 no plan exists, or a plan failed verification; 2 bad input or usage.
#[derive(Parser)]
#[command(
    name = "ksink",
    version,
    max_term_width = 100,
    after_help = SOLVE_EXAMPLES
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// The best plan for N new shelters, the fewest that meet a deadline, or the most people safe by one
    #[command(after_help = SOLVE_EXAMPLES)]
    Solve(Solve),
    /// The best time for each number of shelters
    #[command(
        after_help = "Examples:\n  ksink curve places.csv --links links.csv --max-k 10\n  ksink curve corridor.csv --max-k 10"
    )]
    Curve(Curve),
    /// The time of shelters that you propose, with the existing ones
    #[command(
        after_help = "Examples:\n  ksink evaluate places.csv --links links.csv --at 17,School\n  ksink evaluate corridor.csv --at Harbour,0.5km"
    )]
    Evaluate(Evaluate),
    /// Derive a plan's time again and check its proof
    #[command(
        after_help = "Examples:\n  ksink verify places.csv --links links.csv plan.json\n  ksink verify corridor.csv plan.json"
    )]
    Verify(Verify),
    /// Make a town's two tables, or a corridor's one, from map data
    #[command(
        after_help = "Examples:\n  ksink import --streets town.osm.pbf --people homes.shp -o places.csv --links links.csv\n  ksink import --route road.geojson --people homes.shp --capacity 5.2 -o table.csv"
    )]
    Import(Import),
    /// Make a corridor or a town to try ksink on
    #[command(
        after_help = "Examples:\n  ksink generate grid -n 2000 --regime queues -o places.csv --links links.csv\n  ksink generate towns -n 1000000 -o corridor.csv"
    )]
    Generate(Generate),
    /// Print a shell's completion script
    #[command(
        after_help = "Example:\n  ksink completions bash > ~/.local/share/bash-completion/completions/ksink"
    )]
    Completions(Completions),
    /// Print the man page
    #[command(after_help = "Example:\n  ksink man > ~/.local/share/man/man1/ksink.1")]
    Man,
}

#[derive(Args)]
pub struct Solve {
    #[command(flatten)]
    pub goal: Goal,
    #[command(flatten)]
    pub problem: Problem,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub details: Details,
}

#[derive(Args)]
#[group(required = true, multiple = true)]
pub struct Goal {
    /// The number of new shelters; may be 0 where some exist
    #[arg(short, value_name = "N", allow_negative_numbers = true, value_parser = count)]
    pub k: Option<usize>,
    /// Find the fewest new shelters that have everyone safe by this time: 900, 15min, 1h30m. With
    /// -k, find the most people safe by then
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, value_parser = parse_duration)]
    pub deadline: Option<f64>,
}

#[derive(Args)]
#[command(mut_arg("format", |format| format.hide_possible_values(true).help("The form of the answer: text, json or csv [default: text, or by the extension of --output]")))]
pub struct Curve {
    /// The greatest number of new shelters
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = count)]
    pub max_k: usize,
    #[command(flatten)]
    pub problem: Problem,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct Evaluate {
    /// Where the new shelters stand: places' ids or names; on a corridor also positions (1.2km) or
    /// place:INDEX
    #[arg(long, value_name = "WHERE,...", allow_hyphen_values = true)]
    pub at: Vec<String>,
    /// Show what happens with no plan, when everyone takes the shortest way to the nearest shelter
    #[arg(long, conflicts_with = "split")]
    pub nearest: bool,
    /// Also say how many are safe by this time, and who is not
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, value_parser = parse_duration)]
    pub deadline: Option<f64>,
    #[command(flatten)]
    pub problem: Problem,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub details: Details,
}

#[derive(Args)]
pub struct Verify {
    /// The table, the places or the people that the plan is for, or - for standard input
    pub table: PathBuf,
    /// The plan, as JSON from ksink solve
    #[arg(value_name = "PLAN.json")]
    pub plan: PathBuf,
    #[command(flatten)]
    pub network: Network,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Import {
    /// For a corridor, its road: GeoJSON, a shapefile (zipped or not), a GeoPackage or GPX
    #[arg(long, value_name = "FILE", conflicts_with = "streets", requires = "people")]
    pub route: Option<PathBuf>,
    /// Points or polygons, in those formats or as a table with coordinates
    #[arg(long, value_name = "FILE")]
    pub people: Option<PathBuf>,
    /// Where the corridor starts; with --to, the shortest way through the route's lines is taken
    #[arg(long, value_name = "LON,LAT", requires = "to", conflicts_with = "streets", allow_hyphen_values = true, value_parser = point)]
    pub from: Option<[f64; 2]>,
    /// Where the corridor ends
    #[arg(long, value_name = "LON,LAT", requires = "from", conflicts_with = "streets", allow_hyphen_values = true, value_parser = point)]
    pub to: Option<[f64; 2]>,
    #[command(flatten)]
    pub tables: Tables,
    #[command(flatten)]
    pub maps: Maps,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Tables {
    /// Write the corridor's table or the town's places, as CSV, to this file
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub output: PathBuf,
    /// Write the town's links, as CSV, to this file
    #[arg(long, value_name = "FILE")]
    pub links: Option<PathBuf>,
}

#[derive(Clone, Copy)]
pub enum Family {
    Corridor(ksink_core::Family),
    Town(ksink_town::Family),
}

fn families() -> Vec<(&'static str, Family)> {
    let corridors = ksink_core::Family::ALL.iter().map(|&family| (family.name(), Family::Corridor(family)));
    corridors
        .chain(ksink_town::Family::ALL.iter().map(|&family| (family.name(), Family::Town(family))))
        .collect()
}

#[derive(Args)]
pub struct Generate {
    /// The kind of corridor (random to convex) or of town (grid to ring)
    #[arg(value_parser = one_of(families()))]
    pub family: Family,
    /// The number of places
    #[arg(short, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=200_000_000))]
    pub n: u32,
    /// The same seed gives the same tables
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
    /// What decides a town's time [default: distance]
    #[arg(long, value_parser = one_of(vec![("distance", Regime::Distance), ("queues", Regime::Queues)]))]
    pub regime: Option<Regime>,
    #[command(flatten)]
    pub tables: Tables,
}

#[derive(Args)]
pub struct Completions {
    /// The shell
    pub shell: clap_complete::Shell,
}
