//! Evacuation plans for corridors: where should k shelters go so that the last person is safe
//! soonest?
//!
//! A [`Corridor`] is read from a table or built from arrays, and answers with a [`Plan`] or a
//! [`Curve`]. Units are metres, seconds and people per second throughout.
//!
//! ```
//! use ksink_corridor::{Corridor, Settings, TableOptions};
//!
//! let table = "name,position,people,capacity
//! Harbour,0,120,1.3
//! Market,400,300,2.6
//! School,650,80,";
//! let corridor = Corridor::from_reader("example", table.as_bytes(), &TableOptions::default())?;
//! let plan = corridor.solve(1, &Settings::default())?;
//! assert_eq!(format!("{:.1} s at {:.1} m", plan.time(), plan.shelters()[0].position), "401.9 s at 309.6 m");
//! # Ok::<(), ksink_corridor::Error>(())
//! ```

mod corridor;
mod import;
mod output;
mod plan;
mod report;
mod table;
mod tree;

pub use corridor::{Corridor, CorridorBuilder};
pub use import::{Import, ImportOptions};
pub use ksink_core::{Algorithm, Site};
pub use ksink_read::quantity::{parse_distance, parse_duration};
pub use ksink_read::{Input, TableOptions};
pub use ksink_show::{Arrivals, Error, ErrorKind, Files, Format, ReportFormat, WriteOptions};
pub use plan::{Bottleneck, Cause, Curve, Location, Plan, SavedPlan, Settings, Share, Shelter};
pub use table::parse_site;
pub use tree::{Evacuation, Tree};
