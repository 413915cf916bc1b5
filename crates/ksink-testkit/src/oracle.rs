//! Brute force over exact rationals: every group, every site, every partition.

use ksink_core::{Point, Site};
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use crate::Instance;

/// An exact time; `Never` is the greatest.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Time {
    At(BigRational),
    Never,
}

impl Time {
    fn zero() -> Self {
        Self::At(BigRational::zero())
    }

    fn to_f64(&self) -> f64 {
        match self {
            Self::At(time) => time.to_f64().unwrap(),
            Self::Never => f64::INFINITY,
        }
    }
}

fn exact(value: f64) -> BigRational {
    BigRational::from_float(value).unwrap()
}

/// The last arrival at a point of the weight of `first..=last`, by the cost formula.
pub fn time_to(instance: &Instance, first: usize, last: usize, point: Point) -> f64 {
    let (left, right, offset) = match point {
        Point::Vertex(vertex) => (vertex, vertex, BigRational::zero()),
        Point::Edge { edge, offset } => (edge, edge + 1, exact(offset)),
    };
    sides(instance, first, last, [left, right], &offset).into_iter().max().unwrap().to_f64()
}

/// Both sides' times to the point `offset` past vertex `left`; `right` is the vertex at or after it.
fn sides(
    instance: &Instance,
    first: usize,
    last: usize,
    [left, right]: [usize; 2],
    offset: &BigRational,
) -> [Time; 2] {
    let sum = |values: &[f64]| values.iter().copied().map(exact).sum::<BigRational>();
    let term = |crowd: &[f64], distance: BigRational, capacities: &[f64]| {
        let narrowest = capacities.iter().copied().fold(f64::INFINITY, f64::min);
        match sum(crowd) {
            crowd if crowd.is_zero() => Time::zero(),
            _ if narrowest == 0.0 => Time::Never,
            _ if narrowest == f64::INFINITY => Time::At(distance),
            crowd => Time::At(distance + crowd / exact(narrowest)),
        }
    };
    let Instance { weights, lengths, capacities, .. } = instance;
    let from_left = (first..right.min(last + 1))
        .map(|h| term(&weights[first..=h], sum(&lengths[h..left]) + offset, &capacities[h..right]));
    let from_right = (first.max(left + 1)..=last)
        .map(|h| term(&weights[h..=last], sum(&lengths[left..h]) - offset, &capacities[left..h]));
    [from_left.max().unwrap_or(Time::zero()), from_right.max().unwrap_or(Time::zero())]
}

/// The best time of one group, and whether it needs a new sink.
fn group(instance: &Instance, first: usize, last: usize) -> (Time, bool) {
    let zero = BigRational::zero();
    let time =
        |ends, offset: &BigRational| sides(instance, first, last, ends, offset).into_iter().max().unwrap();
    let existing: Vec<usize> =
        (first..=last).filter(|&vertex| instance.site(vertex) == Site::Existing).collect();
    match existing[..] {
        [] if instance.weights[first..=last].iter().all(|&weight| weight == 0.0) => {
            return (Time::zero(), false);
        }
        [] => {}
        [vertex] => return (time([vertex, vertex], &zero), false),
        _ => return (Time::Never, false),
    }
    let is_allowed = |vertex: usize| instance.site(vertex) == Site::Allowed;
    let mut best = (first..=last)
        .filter(|&vertex| is_allowed(vertex))
        .map(|vertex| time([vertex, vertex], &zero))
        .min()
        .unwrap_or(Time::Never);
    for edge in
        (first..last).filter(|&edge| !instance.vertices_only && is_allowed(edge) && is_allowed(edge + 1))
    {
        if let [Time::At(left), Time::At(right)] = sides(instance, first, last, [edge, edge + 1], &zero) {
            let offset = ((right - left) / exact(2.0)).clamp(zero.clone(), exact(instance.lengths[edge]));
            best = best.min(time([edge, edge + 1], &offset));
        }
    }
    (best, true)
}

/// The time of the best single sink within `first..=last`.
pub fn best_single(instance: &Instance, first: usize, last: usize) -> f64 {
    group(instance, first, last).0.to_f64()
}

/// The optimum for every k from 0 to n.
pub fn optima(instance: &Instance) -> Vec<f64> {
    let n = instance.weights.len();
    // best[served][k]
    let mut best = vec![vec![Time::zero(); n + 1]];
    for last in 0..n {
        let groups: Vec<_> = (0..=last).map(|first| group(instance, first, last)).collect();
        let with = |k: usize| {
            let options = groups.iter().zip(&best).filter_map(|((time, is_new), before)| {
                Some(time.max(&before[k.checked_sub(usize::from(*is_new))?]))
            });
            options.min().cloned().unwrap_or(Time::Never)
        };
        best.push((0..=n).map(with).collect());
    }
    best[n].iter().map(Time::to_f64).collect()
}
