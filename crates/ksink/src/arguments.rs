//! The command line's grammar. The help, the completions and the man page all come from it.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand};
use ksink_core::Family;
use ksink_corridor::{Algorithm, Format, parse_distance, parse_duration};

/// Where along a corridor should shelters go, so that the last person is safe soonest?
///
/// ksink answers exactly, counting the queues that form where links are narrow. A table has one
/// row for each place, with the columns people, position (or length) and capacity (or width).
/// Bare numbers are metres, seconds and people per second.
///
/// Exit status: 0 done; 1 no plan exists, or a plan failed verification; 2 bad input or usage.
#[derive(Parser)]
#[command(
    name = "ksink",
    version,
    max_term_width = 100,
    after_help = "Example:\n  ksink solve table.csv -k 3 --speed 5km/h --report plan.html"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// The best plan for N new shelters, or the fewest that meet a deadline
    #[command(after_help = "Example:\n  ksink solve table.csv -k 3 --speed 5km/h --report plan.html")]
    Solve(Solve),
    /// The best time for each number of shelters
    #[command(after_help = "Example:\n  ksink curve table.csv --max-k 10")]
    Curve(Curve),
    /// The time of shelters that you propose, with the existing ones
    #[command(after_help = "Example:\n  ksink evaluate table.csv --at Harbour,0.5km")]
    Evaluate(Evaluate),
    /// Derive a plan's time again and check its proof of optimality
    #[command(after_help = "Example:\n  ksink verify table.csv plan.json")]
    Verify(Verify),
    /// Make a table from map data
    #[command(
        after_help = "Example:\n  ksink import --route road.geojson --people homes.shp --capacity 5.2 -o table.csv"
    )]
    Import(Import),
    /// Make a benchmark table
    #[command(after_help = "Example:\n  ksink generate towns -n 1000000 -o towns.csv")]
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
#[group(required = true, multiple = false)]
pub struct Goal {
    /// The number of new shelters; may be 0 where some exist
    #[arg(short, value_name = "N", allow_negative_numbers = true, value_parser = count)]
    pub k: Option<usize>,
    /// Find the fewest new shelters that have everyone safe by this time: 900, 15min, 1h30m
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, value_parser = parse_duration)]
    pub deadline: Option<f64>,
}

#[derive(Args)]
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
    /// Where the new shelters stand: place names, positions (1.2km) or place:INDEX
    #[arg(long, value_name = "WHERE,...", allow_hyphen_values = true)]
    pub at: Vec<String>,
    #[command(flatten)]
    pub problem: Problem,
    #[command(flatten)]
    pub output: Output,
    #[command(flatten)]
    pub details: Details,
}

#[derive(Args)]
pub struct Verify {
    /// The table that the plan is for, or - for standard input
    pub table: PathBuf,
    /// The plan, as JSON from ksink solve
    #[arg(value_name = "PLAN.json")]
    pub plan: PathBuf,
}

#[derive(Args)]
pub struct Import {
    /// The road: GeoJSON, a shapefile (zipped or not) or GPX
    #[arg(long, value_name = "FILE")]
    pub route: PathBuf,
    /// Points or polygons, in those formats or as a table with coordinates
    #[arg(long, value_name = "FILE")]
    pub people: PathBuf,
    /// Points where shelters exist already
    #[arg(long, value_name = "FILE")]
    pub shelters: Option<PathBuf>,
    /// Where the corridor starts; with --to, the shortest way through the route's lines is taken
    #[arg(long, value_name = "LON,LAT", requires = "to", allow_hyphen_values = true, value_parser = point)]
    pub from: Option<[f64; 2]>,
    /// Where the corridor ends
    #[arg(long, value_name = "LON,LAT", requires = "from", allow_hyphen_values = true, value_parser = point)]
    pub to: Option<[f64; 2]>,
    /// The attribute that counts the people
    #[arg(long, value_name = "NAME")]
    pub people_column: Option<String>,
    /// Count each point or polygon as one person
    #[arg(long, conflicts_with = "people_column")]
    pub one_person_each: bool,
    /// Leave out people and shelters farther than this from the route
    #[arg(long, value_name = "DISTANCE", allow_negative_numbers = true, value_parser = parse_distance)]
    pub max_offset: Option<f64>,
    /// The coordinate system of files that do not name their own
    #[arg(long, value_name = "EPSG:N")]
    pub crs: Option<String>,
    /// Write the table, as CSV, to this file
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub output: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Generate {
    /// The kind of table
    #[arg(value_parser = one_of(Family::ALL.iter().map(|&family| (family.name(), family)).collect()))]
    pub family: Family,
    /// The number of places
    #[arg(short, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=200_000_000))]
    pub n: u32,
    /// The same seed gives the same table
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
    /// Write the table, as CSV, to this file
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub output: PathBuf,
}

#[derive(Args)]
pub struct Completions {
    /// The shell
    pub shell: clap_complete::Shell,
}

#[derive(Args)]
pub struct Problem {
    /// The table: CSV, TSV, XLSX or ODS, or - for standard input
    pub table: PathBuf,
    /// Build shelters only at places, never inside a link
    #[arg(long)]
    pub at_places: bool,
    /// The time before anyone moves; it is part of every time shown
    #[arg(long, value_name = "TIME", allow_negative_numbers = true, value_parser = parse_duration)]
    pub delay: Option<f64>,
    /// auto is the fastest; the others are the paper's, and find the same time
    #[arg(long, default_value = "auto", value_parser = one_of(Algorithm::ALL.iter().map(|&algorithm| (algorithm.name(), algorithm)).collect()))]
    pub algorithm: Algorithm,
    /// Use one core; the answer is the same
    #[arg(long)]
    pub single_threaded: bool,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(next_help_heading = "Reading")]
pub struct Reading {
    /// One speed for every link: 1.2, 5km/h, 30mph [default: the column, else 1 m/s]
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
    /// Take a column from another header, as in people=Residents; an empty header ignores it
    #[arg(long, value_name = "COLUMN=HEADER", value_parser = assignment)]
    pub column: Vec<(String, String)>,
    /// The sheet of a workbook, by name or number
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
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
    #[arg(long, value_parser = one_of(vec![("text", Format::Text), ("json", Format::Json), ("csv", Format::Csv), ("geojson", Format::GeoJson)]))]
    pub format: Option<Format>,
    /// Write the answer to this file
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub output: PathBuf,
    /// Also write the plan as a page (.html), or its strip alone (.svg)
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Add the algorithm, its feasibility tests and the seconds taken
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

fn one_of<T: Copy + Send + Sync + 'static>(
    choices: Vec<(&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
    PossibleValuesParser::new(names).try_map(move |name| {
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("unknown")
    })
}

fn count(text: &str) -> Result<usize, &'static str> {
    text.parse().map_err(|_| "give a whole number of shelters, 0 or more")
}

fn point(text: &str) -> Result<[f64; 2], &'static str> {
    let numbers = text
        .split_once(',')
        .and_then(|(lon, lat)| Some([lon.trim().parse().ok()?, lat.trim().parse().ok()?]));
    numbers.ok_or("give a longitude and a latitude in degrees, as in -123.955,45.974")
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (column, header) =
        text.split_once('=').ok_or("give ksink's column and your header, as in people=Residents")?;
    Ok((column.to_owned(), header.to_owned()))
}
