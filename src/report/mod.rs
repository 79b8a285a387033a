//! Records as one page that needs nothing else: the summary, plots, and levels to play.

mod chart;
mod gallery;
mod names;
mod paper;
mod plots;
mod space;
mod table;

use std::collections::HashSet;

use maud::{DOCTYPE, PreEscaped, html};

use crate::formats::sprites;
use crate::record::{Record, Row, Summary};
pub(crate) use names::short_names;

/// The page's modules, each after those that it imports.
const SCRIPTS: [&str; 9] = [
    include_str!("page/dom.js"),
    include_str!("page/game.js"),
    include_str!("page/draw.js"),
    include_str!("page/player.js"),
    include_str!("page/gallery.js"),
    include_str!("page/measures.js"),
    include_str!("page/plots.js"),
    include_str!("page/table.js"),
    include_str!("page/main.js"),
];

/// The page may load nothing, whatever is in it.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

/// Records, sorted into their methods.
pub(crate) struct Report<'a> {
    pub rows: Vec<Row>,
    /// The short name of each row, and its records.
    names: Vec<String>,
    groups: Vec<Vec<&'a Record>>,
}

impl<'a> Report<'a> {
    pub fn new(records: &'a [Record]) -> Self {
        let (mut summary, mut groups) = (Summary::default(), Vec::new());
        // Several batches may each have the same row of human levels, or the same job.
        let mut seen = HashSet::new();
        let is_new = |it: &&'a Record| it.method.is_none() || seen.insert((&it.method, &it.level, it.seed, &it.board));
        for record in records.iter().filter(is_new) {
            let place = summary.add(record);
            groups.resize(groups.len().max(place + 1), Vec::new());
            groups[place].push(record);
        }
        let rows = summary.rows();
        Self { names: short_names(&rows).0, rows, groups }
    }

    /// `caveats` say what the records lack.
    pub fn page(&self, title: &str, caveats: &[String]) -> String {
        let levels: usize = self.rows.iter().map(|row| row.levels).sum();
        let mazes: HashSet<&String> = self.groups.iter().flatten().map(|record| &record.level).collect();
        let counts = [(levels, "level"), (mazes.len(), "maze"), (self.rows.len(), "method")];
        let lines = SCRIPTS.iter().flat_map(|script| script.lines()).filter(|line| !line.starts_with("import "));
        let script: Vec<&str> = lines.map(|line| line.strip_prefix("export ").unwrap_or(line)).collect();
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    meta http-equiv="Content-Security-Policy" content=(POLICY);
                    title { (title) " · sokobeta" }
                    link rel="icon" href="data:,";
                    style { (PreEscaped(include_str!("page/style.css"))) }
                }
                body {
                    svg #sprites aria-hidden="true" { (sprites()) }
                    header {
                        h1 { (title) }
                        p {
                            @for (count, noun) in counts {
                                span { b { (count) } " " (noun) @if count != 1 { "s" } }
                            }
                            @for setting in short_names(&self.rows).1 { code { (setting) } }
                        }
                        @for caveat in caveats { p .caveat { (caveat) } }
                    }
                    main { (table::section(self)) (plots::section(self)) (gallery::section(self)) }
                    footer { "Made by sokobeta " (env!("CARGO_PKG_VERSION")) ". Every solution on this page was replayed." }
                    script type="module" { (PreEscaped(script.join("\n"))) }
                }
            }
        };
        page.into_string()
    }
}
