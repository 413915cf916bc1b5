//! Plain bisection for sinks of one size, with a linear feasibility test over prefix sums.

use super::bisection::{Test, halve};
use crate::Instance;

/// Halves from [0, total length + total weight / least capacity] down to 1e-11, relative, which is
/// as far as ksink's own search goes. The `k` sinks must have room for all the weight.
pub fn sized_bisection(instance: &Instance, size: f64, k: usize) -> f64 {
    halve(instance, 1e-11, |test, time| is_feasible(test, size, time, k))
}

fn is_feasible(test: &mut Test, size: f64, time: f64, k: usize) -> bool {
    let (n, mut first, mut served) = (test.x.len(), 0, 0.0);
    for built in 0.. {
        while first < n && test.before[first + 1] <= served {
            first += 1;
        }
        if first == n || built == k {
            break;
        }
        // Stopping at a full sink keeps the test linear.
        let (vertex, position) = test.rightmost_sink(first, served, time, move |weight| weight >= size);
        served = served_after(test, vertex, position, served + size, time);
    }
    first == n
}

fn served_after(test: &Test, vertex: usize, position: f64, mut most: f64, time: f64) -> f64 {
    let mut capacity = f64::INFINITY;
    for h in vertex + 1..test.x.len() {
        if test.before[h] >= most {
            break;
        }
        let own = test.instance.capacities[h - 1];
        capacity = if own < capacity { own } else { capacity };
        let spare = time - (test.x[h] - position);
        let fits = test.before[h] + if spare > 0.0 { spare * capacity } else { 0.0 };
        most = if fits < most { fits } else { most };
    }
    most
}
