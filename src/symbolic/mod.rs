//! Sets of states as decision diagrams, and their closure under pulls or pushes.
//!
//! Each floor cell is one variable, which is empty, has a box or has the player. The cells stand in a fixed order, and a cell's
//! place in it is its *level*. A node of a diagram stands for the ways to fill the cells from its level on, and equal nodes are
//! stored once. So parts of a maze that meet in few cells add their sizes, where a search over single states multiplies them.
//!
//! | Part | Job |
//! |---|---|
//! | `order` | An order of the cells that keeps the diagrams small. |
//! | `nodes` | The store of nodes. |
//! | `cache` | The results of earlier operations. |
//! | `events` | The steps of the game, as changes of a few variables. |
//! | `sets` | Making and joining sets, counting the work, and freeing nodes. |
//! | `saturation` | Closing a set under the events of one half of the levels. |
//! | `tracing` | Doing that for each half in turn until one state turns up, and finding the path to it. |

mod cache;
mod events;
mod nodes;
mod order;
mod saturation;
mod sets;
#[cfg(test)]
mod tests;
mod tracing;

pub(crate) use order::CellOrder;
pub(crate) use sets::{Sets, Usage};
