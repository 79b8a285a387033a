//! The ways to design a maze.

mod entangled;
mod exact;
mod free;
mod rooms;

use crate::generate::config::Designer;

pub(crate) use entangled::shapes_for_hardness;

/// The first that suits a request is used, so the last must suit every one.
pub(super) const DESIGNERS: &[Designer] = &[exact::DESIGNER, entangled::DESIGNER, rooms::DESIGNER, free::DESIGNER];
