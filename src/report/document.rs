//! The whole HTML page, with its style and script.

use std::collections::HashSet;
use std::io;

use maud::{DOCTYPE, PreEscaped, html};

use super::methods::Report;
use super::names::short_names;
use super::{gallery, plots, table};
use crate::formats::html::{POLICY, script};
use crate::formats::sprite_definitions;

/// The page's JavaScript modules, besides those of the game. Each comes after the modules that it imports.
const SCRIPTS: [&str; 6] = [
    include_str!("page/player.js"),
    include_str!("page/gallery.js"),
    include_str!("page/measures.js"),
    include_str!("page/plots.js"),
    include_str!("page/table.js"),
    include_str!("page/main.js"),
];

impl Report {
    /// Hands the page to `write` piece by piece, since its levels may be many. `caveats` say what the records lack.
    pub fn write(
        &self,
        title: &str,
        caveats: &[String],
        write: &mut dyn FnMut(&str) -> io::Result<()>,
    ) -> io::Result<()> {
        let page = self.frame(title, caveats);
        let (head, tail) = page.split_once(gallery::DATA).expect("the gallery has a place for its data");
        write(head)?;
        // With no `<` in it, the JSON can neither end its element nor open a comment.
        self.cards.write(&self.names, &mut |json| write(&json.replace('<', "\\u003c")))?;
        write(tail)
    }

    /// The page without the data of its levels.
    fn frame(&self, title: &str, caveats: &[String]) -> String {
        let levels = self.samples().count();
        let mazes: HashSet<&str> = self.samples().map(|sample| &*sample.level).collect();
        let counts = [(levels, "level"), (mazes.len(), "maze"), (self.rows.len(), "method")];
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
                    svg #sprites aria-hidden="true" { (PreEscaped(sprite_definitions())) }
                    header {
                        h1 { (title) }
                        p {
                            @for (count, noun) in counts {
                                span { b { (count) } " " (noun) @if count != 1 { "s" } }
                            }
                            @for setting in short_names(&self.rows).shared_settings { code { (setting) } }
                        }
                        @for caveat in caveats { p .caveat { (caveat) } }
                    }
                    main { (table::section(self)) (plots::section(self)) (gallery::section(self)) }
                    footer { "Made by sokobeta " (env!("CARGO_PKG_VERSION")) ". Every solution on this page was replayed." }
                    script type="module" { (PreEscaped(script(&SCRIPTS))) }
                }
            }
        };
        page.into_string()
    }
}
