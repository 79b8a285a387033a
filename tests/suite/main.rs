//! The library and the program, as their users meet them.

#[path = "../support/mod.rs"]
mod support;

mod batch;
mod beta;
mod folder;
mod formats;
mod limits;
mod outside;
mod plans;
mod program;
mod rating;
mod replay;
mod report;
mod solvers;
mod survival;
mod usage;

use sokobeta::{Board, Level};

/// The one level that `name` stands for.
fn level(name: &str) -> Level {
    let [level] = sokobeta::read_levels(name).unwrap().try_into().unwrap();
    level.unwrap()
}

fn microban(number: usize) -> Board {
    level(&format!("{}:{number}", support::sets::path("Microban_155"))).board
}
