//! Many upper envelopes of lines, in one flat array.

use super::Critical;
use crate::counters::{Operation, count};

#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub slope: f64,
    pub intercept: f64,
}

/// Upper envelopes over non-negative arguments, numbered in the order of their building.
#[derive(Debug)]
pub(super) struct Envelopes {
    lines: Vec<Line>,
    vertices: Vec<u32>,
    /// Envelope `i` is `lines[starts[i]..starts[i + 1]]`.
    starts: Vec<usize>,
}

impl Envelopes {
    pub fn new() -> Self {
        Self { lines: Vec::new(), vertices: Vec::new(), starts: vec![0] }
    }

    /// Adds the envelope of each vertex's line, given in order of slope. Graham's scan: O(lines).
    pub fn push(&mut self, by_slope: impl Iterator<Item = (usize, Line)>) {
        let start = self.lines.len();
        for (vertex, line) in by_slope {
            count(Operation::Probe, 1);
            while is_top_hidden(&self.lines[start..], line) {
                self.lines.pop();
                self.vertices.pop();
            }
            if self.lines[start..].last().is_none_or(|top| line.slope > top.slope) {
                self.lines.push(line);
                self.vertices.push(vertex as u32);
            }
        }
        self.starts.push(self.lines.len());
    }

    /// The highest line of a non-empty envelope at `argument`, by binary search.
    pub fn highest(&self, envelope: usize, argument: f64) -> Critical {
        let (mut low, mut high) = (self.starts[envelope], self.starts[envelope + 1] - 1);
        count(Operation::Probe, 1);
        while low < high {
            count(Operation::Probe, 1);
            let middle = low.midpoint(high);
            let (line, next) = (self.lines[middle], self.lines[middle + 1]);
            // Differences, not values: two nearly equal lines must still point the right way.
            if (next.slope - line.slope) * argument > line.intercept - next.intercept {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        let line = self.lines[low];
        Critical { time: line.slope * argument + line.intercept, vertex: self.vertices[low] as usize }
    }
}

/// Whether the last of `lines` is nowhere highest once the no less steep `new` joins them.
fn is_top_hidden(lines: &[Line], new: Line) -> bool {
    match *lines {
        [.., top] if new.intercept >= top.intercept => true,
        [.., under, top] => {
            (under.intercept - top.intercept) * (new.slope - top.slope)
                >= (top.intercept - new.intercept) * (top.slope - under.slope)
        }
        _ => false,
    }
}
