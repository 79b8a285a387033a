//! Solvers: from a level to a solution, or to a proof that there is none.
//!
//! Each part imports only from the parts above it:
//!
//! | Part | Job |
//! |---|---|
//! | `verdict` | A solver's answer. |
//! | `effort` | How work is counted: expansions for the budget, and effort for sharing it among searches. |
//! | `endings` | Which goals the boxes end on, if there are more goals than boxes. |
//! | `problem` | What every search knows of a level before it starts. |
//! | `member` | The trait of a search that takes turns with others. |
//! | `deadlock` | The tests that rule states out. |
//! | `pdb_heuristic` | The admissible heuristic from pattern databases. |
//! | `fess` | Feature-space search, which finds some solution fast. |
//! | `exhaustive` | Breadth-first search, from one end or from both. |
//! | `decomposition` | Solving a level in parts. |
//! | `symbolic` | Search over sets of states. |
//! | `improve` | Shortening a solution. |
//! | `optimal` | The searches that prove the fewest pushes. |
//! | `portfolio` | Whose turn it is, and on which thread. |
//! | `built_in` | The trait that every built-in solver implements. |
//! | `classic` | The solvers of textbooks and theses. |
//! | `external` | Another program as the solver. |
//! | `solvers` | `auto`, `optimal`, `moves` and `symbolic`, each made from the parts above. |
//! | `solver` | The public names of all solvers. |
//! | `race` | Finding the solver of a list that needs least effort. |
//! | `dispatch` | The entry point, [`solve`]. |

mod built_in;
mod classic;
mod deadlock;
mod decomposition;
mod dispatch;
mod effort;
mod endings;
mod exhaustive;
mod external;
mod fess;
mod improve;
mod member;
mod optimal;
mod pdb_heuristic;
mod portfolio;
mod problem;
mod race;
mod solver;
mod solvers;
mod symbolic;
mod trim;
mod verdict;

pub use classic::{Conditions, Textbook};
pub use dispatch::solve;
pub(crate) use dispatch::try_solver;
pub(crate) use effort::DEFAULT_TIME;
pub use external::Template;
pub(crate) use external::{PROGRAM_MEMORY, try_program};
pub use improve::improve;
pub(crate) use improve::polish;
pub(crate) use race::{EXPANSIONS_PER_MILLISECOND, Race};
pub use solver::{Solver, SolverList};
pub(crate) use trim::{Trimmed, trim};
pub use verdict::Verdict;
