//! The gallery's controls. `page/gallery.js` draws the cards between them.

use maud::{Markup, PreEscaped, html};

use super::methods::Report;
use super::player;

/// What stands in the page until the levels take its place. A user's text is escaped, so it cannot pass for this.
pub(super) const DATA: &str = "<the levels>";

pub(super) fn section(report: &Report) -> Markup {
    html! {
        section #gallery {
            h2 { "Levels" }
            @if let Some(per_method) = report.cards.per_method { p .note { "Only the first " (per_method) " levels of each method are here." } }
            div .bar {
                input #search type="search" placeholder="Title or maze" aria-label="Title or maze";
                select #method aria-label="Method" {
                    option value="" { "All methods" }
                    @for (method, name) in report.names.iter().enumerate() { option value=(method) { (name) } }
                }
                select #sort aria-label="Order" { option value="" { "As recorded" } }
                nav aria-label="Pages" {
                    button #previous aria-label="Previous page" { "‹" }
                    span #place aria-live="polite" {}
                    button #next aria-label="Next page" { "›" }
                }
            }
            div #cards {}
        }
        (player::dialog())
        @for (at, space) in report.cards.spaces.iter().enumerate() { template id={ "space-" (at) } { (space) } }
        script #data type="application/json" { (PreEscaped(DATA)) }
    }
}
