//! Our errors as Python's exceptions.

use pyo3::exceptions::{PyKeyboardInterrupt, PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::{PyErr, create_exception};

use crate::base::{Error, ErrorKind};

create_exception!(sokobeta, BudgetError, PyRuntimeError, "No level, or no further one, was found that is as asked.");

impl From<Error> for PyErr {
    fn from(error: Error) -> Self {
        let message = error.to_string();
        match error.kind() {
            ErrorKind::Input | ErrorKind::WrongSolution => PyValueError::new_err(message),
            ErrorKind::Io => PyOSError::new_err(message),
            ErrorKind::Memory => PyMemoryError::new_err(message),
            ErrorKind::Budget => BudgetError::new_err(message),
            ErrorKind::Solver => PyRuntimeError::new_err(message),
            ErrorKind::Interrupted => PyKeyboardInterrupt::new_err(message),
        }
    }
}
