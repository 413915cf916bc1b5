//! Inputs made to hurt the default solver's shortcuts.

use fastrand::Rng;

use crate::Instance;

pub const NAMES: [&str; 11] = [
    "heavy-tailed",
    "near-ties",
    "all-on-envelope",
    "flat-widening",
    "flat-chokepoints",
    "giant-crowd",
    "twelve-orders",
    "nearly-empty",
    "no-queues",
    "growing",
    "misleading",
];

pub fn generate(name: &str, n: usize) -> Instance {
    let mut rng = Rng::with_seed(7);
    Instance::from_rows((0..n).map(|i| {
        let (draw, other, share) = (rng.f64(), rng.f64(), i as f64 / n as f64);
        match name {
            "heavy-tailed" => {
                let capacity = if rng.f64() < 0.001 { 0.5 } else { 10.0 + 10.0 * rng.f64() };
                [(1.0 - draw).powf(-1.0 / 1.1).floor(), 1.0 + 50.0 * other, capacity]
            }
            "near-ties" => [2.0 + 1e-7 * draw, 1.0 + 1e-7 * other, 2.0],
            "all-on-envelope" => [1.0, 0.5 + 2.0 * share, 2.0 - 1.5 * share],
            // Capacity grows with the crowd, so every vertex is nearly critical.
            "flat-widening" => [1.0, 1e-9, 1.0 + i.min(n - 1 - i) as f64],
            "flat-chokepoints" => [2.0, 1.0, if i % 997 == 0 { 2.0 } else { 4.0 }],
            "giant-crowd" => {
                [if i == n / 3 { 1e12 } else { 1.0 + (9.0 * draw).floor() }, 1.0, 1.0 + (5.0 * other).floor()]
            }
            "twelve-orders" => [10f64.powf(12.0 * draw - 6.0), 1.0 + 99.0 * other, 1.0 + 19.0 * rng.f64()],
            "nearly-empty" => [if draw < 0.001 { 500.0 } else { 0.0 }, 1.0 + other, 2.0],
            "no-queues" => [1.0, 1.0 + 99.0 * draw, f64::INFINITY],
            "growing" => [(25.0 * share).exp(), 1.0, 1.0 + (3.0 * draw).floor()],
            // One long link spoils the first guess, and one narrow link the bounds.
            "misleading" if i == 0 => [0.0, 1.0, 1e-9],
            "misleading" => [
                1.0,
                if i == n / 32 + 2 { 32.0 * n as f64 } else { 1.0 },
                if i % 97 == 0 { 1.0 } else { 1000.0 },
            ],
            _ => panic!("no hard input is called {name}"),
        }
    }))
}
