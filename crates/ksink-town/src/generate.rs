//! Made-up towns, from a seed.

use ksink_flow::{Family, Regime};
use ksink_show::words::number;
use ksink_show::{Error, Result, refuse};

use crate::town::data::MOST_PLACES;
use crate::town::{Town, TownBuilder};

impl Town {
    /// A made-up town of about `n` places, in metres at 1 m/s, with a few existing shelters. The
    /// same seed gives the same town.
    ///
    /// # Errors
    ///
    /// `n` is 0, or past the limit of 5 million.
    pub fn generate(family: Family, n: usize, regime: Regime, seed: u64) -> Result<Self> {
        if !(1..=MOST_PLACES).contains(&n) {
            refuse!("-n: {n} is out of range. A town has from 1 to {} places.", number(MOST_PLACES as f64));
        }
        let made = family.generate(n, regime, seed).map_err(|error| Error::input(format!("-n: {error}.")))?;
        let (vertices, edges) = (made.graph.vertices(), made.graph.edges());
        TownBuilder::new(
            vertices.iter().map(|vertex| vertex.weight).collect(),
            edges.iter().map(|edge| [edge.from, edge.to]).collect(),
        )
        .sites(vertices.iter().map(|vertex| vertex.site).collect())
        .lengths(edges.iter().map(|edge| edge.transit).collect())
        .capacities(edges.iter().map(|edge| edge.capacity).collect())
        .oneway(edges.iter().map(|edge| edge.oneway).collect())
        .local_coordinates(made.positions)
        .build()
    }
}
