//! Plain bisection: halve the time, with a linear feasibility test over prefix sums.

use crate::Instance;

/// The weight before each vertex, and each vertex's position.
pub(super) fn prefix_sums(instance: &Instance) -> (Vec<f64>, Vec<f64>) {
    let (mut weight, mut position) = (0.0, 0.0);
    let rows = instance.weights.iter().zip(&instance.lengths).map(|(w, length)| {
        let row = (weight, position);
        (weight, position) = (weight + w, position + length);
        row
    });
    let n = instance.weights.len();
    let mut sums = (Vec::with_capacity(n + 1), Vec::with_capacity(n + 1));
    sums.extend(rows);
    sums.0.extend([weight, weight + instance.weights[n - 1]]);
    sums.1.push(position);
    sums
}

/// Halves from [0, total length + total weight / least capacity] down to 1e-13, relative.
pub fn plain_bisection(instance: &Instance, k: usize) -> f64 {
    halve(instance, 1e-13, |test, time| test.is_feasible(time, k))
}

pub(super) fn halve(
    instance: &Instance,
    tolerance: f64,
    is_feasible: impl Fn(&mut Test, f64) -> bool,
) -> f64 {
    let (before, x) = prefix_sums(instance);
    let n = x.len();
    let narrowest = instance.capacities.iter().copied().fold(f64::INFINITY, f64::min);
    let mut test = Test { instance, before: &before, x: &x, lines: Vec::new() };
    if is_feasible(&mut test, 0.0) {
        return 0.0;
    }
    let (mut low, mut high) = (0.0, x[n - 1] + before[n] / narrowest);
    while high - low > tolerance * high {
        let middle = f64::midpoint(low, high);
        *(if is_feasible(&mut test, middle) { &mut high } else { &mut low }) = middle;
    }
    high
}

pub(super) struct Test<'a> {
    pub instance: &'a Instance,
    pub before: &'a [f64],
    pub x: &'a [f64],
    lines: Vec<(f64, f64)>,
}

impl Test<'_> {
    fn is_feasible(&mut self, time: f64, k: usize) -> bool {
        let n = self.x.len();
        let mut first = 0;
        for built in 0.. {
            while first < n && self.instance.weights[first] == 0.0 {
                first += 1;
            }
            if first == n || built == k {
                break;
            }
            let (vertex, position) = self.rightmost_sink(first, self.before[first], time, |_| false);
            first = self.first_unserved(vertex, position, time);
        }
        first == n
    }

    /// The vertex at or before the sink, and the sink's position. The lines are a monotone deque.
    /// It looks no farther than the weight that `fills` the sink; as a closure, that costs sinks of
    /// unlimited size nothing.
    pub fn rightmost_sink(
        &mut self,
        first: usize,
        served: f64,
        time: f64,
        fills: impl Fn(f64) -> bool,
    ) -> (usize, f64) {
        let Self { instance, before, x, lines } = self;
        lines.clear();
        let (mut head, mut lead) = (0, f64::NEG_INFINITY);
        for edge in first..x.len() - 1 {
            if instance.weights[edge] > 0.0 {
                let (weight, position) = (before[edge + 1] - served, x[edge]);
                if fills(weight) {
                    return (edge, position);
                }
                while let [.., (w0, x0), (w1, x1)] = lines[head..]
                    && (x1 - x0) * (weight - w1) >= (position - x1) * (w1 - w0)
                {
                    lines.pop();
                }
                lines.push((weight, position));
            }
            let pace = 1.0 / instance.capacities[edge];
            while let [(w0, x0), (w1, x1), ..] = lines[head..]
                && (w1 - w0) * pace >= x1 - x0
            {
                head += 1;
            }
            let candidate = lines[head].0 * pace - lines[head].1;
            if candidate > lead {
                lead = candidate;
            }
            if x[edge + 1] + lead > time {
                return (edge, x[edge].max(time - lead));
            }
        }
        (x.len() - 1, x[x.len() - 1])
    }

    fn first_unserved(&self, vertex: usize, position: f64, time: f64) -> usize {
        let (mut capacity, mut most) = (f64::INFINITY, f64::INFINITY);
        for h in vertex + 1..self.x.len() {
            let own = self.instance.capacities[h - 1];
            capacity = if own < capacity { own } else { capacity };
            let fits = self.before[h] + (time - (self.x[h] - position)) * capacity;
            most = if fits < most { fits } else { most };
            if self.before[h + 1] > most {
                return h;
            }
        }
        self.x.len()
    }
}
