//! Table 1 of Bento, Pereira and Lelis, "Procedural Generation of Initial States of Sokoban" (IJCAI 2019).
//!
//! The figures are means over the 90 xSokoban mazes. For the baselines the paper gives only about 85 solved.

use serde::Deserialize;

use crate::generate::Order;
use crate::record::{HUMAN, Row};

#[derive(Deserialize)]
pub(super) struct Published {
    method: String,
    runs: u32,
    pub expanded: Option<f64>,
    pub h1: Option<f64>,
    pub h2: Option<f64>,
    pub h3: Option<f64>,
    pub h4: Option<f64>,
    pub c2: Option<f64>,
    pub c3: Option<f64>,
    pub c4: Option<f64>,
    pub solved: Option<f64>,
    pub solved_sd: Option<f64>,
}

/// The paper's row for the same method on xSokoban mazes.
pub(super) fn published(row: &Row) -> Option<Published> {
    let method = match row.search.as_deref() {
        Some("gbfs") => row.order.as_ref()?.parse::<Order>().ok()?.explicit().to_string(),
        other => other.unwrap_or(HUMAN).to_owned(),
    };
    let mut table = csv::Reader::from_reader(include_str!("paper.csv").as_bytes());
    let mut rows = table.deserialize::<Published>().map(|row| row.expect("the table is valid"));
    let found = rows.find(|paper| paper.method == method && paper.runs == row.runs.unwrap_or(1))?;
    // The paper's solver was push-optimal.
    let is_alike = row.solver.as_deref() == Some("optimal");
    Some(Published {
        solved: found.solved.filter(|_| is_alike),
        solved_sd: found.solved_sd.filter(|_| is_alike),
        ..found
    })
}
