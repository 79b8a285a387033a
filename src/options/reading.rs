//! How the input is read.

use serde::{Deserialize, Serialize};

use super::keys::FromKeys;
use super::values::switch;
use crate::formats::{Legend, ReadOptions};

#[derive(Clone, Copy, Default, clap::Args, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ReadingOptions {
    /// The signs of the input: xsb, ragen, reasoning-gym, gym-sokoban, or a list such as
    /// wall=X,floor=.,goal=o,box=*,player=P [default: the named legend that gives a valid level]
    #[arg(long, value_name = "NAME")]
    legend: Option<Legend>,
    /// Read a board whose wall is open as if a wall stood around its rectangle
    #[arg(long)]
    #[serde(deserialize_with = "switch")]
    enclose: bool,
}

impl ReadingOptions {
    pub fn options(self) -> ReadOptions {
        ReadOptions { legend: self.legend, enclose: self.enclose }
    }
}

impl FromKeys for ReadingOptions {}
