//! Several searches that share one budget, until one of them has an answer.
//!
//! | Part | Job |
//! |---|---|
//! | `turn` | A member, and one turn of its work. |
//! | `schedule` | Whose turn it is, and for how long. |
//! | `workers` | Taking the turns, on one thread or on several. |

mod schedule;
mod turn;
mod workers;

pub(super) use turn::{Member, Share};
pub(super) use workers::run;
