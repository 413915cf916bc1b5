//! Files as people save them, read into columns of quantities and layers of shapes: encodings,
//! headers, units, workbooks, map formats and coordinate systems.
//!
//! A caller says which columns to look for with a [`table::Schema`]:
//!
//! ```
//! use ksink_read::quantity::Dimension;
//! use ksink_read::table::{self, Column, Schema};
//! use ksink_read::{Input, TableOptions};
//!
//! const DEPTH: Column = Column::quantity("depth", "depth tiefe", Dimension::Distance);
//! let input = Input::Memory { name: "wells".into(), bytes: "Tiefe (cm);Jahr\n250,5;1990".into() };
//! let columns = table::read(input.open()?, &Schema::table().required(DEPTH), &TableOptions::default())?;
//! assert_eq!(columns.values(DEPTH), [2.505]);
//! # Ok::<(), ksink_show::Error>(())
//! ```
//!
//! This crate serves ksink's others. Of its items, only those that `ksink-corridor` or `ksink-town`
//! export are promised to stay.
#![allow(missing_docs, reason = "the promised items are documented; names explain the rest")]

pub mod geodesy;
pub mod input;
pub mod list;
pub mod map;
pub mod quantity;
pub mod saved;
pub mod table;
pub mod wkt;
mod xml;

pub use input::Input;
pub use table::TableOptions;
