//! GeoJSON, in its RFC 7946 form and in the older one that names a `crs`.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::Range;

use ksink_show::words::quoted;
use ksink_show::{Error, Result, refuse};
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::crs;
use super::layer::{Feature, Layer, Position, Shape};
use crate::input::convert_with_gdal;
use crate::table::Cell;

/// Any GeoJSON object. Coordinates and properties stay unparsed until their turn, which keeps a
/// million features small.
#[derive(Deserialize)]
struct Object<'a> {
    #[serde(rename = "type", borrow, default)]
    kind: Cow<'a, str>,
    #[serde(borrow)]
    features: Option<Vec<&'a RawValue>>,
    #[serde(borrow)]
    geometry: Option<Box<Object<'a>>>,
    #[serde(borrow)]
    geometries: Option<Vec<Object<'a>>>,
    #[serde(borrow)]
    coordinates: Option<&'a RawValue>,
    #[serde(borrow)]
    properties: Option<&'a RawValue>,
    crs: Option<Box<Value>>,
}

/// Parses a part of the file, within which a line and a column would only mislead.
fn parse<'a, T: Deserialize<'a>>(part: &'a str) -> Result<T> {
    serde_json::from_str(part)
        .map_err(|error| malformed(error.to_string().split(" at line ").next().unwrap_or_default()))
}

fn malformed(error: impl std::fmt::Display) -> Error {
    if error.to_string().starts_with("recursion limit") {
        return Error::input(
            "the JSON is nested deeper than the limit of 128 levels. Export the layer again as plain GeoJSON.",
        );
    }
    Error::input(format!("this is not valid GeoJSON ({error}). Mend it there, or export it again."))
}

/// For each coordinate system that is named, the shapes in it: their features, and their places in those.
type Systems = BTreeMap<String, Vec<(usize, Range<usize>)>>;

pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Result<Layer> {
    let (mut layer, mut systems) = (Layer::default(), Systems::new());
    let text = &*without_nan(text);
    // Features may also come as a bare list, or one to a line.
    let roots: Vec<Object> = match text.trim_start().starts_with('[') {
        true => serde_json::from_str(text).map_err(malformed)?,
        false => serde_json::Deserializer::from_str(text)
            .into_iter()
            .map(|root| root.map_err(malformed))
            .collect::<Result<_>>()?,
    };
    for root in &roots {
        let crs = root.crs.as_deref().map(crs_name).transpose()?;
        match (&*root.kind, &root.features) {
            ("Topology", _) => return Err(convert_with_gdal("TopoJSON")),
            ("", _) => {
                return Err(convert_with_gdal(
                    "JSON with no GeoJSON \"type\", perhaps Esri's or OpenStreetMap's",
                ));
            }
            ("FeatureCollection", None) => {
                refuse!("the FeatureCollection has no \"features\". Export it again.")
            }
            (_, Some(features)) => features.iter().try_for_each(|feature| {
                add(
                    &mut layer,
                    parse(feature.get()).as_ref().map_err(Clone::clone),
                    crs.as_deref(),
                    &mut systems,
                )
            })?,
            _ => add(&mut layer, Ok(root), None, &mut systems)?,
        }
    }
    settle(&mut layer, systems, notes)?;
    Ok(layer)
}

/// Python writes a missing number as `NaN`, which JSON lacks.
fn without_nan(text: &str) -> Cow<'_, str> {
    if memchr::memmem::find(text.as_bytes(), b"NaN").is_none() {
        return text.into();
    }
    let (mut mended, mut is_quoted) = (String::with_capacity(text.len()), false);
    for part in text.split_inclusive('"') {
        mended.push_str(&if is_quoted { Cow::from(part) } else { part.replace("NaN", "null").into() });
        let escapes = part.bytes().rev().skip(1).take_while(|&byte| byte == b'\\').count();
        is_quoted ^= escapes % 2 == 0;
    }
    mended.into()
}

/// Gives the layer the one system that it names. If its shapes differ, each is taken to WGS84 here.
fn settle(layer: &mut Layer, mut systems: Systems, notes: &mut Vec<String>) -> Result<()> {
    let named: usize = systems.values().flatten().map(|(_, shapes)| shapes.len()).sum();
    if systems.len() <= 1
        && [0, layer.features.iter().map(|feature| feature.shapes.len()).sum()].contains(&named)
    {
        layer.crs = systems.pop_first().map(|system| system.0);
        return Ok(());
    }
    if systems.len() > 1000 {
        refuse!("its features name over 1,000 coordinate systems. Export the layer again, in one.");
    }
    for (name, parts) in systems {
        let (mut rest, mut passed, mut positions) = (layer.features.iter_mut(), 0, Vec::new());
        for own in parts.chunk_by(|a, b| a.0 == b.0) {
            let Some(feature) = rest.nth(own[0].0 - passed) else { break };
            passed = own[0].0 + 1;
            let is_own = |index: usize| {
                own.get(own.partition_point(|part| part.1.end <= index))
                    .is_some_and(|part| part.1.contains(&index))
            };
            let shapes = feature.shapes.iter_mut().enumerate().filter(|shape| is_own(shape.0));
            let number = passed as u64;
            positions.extend(shapes.flat_map(|shape| shape.1.positions_mut()).map(|point| (number, point)));
        }
        crs::to_wgs84(&mut positions, "feature", Some(&name), None, notes)?;
    }
    layer.crs = Some("EPSG:4326".to_owned());
    Ok(())
}

