//! Minimum cuts between surpluses and shortages, by pushing and relabelling (Goldberg and Tarjan).

use std::collections::BinaryHeap;

use crate::effort::Effort;

const CUT_OFF: u32 = u32::MAX;

/// A network of fixed shape. Each solution starts from the flow of the last.
pub(super) struct MinCut {
    starts: Vec<u32>,
    heads: Vec<u32>,
    reverses: Vec<u32>,
    residuals: Vec<f64>,
    /// Where each given arc lies.
    slots: Vec<u32>,
    balances: Vec<f64>,
    labels: Vec<u32>,
    /// What counts as nothing.
    dust: f64,
}

impl MinCut {
    pub fn new(node_count: usize, arcs: &[(u32, u32)]) -> Self {
        let mut starts = vec![0; node_count + 1];
        for &(tail, head) in arcs {
            starts[tail as usize + 1] += 1;
            starts[head as usize + 1] += 1;
        }
        for node in 0..node_count {
            starts[node + 1] += starts[node];
        }
        let mut next = starts.clone();
        let (mut heads, mut reverses) = (vec![0; 2 * arcs.len()], vec![0; 2 * arcs.len()]);
        let place = |&(tail, head): &(u32, u32)| {
            let (forward, backward) = (next[tail as usize], next[head as usize]);
            next[tail as usize] += 1;
            next[head as usize] += 1;
            (heads[forward as usize], reverses[forward as usize]) = (head, backward);
            (heads[backward as usize], reverses[backward as usize]) = (tail, forward);
            forward
        };
        let slots = arcs.iter().map(place).collect();
        let (residuals, labels) = (vec![0.0; 2 * arcs.len()], vec![0; node_count]);
        Self { starts, heads, reverses, residuals, slots, balances: Vec::new(), labels, dust: 0.0 }
    }

    /// The flow on one of the given arcs.
    pub fn flow(&self, arc: usize) -> f64 {
        self.residuals[self.reverses[self.slots[arc] as usize] as usize]
    }

    fn slots_of(&self, node: usize) -> std::ops::Range<usize> {
        self.starts[node] as usize..self.starts[node + 1] as usize
    }

    /// Moves as much surplus as can be moved, and returns what is left; 0 if interrupted.
    /// A negative balance is room, and `total` is at least the sum of the positive ones.
    pub fn solve(&mut self, capacities: &[f64], balances: Vec<f64>, total: f64, effort: &mut Effort) -> f64 {
        (self.balances, self.dust) = (balances, total * 1e-13);
        self.balances.iter_mut().for_each(|balance| *balance = balance.max(-2.0 * total));
        for (&slot, &capacity) in self.slots.iter().zip(capacities) {
            let (slot, reverse) = (slot as usize, self.reverses[slot as usize] as usize);
            let capacity = capacity.min(4.0 * total);
            let flow = self.residuals[reverse].min(capacity);
            (self.residuals[slot], self.residuals[reverse]) = (capacity - flow, flow);
            self.balances[self.heads[reverse] as usize] -= flow;
            self.balances[self.heads[slot] as usize] += flow;
        }
        loop {
            self.label_by_distance();
            effort.spend(self.heads.len() as u64 / 2);
            if effort.is_interrupted() {
                self.balances.fill(0.0);
                return 0.0;
            }
            if self.push_for_a_while(effort) {
                return self.balances.iter().map(|balance| balance.max(0.0)).sum();
            }
        }
    }

    fn label_by_distance(&mut self) {
        self.labels.fill(CUT_OFF);
        let mut queue: Vec<usize> =
            (0..self.labels.len()).filter(|&node| self.balances[node] < -self.dust).collect();
        queue.iter().for_each(|&node| self.labels[node] = 0);
        let mut next = 0;
        while let Some(&node) = queue.get(next) {
            next += 1;
            for slot in self.slots_of(node) {
                let tail = self.heads[slot] as usize;
                if self.labels[tail] == CUT_OFF && self.residuals[self.reverses[slot] as usize] > self.dust {
                    self.labels[tail] = self.labels[node] + 1;
                    queue.push(tail);
                }
            }
        }
    }

    /// Pushes until the labels are stale. Says whether no surplus is left that could move.
    fn push_for_a_while(&mut self, effort: &mut Effort) -> bool {
        let is_active = |&node: &usize| self.balances[node] > self.dust && self.labels[node] != CUT_OFF;
        // Each wave goes from afar, so that surpluses merge on their way. What is relabelled waits for the next.
        let mut waiting: Vec<usize> = (0..self.labels.len()).filter(is_active).collect();
        let (mut wave, mut work, mut relabelling) = (BinaryHeap::new(), 0, 0);
        let entry = |label: u32, node: usize| u64::from(label) << 32 | node as u64;
        while relabelling < self.heads.len() / 2 + 8 {
            if wave.is_empty() {
                if !effort.spend(std::mem::take(&mut work)) && effort.is_interrupted() {
                    return false;
                }
                wave.extend(waiting.drain(..).map(|node| entry(self.labels[node], node)));
            }
            let Some(node) = wave.pop().map(|entry| entry as u32 as usize) else { break };
            work += 2;
            let mut lowest = CUT_OFF;
            for slot in self.slots_of(node) {
                let head = self.heads[slot] as usize;
                work += 1;
                if self.residuals[slot] <= self.dust {
                    continue;
                }
                if self.labels[head] >= self.labels[node] {
                    lowest = lowest.min(self.labels[head]);
                    continue;
                }
                let amount = self.balances[node].min(self.residuals[slot]);
                self.residuals[slot] -= amount;
                self.residuals[self.reverses[slot] as usize] += amount;
                self.balances[node] -= amount;
                if self.balances[head] <= self.dust && self.balances[head] + amount > self.dust {
                    wave.push(entry(self.labels[head], head));
                }
                self.balances[head] += amount;
                if self.balances[node] <= self.dust {
                    break;
                }
            }
            if self.balances[node] > self.dust {
                relabelling += self.slots_of(node).len();
                self.labels[node] = lowest.saturating_add(1);
                if self.labels[node] != CUT_OFF {
                    waiting.push(node);
                }
            }
        }
        effort.spend(work);
        wave.is_empty() && waiting.is_empty()
    }

    /// The connected sets of nodes whose surplus could not all get out, the worst first. Each is as
    /// small as can be.
    pub fn trapped(&self) -> Vec<Vec<u32>> {
        let mut is_trapped: Vec<bool> =
            self.balances.iter().map(|&balance| balance > 10.0 * self.dust).collect();
        let seeds: Vec<usize> = (0..is_trapped.len()).filter(|&node| is_trapped[node]).collect();
        let mut stack = seeds.clone();
        while let Some(node) = stack.pop() {
            for slot in self.slots_of(node).filter(|&slot| self.residuals[slot] > self.dust) {
                if !std::mem::replace(&mut is_trapped[self.heads[slot] as usize], true) {
                    stack.push(self.heads[slot] as usize);
                }
            }
        }
        let mut parts = Vec::new();
        for seed in seeds {
            let (mut part, mut surplus) = (Vec::new(), 0.0);
            stack.push(seed);
            while let Some(node) = stack.pop() {
                if std::mem::take(&mut is_trapped[node]) {
                    part.push(node as u32);
                    surplus += self.balances[node];
                    stack.extend(self.slots_of(node).map(|slot| self.heads[slot] as usize));
                }
            }
            part.sort_unstable();
            parts.extend((!part.is_empty()).then_some((surplus, part)));
        }
        parts.sort_by(|a, b| b.0.total_cmp(&a.0));
        parts.into_iter().map(|(_, part)| part).collect()
    }
}
