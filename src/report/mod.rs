//! Records as one HTML page that needs no other file: the summary, plots, and levels to play.

mod cards;
mod chart;
mod document;
mod figures;
mod gallery;
mod methods;
mod names;
mod paper;
mod player;
mod plots;
mod sample;
mod space;
mod table;

pub(crate) use methods::ReportBuilder;
pub(crate) use names::short_names;
