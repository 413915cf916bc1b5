//! The balanced binary tree that all three cost structures are built on.

use std::ops::{Index, Range};

use arrayvec::ArrayVec;

/// The most nodes that one range can need: two for each of 32 levels.
pub(super) const MOST_NODES: usize = 64;

/// The node that spans leaves `index << level..(index + 1) << level`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    level: u32,
    index: u32,
}

impl Node {
    pub fn new(level: usize, index: usize) -> Self {
        Self { level: level as u32, index: index as u32 }
    }

    /// The largest node that starts where the non-empty `leaves` start and lies within them.
    #[inline]
    pub fn largest_in(leaves: Range<usize>) -> Self {
        let level = leaves.start.trailing_zeros().min(leaves.len().ilog2());
        Self { level, index: (leaves.start >> level) as u32 }
    }

    pub fn level(self) -> usize {
        self.level as usize
    }

    pub fn index(self) -> usize {
        self.index as usize
    }

    pub fn leaves(self) -> Range<usize> {
        self.index() << self.level..(self.index() + 1) << self.level
    }

    #[inline]
    pub fn children(self) -> Option<[Self; 2]> {
        let level = self.level.checked_sub(1)?;
        Some([Self { level, index: 2 * self.index }, Self { level, index: 2 * self.index + 1 }])
    }
}

/// The O(log |leaves|) highest nodes that together span `leaves`, from left to right.
#[inline(always)]
pub(super) fn cover(mut leaves: Range<usize>) -> ArrayVec<Node, MOST_NODES> {
    let mut nodes = ArrayVec::new();
    while !leaves.is_empty() {
        let node = Node::largest_in(leaves.clone());
        leaves.start = node.leaves().end;
        nodes.push(node);
    }
    nodes
}

/// Walks up the tree from the first leaf while `take` accepts the next node, then down into the
/// node that it refused. Returns the end of what was taken, after O(log taken) calls.
pub(super) fn walk_up_and_down(leaves: Range<usize>, mut take: impl FnMut(Node) -> bool) -> usize {
    let mut at = leaves.start;
    while at < leaves.end {
        // No node is much larger than what is already taken, so a short answer has a short walk.
        let mut node = Node::largest_in(at..leaves.end.min(2 * at + 1 - leaves.start));
        if !take(node) {
            while let Some([left, right]) = node.children() {
                node = if take(left) { right } else { left };
            }
            return node.index();
        }
        at = node.leaves().end;
    }
    at
}

/// One value for each node.
#[derive(Debug)]
pub(super) struct Levels<T>(Vec<Vec<T>>);

impl<T> Levels<T> {
    pub fn new(leaves: Vec<T>, merge: impl Fn(&T, &T) -> T) -> Self {
        let mut levels = vec![leaves];
        while let Some(below) = levels.last().filter(|level| level.len() > 1) {
            levels.push(below.chunks_exact(2).map(|pair| merge(&pair[0], &pair[1])).collect());
        }
        Self(levels)
    }
}

impl<T> Index<Node> for Levels<T> {
    type Output = T;

    #[inline]
    fn index(&self, node: Node) -> &T {
        &self.0[node.level()][node.index()]
    }
}
