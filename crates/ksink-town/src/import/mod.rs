//! Makes a town's two tables from map layers.
//!
//! [`streets`] turns a layer of lines into a [`graph`], by the [`rules`] of the mode and with lines
//! that [`join`]. The [`hazard`] zone cuts it, [`shelters`] and [`people`] find their streets, and
//! [`assemble`] divides those into the places and links of the [`tables`].

mod access;
mod area;
mod assemble;
mod assumed;
mod classes;
mod graph;
mod hazard;
mod index;
mod join;
mod lengths;
mod names;
mod options;
mod overlap;
mod parts;
mod people;
mod plane;
mod rules;
mod shelters;
mod stops;
mod streets;
mod tables;
mod tags;

use std::io::Write;

use ksink_read::Input;
use ksink_read::input::noting;
use ksink_show::Result;
use ksink_show::words::{self, counted};
pub use options::{ImportOptions, Mode};

use access::Access;
use classes::Classes;
use hazard::Hazard;
use index::Index;
use lengths::in_words;
use stops::Grain;
use streets::Streets;
use tables::{Site, Tables};

/// A town's places and links, made from its streets, people, shelters and hazard zone.
///
/// ```
/// use ksink_town::{Import, ImportOptions};
///
/// # let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/../../examples");
/// let [streets, residents, shelters] =
///     ["streets", "residents", "shelters"].map(|name| format!("{examples}/seaside/{name}.geojson"));
/// let import = Import::new(streets, Some(residents.into()), &ImportOptions::default().shelters(shelters))?;
/// let mut places = Vec::new();
/// import.write_places(&mut places)?;
/// assert!(places.starts_with(b"id,name,people,site,"));
/// # Ok::<(), ksink_show::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Import {
    tables: Tables,
    notes: Vec<String>,
    assumptions: Vec<String>,
    is_openstreetmap: bool,
    hazard: Vec<Vec<[f64; 2]>>,
    options: ImportOptions,
    /// What messages call it: the people's file, or else the streets'.
    name: String,
}

impl Import {
    /// Reads the layers. Without `people`, every place has none. It takes O(n log n) time for n points.
    ///
    /// # Errors
    ///
    /// A file cannot be read, a shelter is far from every street, or the layers do not fit together.
    pub fn new(streets: impl Into<Input>, people: Option<Input>, options: &ImportOptions) -> Result<Self> {
        options.check(people.is_some())?;
        let (input, mut notes, mut classes) = (streets.into(), Vec::new(), Classes::usual()?);
        let name = people.as_ref().unwrap_or(&input).name();
        if let Some(table) = &options.road_classes {
            noting(table, &mut notes, |table, notes| classes.replace(table, &options.table, notes))?;
        }
        let Streets { mut graph, extent, mut assumptions, is_openstreetmap } =
            noting(&input, &mut notes, |input, notes| streets::read(input, &classes, options, notes))?;
        let hazard = options
            .hazard
            .as_ref()
            .map(|zone| {
                noting(zone, &mut notes, |zone, notes| Hazard::read(zone, &mut graph, options, notes))
            })
            .transpose()?;
        let mut goals = noting(&input, &mut notes, |_, notes| Ok(parts::core(&graph, notes)))?;
        let in_zone = graph.edges.iter().filter(|edge| !edge.kind.is_safe).map(graph::Edge::length).sum();
        let (grain, index) = (Grain::new(extent, in_zone), Index::new(&graph));

        let (access, mut shelters) = (Access::from(&graph, &index, &goals), Vec::new());
        for (input, exists) in [(&options.shelters, true), (&options.sites, false)] {
            let read = |input: &Input, notes: &mut _| {
                shelters::read(input, exists, &access, hazard.as_ref(), options, notes)
            };
            shelters.extend(
                input
                    .as_ref()
                    .map(|input| noting(input, &mut notes, read))
                    .transpose()?
                    .into_iter()
                    .flatten(),
            );
        }
        goals.extend(hazard::exits(&graph));
        goals.extend(
            shelters
                .iter()
                .filter(|shelter| shelter.exists)
                .flat_map(|shelter| graph.edges[shelter.foot.cut.edge].ends),
        );
        let access = Access::to(&graph, &index, &goals);
        let read = |input: &Input, notes: &mut _| {
            people::read(input, &access, hazard.as_ref(), grain.spacing / 4.0, options, notes)
        };
        let crowds = people.map(|input| noting(&input, &mut notes, read)).transpose()?.unwrap_or_default();

        let tables = assemble::tables(graph, &crowds, &shelters, grain, options, &mut notes);
        notes.extend(summary(&tables, in_zone, options));
        if options.mode == Mode::Walk {
            notes.extend(crate::pace::warning(&options.table, "For cars, pass --mode drive"));
        }
        if crowds.iter().any(|crowd| crowd.home.is_some()) {
            assumptions.push(
                "people walk straight to their street, and those of one place take as long as the farthest"
                    .to_owned(),
            );
        }
        if !shelters.is_empty() {
            assumptions
                .push(format!("a shelter within {} of a street stands on it", in_words(grain.gathering)));
        }
        assumptions.extend(hazard.iter().map(|_| {
            let may = if options.builds_only_outside() { "may not" } else { "may" };
            format!("whoever leaves the hazard zone is safe, and new shelters {may} stand inside it")
        }));
        let hazard = hazard.map_or(Vec::new(), Hazard::outline);
        Ok(Self {
            tables,
            notes,
            assumptions,
            is_openstreetmap,
            hazard,
            name,
            options: options.without_files(),
        })
    }

