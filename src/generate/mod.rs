//! Making hard start states, by searching backwards from a maze's goal states, and new mazes for them.

mod archive;
mod band;
mod beta;
mod breed;
mod census;
mod contest;
mod design;
mod explorer;
mod generated;
mod generator;
mod method;
mod mutation;
mod novelty;
mod open;
mod order;
mod pick;
mod rival;
mod rounds;
mod run;
mod runs;
mod scorer;
mod search;
mod settings;
mod shortlist;
mod tangle;
mod trace;
mod trail;
mod walker;

pub use band::Band;
pub use design::{Shape, design};
pub(crate) use design::{design_with, method_of as design_method};
pub use generated::Generated;
pub use generator::Generator;
use generator::can_pull;
pub(crate) use method::Method;
pub use order::Order;
pub(crate) use runs::LEAST_MEMORY;
pub use search::Search;
pub use settings::Settings;

/// The random numbers of one small task. They are quick to seed, and the same on every machine.
type Dice = rand_xoshiro::Xoshiro256PlusPlus;
