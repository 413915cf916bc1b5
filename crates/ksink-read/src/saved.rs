//! A saved plan's JSON, in whatever encoding a shell or an editor left it.

use ksink_show::{Error, Result};
use serde::Deserialize;

use crate::input::Input;
use crate::table::encoding;

/// What can be made from a [`SavedJson`].
pub trait FromSaved: Sized {
    fn from_saved(saved: &SavedJson) -> Result<Self>;
}

/// A plan's text, and the format that it claims.
pub struct SavedJson {
    name: String,
    text: String,
    pub format: String,
}

impl SavedJson {
    pub fn read(input: impl Into<Input>) -> Result<Self> {
        let input = input.into();
        Self::open(&input).map_err(|error| error.at(input.name()))
    }

    fn open(input: &Input) -> Result<Self> {
        #[derive(Deserialize)]
        struct Label {
            format: String,
        }
        let bytes = input.open()?.into_bytes()?;
        let encoding =
            encoding::detect(&bytes, None, &mut Vec::new()).map_err(|_| not_a_plan("it is not text"))?;
        let text = encoding.decode(&bytes).into_owned();
        let mut saved = Self { name: input.name(), text, format: String::new() };
        saved.format = saved.parse::<Label>()?.format;
        Ok(saved)
    }

    pub fn is_for_network(&self) -> bool {
        self.format.starts_with("ksink-network-")
    }

    /// Its errors name the file.
    pub fn into_plan<T: FromSaved>(self) -> Result<T> {
        T::from_saved(&self).map_err(|error| error.at(&self.name))
    }

    pub fn parse<'a, T: Deserialize<'a>>(&'a self) -> Result<T> {
        serde_json::from_str(&self.text).map_err(not_a_plan)
    }
}

fn not_a_plan(cause: impl std::fmt::Display) -> Error {
    Error::input(format!(
        "this is not a plan's JSON ({cause}). Save one with: ksink solve TABLE -k N -o plan.json"
    ))
}
