//! Where long runs are saved.

use std::path::PathBuf;
use std::sync::OnceLock;

/// The checkpoints of the runs of one request.
pub(crate) struct Checkpoints {
    /// It is made when the first is written.
    pub folder: PathBuf,
    /// Why one could not be written. The run goes on without it.
    pub failure: OnceLock<String>,
}
