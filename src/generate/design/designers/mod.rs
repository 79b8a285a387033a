//! The ways to design a maze.

use crate::generate::config::Designer;
use crate::macros::register;

pub(crate) use entangled::shapes_for_hardness;

register! {
    /// The first that suits a request is used, so the last must suit every one.
    pub(super) const DESIGNERS: [Designer] = [
        exact::DESIGNER,
        entangled::DESIGNER,
        rooms::DESIGNER,
        free::DESIGNER,
    ];
}