    /// What was found and inferred, one sentence each: stray pieces, long walks, and who was left out.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// What was assumed, and for what share of the streets' length, as phrases for a list.
    pub fn assumptions(&self) -> &[String] {
        &self.assumptions
    }

    /// The credit that the data's licence asks for, where the streets are plainly OpenStreetMap's.
    pub fn credit(&self) -> Option<&str> {
        self.is_openstreetmap
            .then_some("Streets © OpenStreetMap contributors, under the Open Database License.")
    }

    /// The rings of the hazard zone, in the tables' coordinates. Outer rings run anticlockwise and holes
    /// clockwise, so that the non-zero rule fills them even where polygons overlap.
    pub(crate) fn hazard(&self) -> &[Vec<[f64; 2]>] {
        &self.hazard
    }

    /// The settings that it was made with, without the files.
    pub(crate) fn options(&self) -> &ImportOptions {
        &self.options
    }

    /// The name of the people's file, or else of the streets'.
    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    /// Writes the places as CSV.
    ///
    /// # Errors
    ///
    /// `out` fails.
    pub fn write_places(&self, out: &mut dyn Write) -> Result<()> {
        self.tables.write_places(out)
    }

    /// Writes the links as CSV, in metres, seconds and people.
    ///
    /// # Errors
    ///
    /// `out` fails.
    pub fn write_links(&self, out: &mut dyn Write) -> Result<()> {
        self.tables.write_links(out)
    }
}

fn summary(tables: &Tables, length: f64, options: &ImportOptions) -> Vec<String> {
    let count = |site: Site| tables.places.iter().filter(|place| place.site == site).count();
    let mut notes = vec![format!(
        "the town has {} on {} of streets, as {} and {}",
        words::people(tables.places.iter().map(|place| place.people).sum()),
        in_words(length),
        counted(tables.places.len(), "place"),
        counted(tables.links.len(), "link")
    )];
    if options.hazard.is_some() {
        notes.push(match count(Site::Exit) {
            0 => "no street leaves the hazard zone".to_owned(),
            exits => format!("streets leave the hazard zone at {}", counted(exits, "place")),
        });
        if count(Site::Allowed) == 0 && options.builds_only_outside() {
            notes.push("no new shelter may stand inside the hazard zone, and none is needed outside, so none will be built".to_owned());
        }
    }
    notes
}
