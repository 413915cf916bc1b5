//! A town's two tables: the columns that they have, and how they describe places and links.

mod links;
mod places;
mod schema;
mod write;

use std::time::Instant;

use ksink_read::input::noting;
use ksink_read::table::{self, Columns, Schema};
use ksink_read::{Input, TableOptions};
use ksink_show::Result;

use crate::pace;
use crate::town::data::Origin;
use crate::town::{Town, TownBuilder};

impl Town {
    /// Reads a table of places and a table of links, each as CSV or from a workbook. See
    /// [`notes`](Self::notes) for what was inferred.
    ///
    /// # Errors
    ///
    /// A file cannot be read, has a fault, or is ambiguous without an option.
    pub fn read(places: impl Into<Input>, links: impl Into<Input>, options: &TableOptions) -> Result<Self> {
        let places = places.into();
        read(
            &places,
            &links.into(),
            Origin { name: places.name(), options: options.clone(), ..Origin::default() },
        )
    }
}

pub(crate) fn read(of_places: &Input, of_links: &Input, mut origin: Origin) -> Result<Town> {
    let (started, options) = (Instant::now(), &origin.options);
    options.check_inputs(&["places", "links"])?;
    let [for_places, for_links] =
        [schema::places(), schema::links(options)].map(|schema| Vec::from_iter(schema.columns()));
    options.check_columns(Some("places"), &for_places)?;
    options.check_columns(Some("links"), &for_links)?;
    options.check_columns(None, &[for_places, for_links].concat())?;
    let columns = |input: &Input, which: &str, schema: Schema| {
        table::read(input.open()?, &schema, &options.for_input(which))
    };
    // The links come first, since an id that they name is a place, however much it looks like a total.
    let link_rows = columns(of_links, "links", schema::links(options));
    let (places, place_rows) = noting(of_places, &mut origin.notes, |input, notes| {
        let mut columns =
            columns(input, "places", schema::places().knowing(link_rows.iter().flat_map(links::ids)))?;
        let places = places::take(&mut columns)?;
        notes.append(&mut columns.notes);
        Ok((places, columns))
    })?;
    let index = places::index(&places.ids, &place_rows).map_err(|error| error.at(of_places.name()))?;
    let (links, link_rows) = noting(of_links, &mut origin.notes, |_, notes| {
        let mut columns = link_rows?;
        options.check_occupancy(columns.counts_vehicles || columns.count == 0)?;
        let links = links::take(&mut columns, &places, &index)?;
        notes.append(&mut columns.notes);
        Ok((links, columns))
    })?;
    drop(index);
    if links.is_from_widths {
        origin.notes.extend(pace::warning(options, "For cars, give capacities in place of widths"));
    }
    origin.read_time += started.elapsed();
    let row =
        |input: &Input, rows: &Columns, entry: usize| format!("{}: row {}", input.name(), rows.row(entry));
    TownBuilder { places, links, origin }
        .build_naming(&|place| row(of_places, &place_rows, place), &|link| row(of_links, &link_rows, link))
}
