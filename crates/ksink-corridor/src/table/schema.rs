//! The columns of a corridor's table.

use ksink_core::Site;
use ksink_read::TableOptions;
use ksink_read::quantity::Dimension;
use ksink_read::table::usual::{
    CAPACITY, LAT, LENGTH, LON, NAME, PEOPLE, POSITION, SITE, SITE_RULES, SIZE, SPEED, WIDTH,
};
use ksink_read::table::{Column, Schema};
use ksink_show::Result;

pub(super) const SHELTER_SIZE: Column = SIZE.strict();
pub(super) const START_DELAY: Column = Column::quantity("start_delay", "startdelay", Dimension::Time);

/// The options under which a table means what it did when `ksink-plan/1` was the only format.
pub(crate) fn without_later_columns(options: TableOptions) -> Result<TableOptions> {
    options.column(SHELTER_SIZE.name, "")?.column(START_DELAY.name, "")
}

/// Each describes the link from its row to the next.
pub(super) const LINK_COLUMNS: [Column; 4] = [LENGTH, CAPACITY, WIDTH, SPEED];
/// What each of [`SITE_RULES`] means.
pub(super) const SITES: [Site; 3] = [Site::Allowed, Site::Forbidden, Site::Existing];

/// Reads a site rule: `existing`, `no`, `yes` or nothing.
///
/// # Errors
///
/// The text is none of those.
pub fn parse_site(text: &str) -> Result<Site> {
    Ok(SITES[usize::from(SITE_RULES.choose(text)?)])
}

/// `speed` is the column of speeds, with the headers that are to count as it.
pub(super) fn corridor(options: &TableOptions, speed: Column) -> Schema {
    Schema::table()
        .alone()
        .required(PEOPLE)
        .one_of(&[POSITION, LENGTH])
        .one_of(&[CAPACITY, WIDTH])
        .optional(speed)
        .optional(SITE)
        .optional(NAME)
        .optional(SHELTER_SIZE)
        .optional(START_DELAY)
        // Here x and y need not be degrees.
        .optional(LON.strict())
        .optional(LAT.strict())
        .trailing(&LINK_COLUMNS)
        .needing(
            &[&[POSITION], &[LENGTH], &[LON, LAT]],
            "position or length",
            "pass --column position=NAME, or give lon and lat",
        )
        .needing_capacity(options)
        .map_remedy("For a town, name the people first and then the streets, as in PEOPLE --streets FILE. For a corridor, make its table with ksink import --route FILE --people FILE.")
        .other_reading("For a town, add --links or --streets.")
}
