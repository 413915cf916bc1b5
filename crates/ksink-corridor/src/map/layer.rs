//! Map features, whatever file they came from.

use std::collections::HashMap;

use super::{ImportOptions, crs, geojson, gpx, shapefile};
use crate::Input;
use crate::error::{Result, refuse};
use crate::input::{Kind, Opened, guarded};
use crate::table::{self, Cell, Collector, Columns, Habit, Header, Schema, TableOptions};

pub(super) type Position = [f64; 2];

#[derive(Debug)]
pub(super) enum Shape {
    Point(Position),
    Line(Vec<Position>),
    /// Rings, each with whether it is a hole.
    Area(Vec<(Vec<Position>, bool)>),
}

#[derive(Debug, Default)]
pub(super) struct Feature {
    pub shapes: Vec<Shape>,
    /// Each attribute's index among the layer's fields, and its value.
    pub attributes: Vec<(usize, Cell)>,
}

#[derive(Debug, Default)]
pub(super) struct Layer {
    pub features: Vec<Feature>,
    fields: HashMap<String, usize>,
    /// The coordinate system that the file names.
    pub crs: Option<String>,
}

/// What a file turned out to hold.
pub(super) enum Content<'a> {
    Layer(Layer),
    Text(Opened<'a>),
    Workbook(Vec<u8>),
}

/// Reads a map file into WGS84, or hands back a table unread.
pub(super) fn read<'a>(
    input: &'a Input,
    wants_lines: bool,
    options: &ImportOptions,
    notes: &mut Vec<String>,
) -> Result<Content<'a>> {
    let file = input.open()?;
    let (kind, chosen) = (file.kind()?, options.table.encoding.as_deref());
    if file.head.trim_ascii().is_empty() {
        refuse!("the file is empty. Export the layer again.");
    }
    if kind == Kind::Text {
        return Ok(Content::Text(file));
    }
    let bytes = file.into_bytes()?;
    let mut layer = match kind {
        Kind::Json => geojson::read(&table::encoding::detect(&bytes, chosen, notes)?.decode(&bytes).0)?,
        Kind::Gpx => guarded("GPX file", || gpx::read(&bytes, wants_lines, notes))?,
        Kind::Shapefile => shapefile::beside(input, bytes)?.read(chosen, notes)?,
        _ => match shapefile::in_archive(&bytes, wants_lines)? {
            Some(parts) => parts.read(chosen, notes)?,
            None => return Ok(Content::Workbook(bytes)),
        },
    };
    let declared = layer.crs.take();
    let mut positions: Vec<(u64, &mut Position)> = Vec::new();
    for (number, feature) in (1..).zip(&mut layer.features) {
        for shape in &mut feature.shapes {
            match shape {
                Shape::Point(point) => positions.push((number, point)),
                Shape::Line(points) => positions.extend(points.iter_mut().map(|point| (number, point))),
                Shape::Area(rings) => positions
                    .extend(rings.iter_mut().flat_map(|ring| &mut ring.0).map(|point| (number, point))),
            }
        }
    }
    crs::to_wgs84(&mut positions, "feature", declared.as_deref(), options.crs.as_deref(), notes)?;
    Ok(Content::Layer(layer))
}

impl Layer {
    /// The index of a field, which is added if it is new.
    pub fn field(&mut self, name: &str) -> usize {
        let next = self.fields.len();
        self.fields.get(name).copied().unwrap_or_else(|| *self.fields.entry(name.to_owned()).or_insert(next))
    }

    /// The attributes of these features, read like a table's columns.
    pub fn columns(&self, features: &[usize], schema: Schema, options: &TableOptions) -> Result<Columns> {
        let mut names = vec![String::new(); self.fields.len()];
        self.fields.iter().for_each(|(name, &index)| names[index].clone_from(name));
        let header = Header::read(names, schema, options)?;
        let wanted: Vec<usize> = header.headings.iter().map(|heading| heading.index).collect();
        let mut collector = Collector::new(header, 0, Habit::Points, options, Vec::new());
        let mut row = vec![Cell::BLANK; self.fields.len()];
        for &feature in features {
            for &field in &wanted {
                let found = self.features[feature].attributes.iter().find(|attribute| attribute.0 == field);
                row[field] = found.map_or(Cell::BLANK, |attribute| attribute.1.clone());
            }
            collector.push(feature as u64 + 1, &row[..])?;
        }
        collector.finish()
    }
}
