//! The library and the program, as their users meet them.

#[path = "../support/mod.rs"]
mod support;

mod against;
mod archive;
mod batch;
mod beta;
mod checkpoints;
mod classic;
mod datasets;
mod design;
mod exports;
mod files;
mod folder;
mod formats;
mod frozen;
mod fuzzed;
mod game;
mod improve;
mod kept_work;
mod last_release;
mod layering;
mod legends;
mod limits;
mod long_files;
mod notes;
mod outside;
mod pack;
mod people;
mod plans;
mod portfolio;
mod program;
mod prompts;
mod properties;
mod rating;
mod records;
mod replay;
mod report;
mod signatures;
mod sizes;
mod slurm;
mod solvers;
mod spare_goals;
mod stream;
mod survival;
mod tables;
mod trees;
mod true_fields;
mod usage;
mod variants;

use sokobeta::{Board, Level};

/// The one level that `name` stands for.
fn level(name: &str) -> Level {
    let [level] = sokobeta::read_levels(name).unwrap().try_into().unwrap();
    level.unwrap()
}

/// The board of a record, after the plain rules have replayed its solution and seen that it is not solved already.
fn proved(record: &serde_json::Value) -> support::rules::Puzzle {
    let board = record["board"].as_str().unwrap();
    let solution = record["solution"].as_str().unwrap();
    let puzzle = support::rules::Puzzle::new(board);
    assert!(puzzle.is_solved_by(solution) && !puzzle.is_solved_by(""), "{board}");
    puzzle
}

fn microban(number: usize) -> Board {
    level(&format!("{}:{number}", support::sets::path("Microban_155"))).board
}
