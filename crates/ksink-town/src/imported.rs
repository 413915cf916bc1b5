//! From an import to its town, by way of the two tables that it writes.

use ksink_read::Input;
use ksink_show::Result;
use serde::{Deserialize, Serialize};

use crate::import::{Import, ImportOptions};
use crate::table;
use crate::town::Town;
use crate::town::data::{Maps, Origin, Point};

/// An import, less its layers.
#[derive(Serialize, Deserialize)]
pub(crate) struct Imported {
    name: String,
    notes: Vec<String>,
    options: ImportOptions,
    assumptions: Vec<String>,
    credit: Option<String>,
    hazard: Vec<Vec<Point>>,
    places: String,
    links: String,
}

pub(crate) fn text(write: impl FnOnce(&mut Vec<u8>) -> Result<()>) -> Result<String> {
    let mut bytes = Vec::new();
    write(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

pub(crate) fn memory(name: &str, text: String) -> Input {
    Input::Memory { name: name.to_owned(), bytes: text.into_bytes() }
}

impl Imported {
    pub fn of(import: &Import) -> Result<Self> {
        Ok(Self {
            name: import.name().to_owned(),
            notes: import.notes().to_vec(),
            options: import.options().clone(),
            assumptions: import.assumptions().to_vec(),
            credit: import.credit().map(String::from),
            hazard: import.hazard().to_vec(),
            places: text(|out| import.write_places(out))?,
            links: text(|out| import.write_links(out))?,
        })
    }

    pub fn into_town(self) -> Result<Town> {
        let Self { name, notes, options, assumptions, credit, hazard, places, links } = self;
        let settings = serde_json::to_value(options).map_err(std::io::Error::from)?;
        let origin = Origin {
            name,
            notes,
            maps: Some(Maps { settings, assumptions, credit, hazard }),
            ..Origin::default()
        };
        table::read(&memory("the imported places", places), &memory("the imported links", links), origin)
    }
}

impl Import {
    /// The town that reading the two written tables would give, with this import's notes,
    /// assumptions, credit and hazard zone.
    ///
    /// # Errors
    ///
    /// The tables are past a town's limits.
    pub fn to_town(&self) -> Result<Town> {
        Imported::of(self)?.into_town()
    }
}
