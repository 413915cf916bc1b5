//! Plans and curves as text, JSON, CSV and map layers.

mod csv;
mod layers;
mod text;

use std::io::Write;

use ksink_show::{Format, Result, WriteOptions, geopackage, json, refuse};

use crate::plan::{Curve, Plan};

impl Plan {
    /// Writes the plan.
    ///
    /// # Errors
    ///
    /// `out` fails, or map layers are asked of a town with no coordinates.
    pub fn write(&self, out: &mut dyn Write, format: Format, options: &WriteOptions) -> Result<()> {
        match format {
            Format::Text => Ok(text::write_plan(out, self, options)?),
            Format::Json => self.write_json(out, options),
            Format::Csv => csv::write_shelters(out, self, options),
            Format::GeoJson => {
                json::write_features(out, layers::of(self)?.into_iter().flat_map(|layer| layer.1))
            }
            Format::GeoPackage => {
                let layers =
                    layers::of(self)?.map(|(name, features)| (name, features.map(json::feature).collect()));
                geopackage::write(out, &layers, &layers::BLANK_NUMBERS, self.town.has_local_coordinates())
            }
            _ => refuse!("a town's plan has no such form. Write it as text, json, csv, geojson or gpkg."),
        }
    }

    /// Writes each place's shelter, sign and time, as CSV.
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
    /// `out` fails, or the format is one of maps.
    pub fn write(&self, out: &mut dyn Write, format: Format, options: &WriteOptions) -> Result<()> {
        match format {
            Format::Text => Ok(text::write_curve(out, self, options)?),
            Format::Json => self.write_json(out, options),
            Format::Csv => csv::write_curve(out, self),
            _ => refuse!("a curve has no map. Write it as text, json or csv, or map one k with ksink solve."),
        }
    }
}
