//! From arguments to a corridor or a town.

use std::path::Path;

use ksink_corridor::{Corridor, TableOptions};
use ksink_show::refuse;
use ksink_town::{Town, TownBuilder};

use crate::arguments::{Maps, Network, Reading};
use crate::output::Result;
use crate::progress::Progress;

impl Reading {
    /// `base`, with the options that were given in place of its own.
    pub fn over(&self, base: TableOptions) -> Result<TableOptions> {
        let named = [
            ("speed", &self.speed),
            ("capacity", &self.capacity),
            ("specific_flow", &self.specific_flow),
            ("occupancy", &self.occupancy),
            ("encoding", &self.encoding),
            ("decimal", &self.decimal),
        ];
        let mut given = named.into_iter().filter_map(|(name, value)| Some((name, value.as_ref()?)));
        let options = given.try_fold(base, |options, (name, value)| options.set(name, value))?;
        let options = self.sheet.iter().try_fold(options, |options, sheet| options.sheet(sheet))?;
        self.column.iter().try_fold(options, |options, (column, header)| options.column(column, header))
    }
}

impl Maps {
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.streets, &self.shelters, &self.sites, &self.hazard, &self.road_classes]
            .into_iter()
            .flatten()
            .map(AsRef::as_ref)
    }

    pub fn table_options(&self, reading: &Reading, base: TableOptions) -> Result<TableOptions> {
        self.people_column
            .iter()
            .try_fold(reading.over(base)?, |options, header| options.column("people", header))
    }

    /// Each `--layer`, with the input that it is for: `main` if it names none.
    pub fn layers(&self, main: &'static str) -> impl Iterator<Item = (&str, &str)> {
        self.layer.iter().map(move |layer| layer.split_once('=').unwrap_or((main, layer)))
    }

    /// `base`, with the layers and options that were given in place of its own.
    pub fn over(
        &self,
        reading: &Reading,
        base: ksink_town::ImportOptions,
    ) -> Result<ksink_town::ImportOptions> {
        use ksink_town::ImportOptions as Options;
        let table = self.table_options(reading, base.table_options().clone())?;
        let mut options = base.table(&table);
        options = self.shelters.iter().fold(options, Options::shelters);
        options = self.sites.iter().fold(options, Options::sites);
        options = self.hazard.iter().fold(options, Options::hazard);
        options = self.road_classes.iter().fold(options, Options::road_classes);
        options = self.build_in_hazard.into_iter().fold(options, Options::build_in_hazard);
        options = self.mode.into_iter().fold(options, Options::mode);
        options = self.one_person_each.then_some(true).into_iter().fold(options, Options::one_person_each);
        options = self.max_offset.into_iter().fold(options, Options::max_offset);
        options = self.crs.as_deref().into_iter().fold(options, Options::crs);
        self.layers("streets").try_fold(options, |options, (input, name)| options.layer(input, name))
    }

    /// Refuses the options that only streets have a use for. The grammar cannot, since it waives the
    /// need for `--streets` beside an option that conflicts with it.
    pub fn check_unused_by_routes(&self) -> Result<()> {
        let given = [
            ("--sites", self.sites.is_some()),
            ("--hazard", self.hazard.is_some()),
            ("--mode", self.mode.is_some()),
            ("--road-classes", self.road_classes.is_some()),
        ];
        refuse_any(&given, "is for a town's streets")
    }

    pub fn check_unused_by_tables(&self) -> Result<()> {
        self.check_unused_by_routes()?;
        let given = [
            ("--shelters", self.shelters.is_some()),
            ("--layer", !self.layer.is_empty()),
            ("--one-person-each", self.one_person_each),
            ("--max-offset", self.max_offset.is_some()),
            ("--crs", self.crs.is_some()),
        ];
        refuse_any(&given, "is for map layers, and a table says all that itself")
    }
}

/// An option that would be ignored is refused, since its user expects otherwise.
fn refuse_any(given: &[(&str, bool)], reason: &str) -> Result<()> {
    match given.iter().find(|option| option.1) {
        Some((option, _)) => refuse!("{option} {reason}. Leave it out, or give the streets with --streets."),
        None => Ok(()),
    }
}

pub fn check_one_stream(inputs: &[&Path]) -> Result<()> {
    if inputs.iter().filter(|&&input| input == Path::new("-")).count() > 1 {
        refuse!("only one input can be standard input. Name a file for the others.");
    }
    Ok(())
}

/// What the main input turned out to be.
pub enum Area {
    /// With the options that it was read under.
    Corridor(Corridor, Box<TableOptions>),
    Town(Town),
}

impl Network {
    pub fn files<'a>(&'a self, table: &'a Path) -> Vec<&'a Path> {
        [table].into_iter().chain(self.links.as_deref()).chain(self.maps.files()).collect()
    }

    /// Reads `table` as these options say it is, over the options that a plan recorded.
    pub fn read(
        &self,
        table: &Path,
        reading: &Reading,
        (for_tables, for_maps): (TableOptions, ksink_town::ImportOptions),
        progress: &Progress,
    ) -> Result<Area> {
        let town = if let Some(streets) = &self.maps.streets {
            let options = self.maps.over(reading, for_maps)?;
            progress.during("reading the maps", || {
                ksink_town::Import::new(streets, Some(table.into()), &options)?.to_town()
            })?
        } else {
            self.maps.check_unused_by_tables()?;
            let options = self.maps.table_options(reading, for_tables)?;
            let Some(links) = &self.links else {
                let corridor = progress.during("reading the table", || Corridor::read(table, &options))?;
                progress.note(corridor.notes());
                return Ok(Area::Corridor(corridor, Box::new(options)));
            };
            progress.during("reading the tables", || Town::read(table, links, &options))?
        };
        progress.note(town.notes());
        Ok(Area::Town(town))
    }
}

/// A corridor is a town whose links join each place to the next.
pub fn as_town(corridor: &Corridor, options: &TableOptions) -> Result<Town> {
    let (places, links) = (0..corridor.place_count(), 0..corridor.place_count() - 1);
    TownBuilder::new(corridor.people().to_vec(), links.clone().map(|link| [link, link + 1]).collect())
        .names(places.clone().map(|place| corridor.name(place).unwrap_or_default()))
        .sites(places.map(|place| corridor.site(place)).collect())
        .shelter_sizes(corridor.shelter_sizes().to_vec())
        .start_delays(corridor.start_delays().to_vec())
        .coordinates(corridor.coordinates().to_vec())
        .lengths(links.clone().map(|link| corridor.length(link)).collect())
        .speeds(links.map(|link| corridor.speed(link)).collect())
        .capacities(corridor.capacities().to_vec())
        .options(options)
        .build()
}
