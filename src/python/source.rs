//! Levels for training: any one of an endless, numbered series, made by itself.
//!
//! Unlike the levels of a request, these are not compared with each other. So they take no memory, and a size that has few
//! never runs out.

use std::collections::HashSet;
use std::sync::Arc;

use pyo3::prelude::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::inputs::{Input, Keywords, Options, level_set};
use super::signals::interruptibly;
use crate::control::Control;
use crate::error::{Error, ErrorKind, Result};
use crate::generate::{
    Attempt, Catalogue, Config, Generated, Listing, Settings, Shape, configs_for_new_mazes, design_by,
};

/// The attempts at one level that may find none, and that may find one to skip.
const MAX_MISSES: usize = 8;
const MAX_SKIPPED: usize = 1000;

#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub(super) struct Source(pub Arc<Series>);

pub(super) struct Series {
    pub shape: Shape,
    /// Its threads are those that may make levels ahead, and each of those has its memory.
    pub control: Control,
    settings: Settings,
    configs: Vec<Config>,
    /// The levels of a tiny size, which are drawn with equal chances.
    catalogue: Option<Catalogue>,
}

#[pymethods]
impl Source {
    #[new]
    fn new(python: Python<'_>, keywords: Keywords, skip: Vec<Input>) -> PyResult<Self> {
        let Options { control, reading, flags } = Options::parse(&keywords)?;
        let shape =
            flags.shape()?.ok_or_else(|| Error::input("name a size and boxes for new levels, or your own levels"))?;
        let make = || Series::new(flags.request(0, level_set(&skip, reading)?)?.settings, shape, control.clone());
        Ok(Self(Arc::new(interruptibly(python, &control, make)??)))
    }

    /// The board and the solution of the first level for `seed`.
    fn level(&self, python: Python<'_>, seed: u64) -> PyResult<(String, String)> {
        let control = self.0.control.clone().part();
        let level = interruptibly(python, &control, || self.0.level(seed, 0, &control))??;
        Ok((level.board.to_string(), level.solution.to_string()))
    }
}

impl Series {
    fn new(mut settings: Settings, shape: Shape, control: Control) -> Result<Self> {
        let mut configs = configs_for_new_mazes(&settings, &shape)?;
        let mut catalogue = None;
        if configs.iter().all(|config| Listing::of(config) == Listing::Quick) {
            let interrupted = |_| Error::new(ErrorKind::Interrupted, "interrupted");
            catalogue = Catalogue::of(&configs, &HashSet::new(), &control).map_err(interrupted)?;
            if catalogue.as_ref().is_some_and(|catalogue| catalogue.len() == 0) {
                return Err(Error::new(ErrorKind::Budget, "this size has no level that is as asked"));
            }
        } else if !settings.has_range()
            && !settings.has_measures()
            && settings.order.is_none()
            && settings.against.is_none()
            && settings.budget.is_open()
        {
            // The hardest level that seconds can find, which `gen` would make, is too slow and too long for an episode.
            settings.pushes = Some(format!("{}..", 2 * shape.boxes() + 2).parse()?);
            configs = configs_for_new_mazes(&settings, &shape)?;
        }
        Ok(Self { shape, control, settings, configs, catalogue })
    }

    pub fn level(&self, seed: u64, number: u64, control: &Control) -> Result<Generated> {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(number);
        let mut misses = 0;
        for _ in 0..MAX_SKIPPED {
            let made = match &self.catalogue {
                Some(catalogue) => {
                    catalogue.level(rng.random_range(0..catalogue.len() as u64) as usize, &self.configs, control)
                }
                None => design_by(&self.configs, Attempt { number: rng.random(), is_quick: false }, None, control),
            };
            match made {
                Ok(level) if self.settings.skip.contains(&level.board) => {}
                Err(error) if error.kind() == ErrorKind::Budget && misses < MAX_MISSES => misses += 1,
                made => return made,
            }
        }
        Err(Error::new(ErrorKind::Budget, format!("{MAX_SKIPPED} levels in a row were among those to skip")))
    }
}
