//! The open list of a greedy search.

use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::generate::objective::Key;
use crate::state_space::NodeId;
use crate::system::{prefetch_at, reserve, resident};

/// The largest key comes first, and within a key the state that was generated first.
///
/// Each key has a queue. All queues are linked lists through one array, so a state takes four bytes.
#[derive(Default)]
pub(super) struct OpenList {
    /// The queue of each key that has been seen.
    ids: FxHashMap<Key, QueueId>,
    queues: Vec<Queue>,
    /// The keys whose queues are not empty.
    keys: BinaryHeap<(Key, QueueId)>,
    /// For each node, the one after it in its queue.
    next: Vec<NodeId>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct QueueId(u32);

struct Queue {
    first: NodeId,
    last: NodeId,
    length: u32,
}

impl OpenList {
    /// Nodes must come in the order of their numbers, each once.
    #[inline(always)]
    pub fn push(&mut self, key: Key, id: NodeId) {
        debug_assert_eq!(id.index(), self.next.len());
        reserve(&mut self.next, 1);
        self.next.push(id);
        let queue_id = match self.ids.get(&key) {
            Some(&queue_id) => queue_id,
            None => self.add_queue(key, id),
        };
        let queue = &mut self.queues[queue_id.0 as usize];
        if queue.length == 0 {
            queue.first = id;
            self.keys.push((key, queue_id));
        } else {
            self.next[queue.last.index()] = id;
        }
        queue.last = id;
        queue.length += 1;
    }

    #[cold]
    fn add_queue(&mut self, key: Key, id: NodeId) -> QueueId {
        let queue_id = QueueId(self.queues.len() as u32);
        self.ids.insert(key, queue_id);
        self.queues.push(Queue { first: id, last: id, length: 0 });
        queue_id
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<(QueueId, NodeId)> {
        let &(_, queue_id) = self.keys.peek()?;
        let queue = &mut self.queues[queue_id.0 as usize];
        let id = queue.first;
        queue.first = self.next[id.index()];
        queue.length -= 1;
        if queue.length == 0 {
            self.keys.pop();
        }
        Some((queue_id, id))
    }

    /// The node that comes next unless a better one is pushed. Its link is prefetched for the next `pop`.
    #[inline(always)]
    pub fn peek(&self) -> Option<NodeId> {
        let first = self.queues[self.keys.peek()?.1.0 as usize].first;
        prefetch_at(&self.next, first.index());
        Some(first)
    }

    pub fn length(&self, queue: QueueId) -> usize {
        self.queues[queue.0 as usize].length as usize
    }

    /// The node that follows, or followed, `id` in its queue. There must be one.
    #[inline(always)]
    pub fn after(&self, id: NodeId) -> NodeId {
        // The links of a queue lead upwards, mostly in short steps.
        prefetch_at(&self.next, id.index() + 64);
        self.next[id.index()]
    }

    pub fn bytes(&self) -> usize {
        resident(&self.next) + 160 * self.ids.capacity()
    }
}