fn crs_name(crs: &Value) -> Result<String> {
    let properties = &crs["properties"];
    let code = properties["code"].as_u64().or_else(|| properties["code"].as_str()?.parse().ok());
    match (crs.as_str().or(properties["name"].as_str()), code) {
        (Some(name), _) => Ok(name.to_owned()),
        (None, Some(code)) => Ok(format!("EPSG:{code}")),
        _ => refuse!("its \"crs\" member names no coordinate system. Remove it and pass --crs EPSG:N."),
    }
}

fn add(layer: &mut Layer, object: Result<&Object>, crs: Option<&str>, systems: &mut Systems) -> Result<()> {
    let number = layer.features.len() + 1;
    let read = |object: &Object| {
        let mut feature = Feature::default();
        add_parts(object, crs, &mut feature.shapes, &mut |crs, shapes| {
            systems.entry(crs.to_owned()).or_default().push((number - 1, shapes));
        })?;
        // Some exporters write empty properties as a list.
        let properties: BTreeMap<Cow<str>, Value> = object
            .properties
            .filter(|raw| raw.get() != "[]")
            .map_or(Ok(BTreeMap::new()), |raw| parse(raw.get()))?;
        for (name, value) in properties {
            let cell = match value {
                Value::Null => Cell::BLANK,
                Value::String(text) => Cell::Text(text),
                other => other.as_f64().map_or_else(|| Cell::Text(other.to_string()), Cell::Number),
            };
            feature.attributes.push((layer.field(&name), cell));
        }
        layer.features.push(feature);
        Ok(())
    };
    object.and_then(read).map_err(|error| error.at(format!("feature {number}")))
}

/// Adds an object's shapes, and tells `in_system` of those that have one: the nearest around them.
fn add_parts(
    object: &Object,
    around: Option<&str>,
    shapes: &mut Vec<Shape>,
    in_system: &mut dyn FnMut(&str, Range<usize>),
) -> Result<()> {
    let own = object.crs.as_deref().map(crs_name).transpose()?;
    let (crs, first) = (own.as_deref().or(around), shapes.len());
    if ["Feature", "GeometryCollection"].contains(&&*object.kind) {
        let mut parts = object.geometry.as_deref().into_iter().chain(object.geometries.iter().flatten());
        return parts.try_for_each(|part| add_parts(part, crs, shapes, in_system));
    }
    add_shapes(object, shapes)?;
    crs.inspect(|crs| in_system(crs, first..shapes.len()));
    Ok(())
}

/// Hand-made files often quote their numbers. A comma within the quotes would make two of one.
fn unquoted(coordinates: &str) -> Result<String> {
    let mut texts = coordinates.split('"').skip(1).step_by(2);
    if let Some(number) = texts.find(|text| text.contains(',') && !text.contains('[')) {
        refuse!(
            "the coordinate {} has a comma in it. Write each number by itself, with a decimal point.",
            quoted(number)
        );
    }
    Ok(coordinates.replace('"', ""))
}

fn add_shapes(object: &Object, shapes: &mut Vec<Shape>) -> Result<()> {
    type Line = Vec<Vec<f64>>;
    let position = |numbers: Vec<f64>| match numbers[..] {
        [x, y, ..] => Ok([x, y]),
        _ => Err(Error::input("a position has fewer than two numbers. Give its longitude and latitude.")),
    };
    let line = |positions: Line| positions.into_iter().map(position).collect::<Result<Vec<Position>>>();
    let area = |rings: Vec<Line>| {
        Ok(Shape::Area(
            rings
                .into_iter()
                .enumerate()
                .map(|(at, ring)| Ok((line(ring)?, at > 0)))
                .collect::<Result<_>>()?,
        ))
    };
    let coordinates = &unquoted(object.coordinates.map_or("[]", RawValue::get))?;
    let found: Result<Vec<Shape>> = match &*object.kind {
        "Point" => match parse::<Vec<f64>>(coordinates)? {
            numbers if numbers.is_empty() => Ok(Vec::new()),
            numbers => Ok(vec![Shape::Point(position(numbers)?)]),
        },
        "MultiPoint" => Ok(line(parse(coordinates)?)?.into_iter().map(Shape::Point).collect()),
        "LineString" => Ok(vec![Shape::Line(line(parse(coordinates)?)?)]),
        "MultiLineString" => {
            parse::<Vec<Line>>(coordinates)?.into_iter().map(|part| line(part).map(Shape::Line)).collect()
        }
        "Polygon" => area(parse(coordinates)?).map(|area| vec![area]),
        "MultiPolygon" => parse::<Vec<Vec<Line>>>(coordinates)?.into_iter().map(area).collect(),
        other => refuse!("{} is not a GeoJSON type. Export the layer again.", quoted(other)),
    };
    shapes.extend(found?);
    Ok(())
}
