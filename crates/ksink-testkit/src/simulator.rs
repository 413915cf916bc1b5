//! Follows the queues through time, edge by edge. It knows no cost formula.

use ksink_core::{Point, Sink};

use crate::Instance;

/// Weight that passes at an even rate from `start` to `end`, or at once if they are equal.
#[derive(Clone, Copy, Debug)]
pub struct Pulse {
    pub start: f64,
    pub end: f64,
    pub weight: f64,
}

/// Everything that arrives at a sink.
pub fn arrivals(instance: &Instance, sink: &Sink) -> Vec<Pulse> {
    let (before, after, cut) = match sink.point {
        Point::Vertex(vertex) => (vertex, vertex, None),
        Point::Edge { edge, offset } => (edge, edge + 1, Some((edge, offset))),
    };
    let run = |route: Vec<(usize, usize)>, from_left: bool| {
        route.into_iter().fold(Vec::new(), |incoming: Vec<Pulse>, (vertex, edge)| {
            let length = match cut {
                Some((own, offset)) if own == edge && from_left => offset,
                Some((own, offset)) if own == edge => instance.lengths[edge] - offset,
                _ => instance.lengths[edge],
            };
            let mut leaving = drain(instance.weights[vertex], &incoming, instance.capacities[edge]);
            for pulse in &mut leaving {
                (pulse.start, pulse.end) = (pulse.start + length, pulse.end + length);
            }
            leaving
        })
    };
    let mut pulses = run((sink.vertices.start..after).map(|vertex| (vertex, vertex)).collect(), true);
    pulses.extend(run(
        (before + 1..sink.vertices.end).rev().map(|vertex| (vertex, vertex - 1)).collect(),
        false,
    ));
    if cut.is_none() && instance.weights[before] > 0.0 {
        pulses.push(Pulse { start: 0.0, end: 0.0, weight: instance.weights[before] });
    }
    pulses
}

pub fn last_arrival(pulses: &[Pulse]) -> f64 {
    pulses.iter().map(|pulse| pulse.end).fold(0.0, f64::max)
}

pub fn arrived_by(pulses: &[Pulse], time: f64) -> f64 {
    let share = |pulse: &Pulse| {
        if time >= pulse.end { 1.0 } else { ((time - pulse.start) / (pulse.end - pulse.start)).max(0.0) }
    };
    pulses.iter().map(|pulse| pulse.weight * share(pulse)).sum()
}

/// What enters an edge, first come first served: a vertex's own weight, then what comes to it.
fn drain(own: f64, incoming: &[Pulse], capacity: f64) -> Vec<Pulse> {
    let at_start = Pulse { start: 0.0, end: 0.0, weight: own };
    let mut leaving = Vec::new();
    let mut free_at = 0.0_f64;
    for pulse in std::iter::once(&at_start).chain(incoming).filter(|pulse| pulse.weight > 0.0) {
        let start = free_at.max(pulse.start);
        free_at = start + pulse.weight / capacity;
        if free_at >= pulse.end {
            leaving.push(Pulse { start, end: free_at, weight: pulse.weight });
            continue;
        }
        // The queue empties while the pulse is still coming; the rest passes as it comes.
        let queued = (start - pulse.start) / ((start - pulse.start) + (pulse.end - free_at));
        let emptied = pulse.start + queued * (pulse.end - pulse.start);
        leaving.push(Pulse { start, end: emptied.max(start), weight: queued * pulse.weight });
        leaving.push(Pulse {
            start: emptied.max(start),
            end: pulse.end,
            weight: (1.0 - queued) * pulse.weight,
        });
        free_at = pulse.end;
    }
    leaving
}
