//! The benchmark families.

/// A recipe for paths of any size. A seed gives the same path in every release.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Weights and lengths 1–100, capacities 1–20.
    Random,
    /// Weights 1–100, lengths 1–20, capacity 5.
    Uniform,
    /// Crowds and capacities that change in long runs, and a third of the vertices empty.
    Towns,
    /// Weight 2, length 1, capacity 2 throughout.
    Ties,
    /// Weights 1–9, length 1, and a capacity that narrows from 11 in the middle to 1 at the ends.
    Funnel,
    /// Weights that fall smoothly from 9 to 1, length 1, capacities 4–10 in turn.
    Convex,
}

impl Family {
    /// Every family.
    pub const ALL: &[Self] =
        &[Self::Random, Self::Uniform, Self::Towns, Self::Ties, Self::Funnel, Self::Convex];

    /// The family's name, in lower case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Random => "random",
            Self::Uniform => "uniform",
            Self::Towns => "towns",
            Self::Ties => "ties",
            Self::Funnel => "funnel",
            Self::Convex => "convex",
        }
    }

    /// Each of `n` vertices' weight, with the length and capacity of the edge that follows it. The
    /// last vertex's edge is to be ignored.
    pub fn generate(self, n: usize, seed: u64) -> impl Iterator<Item = [f64; 3]> {
        let mut random = SplitMix(seed);
        let (mut density, mut road) = (1, 1.0);
        (0..n).map(move |i| match self {
            Self::Random => [random.between(1, 100), random.between(1, 100), random.between(1, 20)],
            Self::Uniform => [random.between(1, 100), random.between(1, 20), 5.0],
            Self::Towns => {
                if i == 0 || random.one_in(500) {
                    density = 1 << random.between(0, 9) as u32;
                }
                if i == 0 || random.one_in(200) {
                    road = random.between(1, 12);
                }
                let weight = if random.one_in(3) { 0.0 } else { random.between(1, density) };
                [weight, random.between(5, 60), road]
            }
            Self::Ties => [2.0, 1.0, 2.0],
            Self::Funnel => [random.between(1, 9), 1.0, 1.0 + 20.0 * i.min(n - 1 - i) as f64 / n as f64],
            Self::Convex => [1.0 + 8.0 * (n - i) as f64 / n as f64, 1.0, (4 + i % 7) as f64],
        })
    }
}

/// The SplitMix64 generator, fixed here so that no dependency's upgrade changes a family.
struct SplitMix(u64);

impl SplitMix {
    fn between(&mut self, low: u64, high: u64) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        (low + (bits ^ (bits >> 31)) % (high - low + 1)) as f64
    }

    fn one_in(&mut self, chances: u64) -> bool {
        self.between(1, chances) == 1.0
    }
}
