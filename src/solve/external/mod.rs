//! An external program as the solver: `cmd:TEMPLATE`.

mod answers;
mod folders;
mod guard;
mod process;
mod program;
mod template;

pub(super) use program::solve;
pub(crate) use program::{PROGRAM_MEMORY, try_program};
pub use template::Template;
