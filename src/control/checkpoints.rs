//! Where long runs are saved.

/// Keeps the checkpoints of the runs of one request, each under its name.
pub(crate) trait Checkpoints: Send + Sync {
    fn load(&self, name: &str) -> Option<String>;

    /// The run goes on even if this fails.
    fn save(&self, name: &str, text: &str);
}
