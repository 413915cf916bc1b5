//! Evacuation plans for towns: where on a street network should k shelters go, so that the last
//! person is safe soonest?
//!
//! A [`Town`] is read from two tables, built from arrays or [imported](Import) from map layers. It
//! answers with a [`Plan`] or a [`Curve`]. A plan's time is exact, and its lower bound is proved.
//! Units are metres, seconds and people per second throughout.
//!
//! ```
//! use ksink_town::{Input, Settings, TableOptions, Town};
//!
//! let table = |text: &str| Input::Memory { name: "example".into(), bytes: text.into() };
//! let places = table("id,people\nQuay,120\nMarket,300\nSchool,80");
//! let links = table("from,to,length,capacity\nQuay,Market,400,1.3\nMarket,School,250,2.6\nQuay,School,300,1");
//! let plan = Town::read(places, links, &TableOptions::default())?.solve(2, &Settings::default())?;
//! assert_eq!((plan.time().map(f64::round), plan.is_optimal()), (Some(281.0), true));
//! # Ok::<(), ksink_town::Error>(())
//! ```

mod generate;
mod import;
mod imported;
mod output;
mod pace;
mod plan;
mod report;
mod snapshot;
mod table;
mod town;

pub use import::{Import, ImportOptions, Mode};
pub use ksink_flow::{Family, Regime, Routing, Site};
pub use ksink_read::{Input, TableOptions};
pub use ksink_show::{Arrivals, Error, ErrorKind, Files, Format, ReportFormat, WriteOptions};
pub use plan::{
    Assignment, Bottleneck, Cause, Curve, CurvePoint, Plan, Progress, Queue, SavedPlan, Settings, Shelter,
};
pub use town::{Town, TownBuilder};
