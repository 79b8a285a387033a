//! The solvers of textbooks and theses. Each states a problem, and one of two searches solves it.

mod best_first;
mod conditions;
mod deepening;
pub(super) mod moves;
mod problem;
pub(super) mod reverse;
mod textbook;

pub use conditions::Conditions;
pub use textbook::Textbook;
