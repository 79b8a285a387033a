//! The native module `sokobeta._core`. The package in `python/` gives it the interface that users see.
//!
//! Records cross the border as JSON, and the boards of an environment as bytes.

mod boards;
mod calls;
mod codes;
mod environment;
mod errors;
mod inputs;
mod limit;
mod oracle;
mod prefetch;
mod signals;
mod source;
mod writing;

#[pyo3::pymodule(name = "_core")]
mod native {
    #[pymodule_export]
    use super::calls::{Levels, codes, draw, picture, rate, read, run_program, solve, split_of, verify, version};
    #[pymodule_export]
    use super::environment::Boards;
    #[pymodule_export]
    use super::errors::BudgetError;
    #[pymodule_export]
    use super::source::Source;
    #[pymodule_export]
    use super::writing::write;
}
