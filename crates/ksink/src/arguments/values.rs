//! Parsers of single values.

use clap::builder::{PossibleValuesParser, TypedValueParser};

pub fn one_of<T: Copy + Send + Sync + 'static>(
    choices: Vec<(&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
    PossibleValuesParser::new(names).try_map(move |name| {
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("unknown")
    })
}

pub fn count(text: &str) -> Result<usize, &'static str> {
    text.parse().map_err(|_| "give a whole number of shelters, 0 or more")
}

pub fn point(text: &str) -> Result<[f64; 2], &'static str> {
    let numbers = text
        .split_once(',')
        .and_then(|(lon, lat)| Some([lon.trim().parse().ok()?, lat.trim().parse().ok()?]));
    numbers.ok_or("give a longitude and a latitude in degrees, as in -123.955,45.974")
}

pub fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (column, header) =
        text.split_once('=').ok_or("give ksink's column and your header, as in people=Residents")?;
    Ok((column.to_owned(), header.to_owned()))
}

pub fn size(text: &str) -> Result<f64, String> {
    ksink_read::quantity::parse_size(text).map_err(|error| error.to_string())
}
