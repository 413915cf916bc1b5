//! A path that owns its arrays, and seeded ways to make one.

use fastrand::Rng;
use ksink_core::{Family, Path, Site};

#[derive(Clone, Debug, Default)]
pub struct Instance {
    pub weights: Vec<f64>,
    pub lengths: Vec<f64>,
    pub capacities: Vec<f64>,
    /// Empty for no site rules.
    pub sites: Vec<Site>,
    pub vertices_only: bool,
}

impl Instance {
    /// From each vertex's weight, with the length and capacity of the edge after it.
    pub fn from_rows(rows: impl Iterator<Item = [f64; 3]>) -> Self {
        let (weights, (mut lengths, mut capacities)): (Vec<f64>, (Vec<f64>, Vec<f64>)) =
            rows.map(|[weight, length, capacity]| (weight, (length, capacity))).unzip();
        lengths.pop();
        capacities.pop();
        Self { weights, lengths, capacities, ..Self::default() }
    }

    pub fn of_family(family: Family, n: usize) -> Self {
        Self::from_rows(family.generate(n, 1))
    }

    /// Values from one of several palettes: ties, thirds and tenths, zeros, wild magnitudes.
    pub fn random(seed: u64, n: usize) -> Self {
        const INF: f64 = f64::INFINITY;
        const PALETTES: [[&[f64]; 3]; 8] = [
            [&[1., 2., 3., 5., 8., 13., 40.], &[1., 2., 3., 7., 20.], &[1., 2., 3., 4., 7.]],
            [&[0., 0., 1., 2., 9.], &[0., 0., 1., 4.], &[1., 2., 5., INF]],
            [&[1., 2.], &[1.], &[3.]],
            [&[0.1, 0.2, 0.3, 1. / 3.], &[0.1, 0.2, 0.7, 2. / 3.], &[0.1, 0.3, 3.]],
            [&[0., 0.1, 0.7, 1. / 3.], &[0., 0.1, 0.3], &[0.3]],
            [&[0., 1e-6, 1., 3., 1e6, 1e12], &[0., 1e-6, 1., 1e9], &[1e-6, 1., 1e6, 1e12, INF]],
            [&[0., 1., 5.], &[0., 1., 2., 3.], &[INF]],
            [&[0., 0., 0., 0., 0., 0., 0., 4., 100.], &[1., 2.], &[1., 9., 9., 9., 9., 9., 20.]],
        ];
        let mut rng = Rng::with_seed(seed);
        let palette = PALETTES[seed as usize % PALETTES.len()];
        Self::from_rows((0..n).map(|_| palette.map(|values| values[rng.usize(..values.len())])))
    }

    /// Adds forbidden and existing sites and blocked edges, at rates that the seed picks.
    pub fn with_random_rules(mut self, seed: u64) -> Self {
        let mut rng = Rng::with_seed(!seed);
        let rare = 1.5 / (self.weights.len() as f64).max(6.0);
        let mut rate = |rates: &[f64]| rates[rng.usize(..rates.len())];
        let (forbidden, existing, blocked) =
            (rate(&[0.0, 0.1, 0.5, 0.8]), rate(&[0.0, rare, 0.1]), rate(&[0.0, 0.0, rare]));
        self.vertices_only = rng.bool();
        let site = |draw: f64| match draw {
            _ if draw < forbidden => Site::Forbidden,
            _ if draw < forbidden + existing => Site::Existing,
            _ => Site::Allowed,
        };
        self.sites = self.weights.iter().map(|_| site(rng.f64())).collect();
        for capacity in &mut self.capacities {
            if rng.f64() < blocked {
                *capacity = 0.0;
            }
        }
        self
    }

    pub fn mirrored(&self) -> Self {
        let mut mirror = self.clone();
        for values in [&mut mirror.weights, &mut mirror.lengths, &mut mirror.capacities] {
            values.reverse();
        }
        mirror.sites.reverse();
        mirror
    }

    pub fn site(&self, vertex: usize) -> Site {
        self.sites.get(vertex).copied().unwrap_or_default()
    }

    /// Whether the paper's algorithms accept it.
    pub fn is_unrestricted(&self) -> bool {
        self.sites.iter().all(|&site| site == Site::Allowed)
            && !self.vertices_only
            && !self.capacities.contains(&0.0)
    }

    pub fn path(&self) -> Path<'_> {
        let path = Path::new(&self.weights, &self.lengths, &self.capacities)
            .unwrap()
            .with_vertices_only(self.vertices_only);
        if self.sites.is_empty() { path } else { path.with_sites(&self.sites).unwrap() }
    }
}
