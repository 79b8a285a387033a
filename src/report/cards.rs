//! The levels as data for the page's script. `page/gallery.js` describes its shape.

use std::collections::HashMap;
use std::io;

use maud::Markup;
use serde_json::{Value, json};

use super::space;
use crate::heuristic::Bounds;
use crate::record::Record;

/// The most levels on a page. With more, each method shows only its first levels.
const MAX_LEVELS: usize = 50_000;

/// The states after which a page gets no further picture of live states.
const MAX_DRAWN_STATES: u64 = 60_000;

/// A number that a card shows, and that the cards can be sorted by.
struct Fact {
    name: &'static str,
    value: fn(&Record) -> Option<f64>,
}

/// What a card shows besides the level's bounds and its difficulty for people.
const FACTS: [Fact; 3] = [
    Fact { name: "boxes", value: |record| Some(record.boxes as f64) },
    Fact { name: "pushes", value: |record| record.pushes.map(|pushes| pushes as f64) },
    Fact { name: "solver seconds", value: |record| record.solver_seconds },
];

#[derive(Default)]
pub(super) struct Cards {
    /// The cards of each method, as JSON.
    by_method: Vec<Vec<Box<str>>>,
    count: usize,
    /// The levels that each method shows, once they are too many to show all.
    pub per_method: Option<usize>,
    originals: Originals,
    /// The pictures of live states, which the cards refer to by their places.
    pub spaces: Vec<Markup>,
    drawn_states: u64,
    text_bytes: usize,
}

impl Cards {
    /// Adds the card of a level of the method with this place, if there is room for it.
    pub fn add(&mut self, record: &Record, method: usize) {
        self.by_method.resize_with(self.by_method.len().max(method + 1), Vec::new);
        self.count += 1;
        let per_method = (self.count > MAX_LEVELS).then(|| MAX_LEVELS.div_ceil(self.by_method.len()));
        if per_method != self.per_method {
            self.per_method = per_method;
            self.by_method.iter_mut().for_each(|cards| cards.truncate(per_method.unwrap_or(usize::MAX)));
        }
        let place = self.by_method[method].len();
        if per_method.is_some_and(|most| place >= most) {
            return;
        }
        let mut card = card(record, record.caption(), Some(method), self.originals.place_for(record));
        if self.drawn_states < MAX_DRAWN_STATES
            && let Some(space) = space::draw(record)
        {
            card["space"] = self.spaces.len().into();
            self.text_bytes += 3 * space.0.len();
            self.spaces.push(space);
            self.drawn_states += record.live_states.unwrap_or(0);
        }
        self.originals.note_given(record, (method, place));
        let json = card.to_string();
        self.text_bytes += json.len() + 2 * size_of::<Box<str>>();
        self.by_method[method].push(json.into());
    }

    /// About the memory that they hold.
    pub fn bytes(&self) -> usize {
        self.text_bytes + self.originals.bytes
    }

    /// Hands the data to `write` as JSON, piece by piece. `methods` are the names of the methods.
    pub fn write(&self, methods: &[String], write: &mut dyn FnMut(&str) -> io::Result<()>) -> io::Result<()> {
        write(&format!(r#"{{"methods":{},"measures":{},"levels":["#, json!(methods), json!(value_names())))?;
        for (at, card) in self.by_method.iter().flatten().enumerate() {
            write(&format!("{}{card}", if at > 0 { "," } else { "" }))?;
        }
        write(r#"],"humans":["#)?;
        for (at, card) in self.originals.cards(&self.by_method).enumerate() {
            write(&format!("{}{card}", if at > 0 { "," } else { "" }))?;
        }
        write("]}")
    }
}

/// The names of the numbers that [`values`] lists.
fn value_names() -> Vec<String> {
    let names = Bounds::NAMES.into_iter().chain(FACTS.map(|fact| fact.name)).chain(Record::DIFFICULTY);
    names.chain(["estimated difficulty"]).map(|name| name.replace('_', " ")).collect()
}

fn values(record: &Record) -> Vec<Option<f64>> {
    let bounds = record.bounds().all().map(|bound| bound.map(f64::from));
    let estimate = record.difficulty.filter(|_| record.difficulty_estimated == Some(true));
    let exact =
        Record::DIFFICULTY.map(|name| record.measure(name).filter(|_| name != "difficulty" || estimate.is_none()));
    bounds.into_iter().chain(FACTS.map(|fact| (fact.value)(record))).chain(exact).chain([estimate]).collect()
}

/// `original` is the place of the card of the human level whose maze this level has.
fn card(record: &Record, title: String, method: Option<usize>, original: Option<usize>) -> Value {
    json!({
        "title": title, "maze": record.level, "method": method, "human": original, "board": record.board,
        "solution": record.solution, "status": record.solver_status, "values": values(record),
    })
}

/// The cards of the human levels whose mazes the generated levels have. Each is stored once.
#[derive(Default)]
struct Originals {
    /// What the generated levels tell of them, as JSON.
    cards: Vec<String>,
    /// The place of each board in `cards`.
    places: HashMap<String, usize>,
    /// For the board of each level that was not generated, the method and the place of its card.
    given: HashMap<String, (usize, usize)>,
    bytes: usize,
}

impl Originals {
    /// Of several records with one board, one with a solution counts.
    fn note_given(&mut self, record: &Record, card: (usize, usize)) {
        if record.search.is_none() && (record.solution.is_some() || !self.given.contains_key(&record.board)) {
            self.given.insert(record.board.clone(), card);
            self.bytes += record.board.len() + 100;
        }
    }

    /// The place of the card of the level whose maze `generated` has. The card is made when it is first needed.
    fn place_for(&mut self, generated: &Record) -> Option<usize> {
        let board = generated.original_board.as_ref()?;
        if !self.places.contains_key(board) {
            let (level, boxes) = (generated.level.clone(), generated.boxes);
            let mut original = Record { level, boxes, board: board.clone(), ..Record::default() };
            original.set_bounds(generated.original_bounds());
            let mut title = generated.title.as_ref().unwrap_or(&generated.level).clone();
            if let Some(author) = &generated.author {
                title += &format!(", by {author}");
            }
            let json = card(&original, title, None, None).to_string();
            self.bytes += 2 * json.len();
            self.places.insert(board.clone(), self.cards.len());
            self.cards.push(json);
        }
        Some(self.places[board])
    }

    /// The cards, each with what the level's own card among `by_method` adds to it.
    fn cards<'a>(&'a self, by_method: &'a [Vec<Box<str>>]) -> impl Iterator<Item = Value> + 'a {
        let parse = |json: &str| serde_json::from_str::<Value>(json).expect("a card is JSON");
        self.cards.iter().map(move |json| {
            let mut card = parse(json);
            let place = card["board"].as_str().and_then(|board| self.given.get(board));
            if let Some(own) = place.and_then(|&(method, place)| by_method[method].get(place)).map(|json| parse(json)) {
                (card["solution"], card["status"]) = (own["solution"].clone(), own["status"].clone());
                for (at, value) in own["values"].as_array().into_iter().flatten().enumerate() {
                    if !value.is_null() {
                        card["values"][at] = value.clone();
                    }
                }
            }
            card
        })
    }
}
