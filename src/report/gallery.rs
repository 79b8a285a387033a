//! The levels, as data for the page's script and the controls around them.

use std::collections::HashMap;

use maud::{Markup, PreEscaped, html};
use serde_json::{Value, json};

use super::{Report, space};
use crate::heuristic::Bounds;
use crate::record::Record;

/// The most levels on a page. Beyond that, each method shows its first.
const MAX_LEVELS: usize = 50_000;

/// The most states in all the pictures of live states on a page.
const MAX_DRAWN: u64 = 60_000;

type Measure = fn(&Record) -> Option<f64>;

/// What a card tells of a level besides its bounds and its difficulty for people, and what the cards can be sorted by.
const MEASURES: [(&str, Measure); 3] = [
    ("boxes", |record| Some(record.boxes as f64)),
    ("pushes", |record| record.pushes.map(|pushes| pushes as f64)),
    ("solver seconds", |record| record.solver_seconds),
];

pub(super) fn section(report: &Report<'_>) -> Markup {
    let all: usize = report.groups.iter().map(Vec::len).sum();
    let each = if all > MAX_LEVELS { MAX_LEVELS.div_ceil(report.groups.len()) } else { all };
    let (data, spaces) = data(report, each);
    html! {
        section #gallery {
            h2 { "Levels" }
            @if all > MAX_LEVELS { p .note { "Only the first " (each) " levels of each method are here." } }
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
        (player())
        @for (at, space) in spaces.iter().enumerate() { template id={ "space-" (at) } { (space) } }
        // With no `<` in it, the text can neither end its element nor open a comment.
        script #data type="application/json" { (PreEscaped(data.to_string().replace('<', "\\u003c"))) }
    }
}

/// `page/gallery.js` describes the shape. The pictures of live states come with it.
fn data(report: &Report<'_>, each: usize) -> (Value, Vec<Markup>) {
    let values = |record: &Record| {
        let bounds = record.bounds().all().map(|bound| bound.map(f64::from));
        bounds
            .into_iter()
            .chain(MEASURES.map(|(_, measure)| measure(record)))
            .chain(record.difficulty())
            .collect::<Vec<_>>()
    };
    let level = |record: &Record, title: String, method: Option<usize>, human: Option<usize>| {
        json!({
            "title": title, "maze": record.level, "method": method, "human": human, "board": record.board,
            "solution": record.solution, "status": record.solver_status, "values": values(record),
        })
    };
    let taken = report.groups.iter().flatten().filter(|record| record.search.is_none());
    let mut as_they_are: Vec<&Record> = taken.copied().collect();
    as_they_are.sort_by_key(|record| record.solution.is_some());
    let as_they_are: HashMap<&String, &Record> =
        as_they_are.into_iter().map(|record| (&record.board, record)).collect();

    let (mut spaces, mut drawn) = (Vec::new(), 0);
    let (mut places, mut humans, mut levels) = (HashMap::new(), Vec::new(), Vec::new());
    for (method, records) in report.groups.iter().enumerate() {
        for &record in records.iter().take(each) {
            let human = record.original_board.as_ref().map(|board| {
                *places.entry(board).or_insert_with(|| {
                    let mut original = as_they_are.get(board).map_or_else(Record::default, |&known| known.clone());
                    if original.h1.is_none() {
                        original.set_bounds(record.original_bounds());
                    }
                    let original =
                        Record { level: record.level.clone(), board: board.clone(), boxes: record.boxes, ..original };
                    let credit = record.author.as_ref().map_or(String::new(), |author| format!(", by {author}"));
                    humans.push(level(
                        &original,
                        format!("{}{credit}", record.title.as_ref().unwrap_or(&record.level)),
                        None,
                        None,
                    ));
                    humans.len() - 1
                })
            });
            let mut card = level(record, record.caption(), Some(method), human);
            if let Some(space) = (drawn < MAX_DRAWN).then(|| space::draw(record)).flatten() {
                card["space"] = spaces.len().into();
                spaces.push(space);
                drawn += record.live_states.unwrap_or(0);
            }
            levels.push(card);
        }
    }
    let names = Bounds::NAMES.into_iter().chain(MEASURES.map(|(name, _)| name)).chain(Record::DIFFICULTY);
    let measures: Vec<String> = names.map(|name| name.replace('_', " ")).collect();
    (json!({ "methods": report.names, "measures": measures, "levels": levels, "humans": humans }), spaces)
}

fn player() -> Markup {
    html! {
        dialog #player aria-labelledby="playing" {
            div .bar { h3 #playing {} button #close aria-label="Close" { "✕" } }
            div #stage tabindex="0" autofocus {}
            p #score aria-live="polite" {}
            div .bar {
                div #pad {
                    @for (step, name, arrow) in [("l", "Left", "←"), ("u", "Up", "↑"), ("d", "Down", "↓"), ("r", "Right", "→")] {
                        button data-step=(step) aria-label=(name) { (arrow) }
                    }
                }
                button #undo { "Undo" }
                button #restart { "Restart" }
                button #solution { "Play solution" }
                button #copy { "Copy XSB" }
            }
            p .note { "Arrows or WASD move, Z undoes and R restarts. On a touch screen, swipe, or tap where to go." }
            dl #measures {}
            figure #space hidden {
                div {}
                figcaption .note {
                    "The live states, by the pushes to go: the start is blue and the end green. The larger a state, \
                     the more often the model of a person comes to it."
                }
            }
        }
    }
}
