//! Plans and curves as text, JSON, CSV and GeoJSON.

pub(crate) mod bins;
mod chart;
pub(crate) mod csv;
mod files;
mod geojson;
mod text;

use std::io::Write;
use std::path::Path;

pub use files::Files;

use crate::error::{Result, refuse};
use crate::{Curve, Plan};

/// The form in which an answer is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// For people to read.
    Text,
    /// `ksink-plan/1` or `ksink-curve/1`.
    Json,
    /// One row for each shelter, or for each k.
    Csv,
    /// Shelters, the stretches that they serve, and places (RFC 7946).
    GeoJson,
}

/// The form in which a report is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReportFormat {
    /// One self-contained page.
    Html,
    /// The strip alone.
    Svg,
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl Format {
    /// The format that a file's extension stands for; text if it has none.
    ///
    /// # Errors
    ///
    /// The extension is not known.
    pub fn of_path(path: &Path) -> Result<Self> {
        Ok(match extension(path).as_str() {
            "" | "txt" | "text" => Self::Text,
            "json" => Self::Json,
            "csv" => Self::Csv,
            "geojson" => Self::GeoJson,
            "html" | "htm" | "svg" => {
                refuse!("{}: a page or a picture is a report. Write it with --report.", path.display())
            }
            _ => refuse!(
                "{}: the extension names no format. Use .txt, .json, .csv or .geojson, or pass --format.",
                path.display()
            ),
        })
    }

    /// Checks that a file's name does not promise something other than a CSV table.
    ///
    /// # Errors
    ///
    /// The extension is that of another format.
    pub fn check_table_path(path: &Path) -> Result<()> {
        if ["xlsx", "xls", "ods", "tsv", "json", "geojson", "shp", "gpx", "html"]
            .contains(&extension(path).as_str())
        {
            refuse!("{}: the table is written as CSV. Give it a name that ends in .csv.", path.display());
        }
        Ok(())
    }
}

impl ReportFormat {
    /// The format that a file's extension stands for.
    ///
    /// # Errors
    ///
    /// The extension is not known.
    pub fn of_path(path: &Path) -> Result<Self> {
        Ok(match extension(path).as_str() {
            "html" | "htm" => Self::Html,
            "svg" => Self::Svg,
            _ => refuse!(
                "{}: the extension names no kind of report. Use .html for the page or .svg for the strip.",
                path.display()
            ),
        })
    }
}

/// What to add to an answer, and how to lay its text out.
#[derive(Clone, Copy, Debug, Default)]
pub struct WriteOptions {
    pub(crate) arrivals: bool,
    pub(crate) stats: bool,
    width: Option<usize>,
    color: bool,
}

impl WriteOptions {
    /// Adds people safe against time, for each shelter and in all.
    #[must_use]
    pub fn arrivals(self, arrivals: bool) -> Self {
        Self { arrivals, ..self }
    }

    /// Adds how the answer was found and how long that took.
    #[must_use]
    pub fn stats(self, stats: bool) -> Self {
        Self { stats, ..self }
    }

    /// Fits text to a terminal this many columns wide. Without it, lines are not wrapped.
    #[must_use]
    pub fn width(self, columns: usize) -> Self {
        Self { width: Some(columns.max(20)), ..self }
    }

    /// Colours text with ANSI codes.
    #[must_use]
    pub fn color(self, color: bool) -> Self {
        Self { color, ..self }
    }
}

impl Plan {
    /// Writes the plan.
    ///
    /// # Errors
    ///
    /// `out` fails, or GeoJSON is asked of a corridor with no coordinates.
    pub fn write(&self, out: &mut dyn Write, format: Format, options: &WriteOptions) -> Result<()> {
        match format {
            Format::Text => Ok(text::write_plan(out, self, options)?),
            Format::Json => self.write_json(out, options),
            Format::Csv => csv::write_shelters(out, self, options),
            Format::GeoJson => geojson::write(out, self),
        }
    }

    /// Writes each place's shelter, as CSV.
    ///
    /// # Errors
    ///
    /// `out` fails.
    pub fn write_assignments(&self, out: &mut dyn Write) -> Result<()> {
        csv::write_assignments(out, self)
    }
}

impl Curve {
    /// Writes the curve.
    ///
    /// # Errors
    ///
    /// `out` fails, or the format is GeoJSON.
    pub fn write(&self, out: &mut dyn Write, format: Format, options: &WriteOptions) -> Result<()> {
        match format {
            Format::Text => Ok(text::write_curve(out, self, options)?),
            Format::Json => self.write_json(out, options),
            Format::Csv => csv::write_curve(out, self),
            Format::GeoJson => {
                refuse!("a curve has no map. Write it as text, json or csv, or map one k with ksink solve.")
            }
        }
    }
}
