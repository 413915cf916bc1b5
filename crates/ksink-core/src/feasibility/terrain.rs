//! Where weight is, and where sinks are or may be.

use std::ops::Range;
use std::sync::OnceLock;

use crate::{Path, Site};

const BLOCK: usize = 64;

/// Finds the nearest vertex with some property without reading a long gap.
#[derive(Debug, Default)]
struct Skips {
    /// The blocks that hold such a vertex, listed when a gap first outlasts a block.
    blocks: OnceLock<Vec<usize>>,
}

impl Skips {
    #[inline(always)]
    fn first(&self, n: usize, within: Range<usize>, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let near = within.end.min(within.start + BLOCK);
        let found = (within.start..near).find(|&vertex| wanted(vertex));
        if found.is_some() || near == within.end {
            return found;
        }
        let blocks = self.blocks(n, &wanted);
        let block = blocks.get(blocks.partition_point(|&block| block < near / BLOCK))?;
        (block * BLOCK..within.end).find(|&vertex| wanted(vertex))
    }

    #[inline(always)]
    fn last(&self, n: usize, within: Range<usize>, wanted: impl Fn(usize) -> bool) -> Option<usize> {
        let near = within.start.max(within.end.saturating_sub(BLOCK));
        let found = (near..within.end).rfind(|&vertex| wanted(vertex));
        if found.is_some() || near == within.start {
            return found;
        }
        let blocks = self.blocks(n, &wanted);
        let block = blocks[..blocks.partition_point(|&block| block * BLOCK < near)].last()?;
        (within.start..(block + 1) * BLOCK).rfind(|&vertex| wanted(vertex))
    }

    #[cold]
    fn blocks(&self, n: usize, wanted: &impl Fn(usize) -> bool) -> &[usize] {
        let holds_one = |block: &usize| (block * BLOCK..n.min((block + 1) * BLOCK)).any(wanted);
        self.blocks.get_or_init(|| (0..n.div_ceil(BLOCK)).filter(holds_one).collect())
    }
}

/// A path with the look-ups that its site rules and empty vertices call for.
#[derive(Debug)]
pub(crate) struct Terrain<'a> {
    pub path: Path<'a>,
    /// The vertices that have a sink already, in order.
    pub existing: Vec<usize>,
    inhabited: Skips,
    usable: Skips,
}

impl<'a> Terrain<'a> {
    pub fn new(path: &Path<'a>) -> Self {
        let mut existing = Vec::new();
        for (block, sites) in path.sites.chunks(BLOCK).enumerate() {
            if sites.iter().fold(false, |any, &site| any | (site == Site::Existing)) {
                existing.extend(
                    (0..sites.len()).filter(|&at| sites[at] == Site::Existing).map(|at| block * BLOCK + at),
                );
            }
        }
        Self { path: *path, existing, inhabited: Skips::default(), usable: Skips::default() }
    }

    pub fn len(&self) -> usize {
        self.path.vertex_count()
    }

    #[inline]
    pub fn first_inhabited(&self, within: Range<usize>) -> Option<usize> {
        self.inhabited.first(self.len(), within, |vertex| self.path.weights[vertex] > 0.0)
    }

    #[inline]
    pub fn last_inhabited(&self, within: Range<usize>) -> Option<usize> {
        self.inhabited.last(self.len(), within, |vertex| self.path.weights[vertex] > 0.0)
    }

    /// The first and last inhabited vertices.
    #[inline]
    pub fn trim(&self, within: Range<usize>) -> Option<(usize, usize)> {
        self.first_inhabited(within.clone()).zip(self.last_inhabited(within))
    }

    /// Whether a sink is at this vertex or may be built there.
    #[inline]
    pub fn is_usable(&self, vertex: usize) -> bool {
        self.path.site(vertex) != Site::Forbidden
    }

    #[inline]
    pub fn allows_inside(&self, edge: usize) -> bool {
        !self.path.vertices_only && self.is_usable(edge) && self.is_usable(edge + 1)
    }

    #[inline]
    pub fn first_usable(&self, within: Range<usize>) -> Option<usize> {
        self.usable.first(self.len(), within, |vertex| self.is_usable(vertex))
    }

    #[inline]
    pub fn last_usable(&self, within: Range<usize>) -> Option<usize> {
        self.usable.last(self.len(), within, |vertex| self.is_usable(vertex))
    }

    /// The first existing sink at or after `vertex`.
    #[inline]
    pub fn next_existing(&self, vertex: usize) -> Option<usize> {
        self.existing.get(self.existing.partition_point(|&existing| existing < vertex)).copied()
    }

    /// Where the next group starts when all before `vertex` is served: at weight or at an existing
    /// sink. The vertex count if there is neither.
    #[inline]
    pub fn next_start(&self, vertex: usize) -> usize {
        if self.path.weights.get(vertex).is_some_and(|&weight| weight > 0.0) {
            return vertex;
        }
        let wall = self.next_existing(vertex).unwrap_or(self.len());
        self.first_inhabited(vertex..wall).unwrap_or(wall)
    }
}
