//! Where long runs are saved.

/// Keeps the checkpoints of the runs of one request, each under its name.
pub(crate) trait Checkpoints: Send + Sync {
    fn load(&self, name: &str) -> Option<String>;

    /// Hears that what was loaded is damaged, or from another version.
    fn note_unusable(&self) {}

    /// The run goes on even if this fails.
    fn save(&self, name: &str, text: &str);
}
