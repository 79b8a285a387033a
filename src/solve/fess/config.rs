//! The choices in which feature-space searches differ. Each choice suits other levels.

#[derive(Clone, Copy, Debug)]
pub(crate) struct FessConfig {
    pub projection: Projection,
    /// Whether blocked doors count towards a state's feature cell, as closed regions do.
    pub counts_doors: bool,
    /// If set, moves within so many steps of the targets come first. Any other is put off unless it makes progress.
    pub focus: Option<usize>,
}

impl FessConfig {
    pub const DEFAULT: Self = Self { projection: Projection::Own, counts_doors: false, focus: None };
}

/// Whose features decide the feature cell that a state waits in.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Projection {
    Own,
    /// The parent's, as in the paper. A step back then still gets the turns of the better feature cell.
    Parent,
    /// The better of the state's own and the parent's.
    Better,
}
