//! Where weight is, and where sinks are or may be.

use std::ops::Range;
use std::sync::OnceLock;

use crate::{Path, Site};

const BLOCK: usize = 64;

/// Finds the nearest of some items that is wanted, without reading a long gap.
#[derive(Debug, Default)]
struct Skips {
    /// The blocks that hold a wanted item, listed when a gap first outlasts a block.
    blocks: OnceLock<Vec<usize>>,
}

impl Skips {
    #[inline(always)]
    fn first<T>(&self, items: &[T], within: Range<usize>, wanted: impl Fn(&T) -> bool) -> Option<usize> {
        let find = |range: Range<usize>| Some(range.start + items.get(range)?.iter().position(&wanted)?);
        let near = within.end.min(within.start + BLOCK);
        let found = find(within.start..near);
        if found.is_some() || near == within.end {
            return found;
        }
        let blocks = self.blocks(items, &wanted);
        find(blocks.get(blocks.partition_point(|&block| block < near / BLOCK))? * BLOCK..within.end)
    }

    #[inline(always)]
    fn last<T>(&self, items: &[T], within: Range<usize>, wanted: impl Fn(&T) -> bool) -> Option<usize> {
        let find = |range: Range<usize>| Some(range.start + items.get(range)?.iter().rposition(&wanted)?);
        let near = within.start.max(within.end.saturating_sub(BLOCK));
        let found = find(near..within.end);
        if found.is_some() || near == within.start {
            return found;
        }
        let blocks = self.blocks(items, &wanted);
        find(
            within.start
                ..(blocks[..blocks.partition_point(|&block| block * BLOCK < near)].last()? + 1) * BLOCK,
        )
    }

    #[cold]
    fn blocks<T>(&self, items: &[T], wanted: &impl Fn(&T) -> bool) -> &[usize] {
        self.blocks.get_or_init(|| blocks_holding(items, wanted).collect())
    }
}

/// With no short circuit, a block is tested with vector instructions.
fn blocks_holding<T>(items: &[T], wanted: impl Fn(&T) -> bool) -> impl Iterator<Item = usize> {
    let holds_one = move |items: &[T]| items.iter().fold(false, |any, item| any | wanted(item));
    items.chunks(BLOCK).enumerate().filter(move |(_, items)| holds_one(items)).map(|(block, _)| block)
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
        let is_existing = |site: &Site| *site == Site::Existing;
        let vertices = blocks_holding(path.sites, is_existing)
            .flat_map(|block| block * BLOCK..path.sites.len().min((block + 1) * BLOCK));
        let existing = vertices.filter(|&vertex| is_existing(&path.sites[vertex])).collect();
        Self { path: *path, existing, inhabited: Skips::default(), usable: Skips::default() }
    }

    pub fn len(&self) -> usize {
        self.path.vertex_count()
    }

    #[inline]
    pub fn first_inhabited(&self, within: Range<usize>) -> Option<usize> {
        self.inhabited.first(self.path.weights, within, |&weight| weight > 0.0)
    }

    #[inline]
    pub fn last_inhabited(&self, within: Range<usize>) -> Option<usize> {
        self.inhabited.last(self.path.weights, within, |&weight| weight > 0.0)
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
        match self.path.sites {
            [] => within.min(),
            sites => self.usable.first(sites, within, |&site| site != Site::Forbidden),
        }
    }

    #[inline]
    pub fn last_usable(&self, within: Range<usize>) -> Option<usize> {
        match self.path.sites {
            [] => within.max(),
            sites => self.usable.last(sites, within, |&site| site != Site::Forbidden),
        }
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
