//! Making hard start states, by searching backwards from a maze's goal states, and designing new mazes for them.
//!
//! A call goes from [`Settings`] to a [`Config`], which names the algorithm. The algorithm returns candidates, and each
//! becomes a [`Generated`] level with a replayed solution. [`Generator`] does this for a given maze, and [`design`] for
//! a new one.

// Each module imports only from those above it.
mod random;

mod objective;

mod settings;
mod trial;

mod candidate;
mod layout;

mod cost_model;

mod runs;

mod config;

mod search;

mod evolve;

mod local_search;

mod generated;

mod generator;

mod design;
mod vary;

pub(crate) use config::Config;
pub use design::design;
#[cfg(feature = "python")]
pub(crate) use design::without_failing;
pub(crate) use design::{
    Attempt, Catalogue, Listing, MAX_FIRST_MISSES, configs_for_new_mazes, design_by, first_obstacle,
    shapes_for_hardness, turn_of,
};
pub use generated::Generated;
pub use generator::Generator;
pub(crate) use objective::feature_names;
pub use objective::{Band, Order};
pub(crate) use runs::LEAST_MEMORY;
pub(crate) use settings::FEW_BOXES;
pub use settings::{Area, Keep, LevelSet, Search, Settings, Shape, Split, Vary};
pub(crate) use vary::{Variant, Varied, vary};
