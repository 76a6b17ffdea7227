//! Sets of graph nodes, quick both to list and to test.

use std::cell::OnceCell;
use std::rc::Rc;

use super::flags::ones;
use super::graph::Node;

/// A set gets a bitmap if that costs at most this many bits a member.
const MAX_BITS_PER_MEMBER: usize = 512;

/// Below this size a search of the list is as quick.
const MIN_BITMAP_MEMBERS: usize = 8;

#[derive(Clone)]
pub struct NodeSet {
    len: usize,
    /// Listed on demand, if the set was made as a bitmap.
    members: Rc<OnceCell<Vec<Node>>>,
    bitmap: Option<Rc<[u64]>>,
}

impl NodeSet {
    pub fn new(mut members: Vec<Node>) -> Self {
        members.sort_unstable();
        members.dedup();
        let bits = members.last().map_or(0, |&last| last as usize + 1);
        let is_dense = members.len() >= MIN_BITMAP_MEMBERS.max(bits / MAX_BITS_PER_MEMBER);
        let bitmap = is_dense.then(|| {
            let mut words = vec![0; bits.div_ceil(64)];
            members.iter().for_each(|&node| words[node as usize / 64] |= 1 << (node % 64));
            words.into()
        });
        Self { len: members.len(), members: Rc::new(members.into()), bitmap }
    }

    pub fn of_bitmap(words: Vec<u64>) -> Self {
        let len = words.iter().map(|word| word.count_ones() as usize).sum();
        Self { len, members: Rc::default(), bitmap: Some(words.into()) }
    }

    /// In increasing order.
    pub fn members(&self) -> &[Node] {
        let words = self.bitmap.as_deref().unwrap_or_default();
        self.members.get_or_init(|| ones(words.iter().copied()).collect())
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether another set shares this one's memory.
    pub fn is_shared(&self) -> bool {
        Rc::strong_count(&self.members) > 1
    }

    #[inline]
    pub fn contains(&self, node: Node) -> bool {
        match &self.bitmap {
            Some(words) => words.get(node as usize / 64).is_some_and(|w| w >> (node % 64) & 1 == 1),
            None => self.members().binary_search(&node).is_ok(),
        }
    }
}
