//! Boards that stand in the middle of a text, such as a prompt for a language model.

use super::recognition::{WORD_LENGTH, looks_like_board};
use super::rows::split_line;
use super::signs::Legend;
use crate::board::Tile;
use crate::formats::options::ReadOptions;
use crate::formats::quota::MIN_SIDE;

/// The signs that part a row from a label or a tag on the same line, as in `<board>#####`.
const BREAKS: &str = ":=<>`";

/// The signs that may stand before a row's first wall and after its last.
const MARGIN: &str = "[](),;'\"|.-_";

/// The words that explain a kind of square, and those that may stand between them and its sign.
const MEANINGS: [(&[&str], Tile); 3] = [
    (&["box", "boxes", "crate", "crates"], Tile::BOX),
    (&["goal", "goals", "target", "targets", "storage"], Tile::GOAL),
    (&["floor", "empty"], Tile::FLOOR),
];
const LINKS: [&str; 14] =
    ["-", "a", "an", "the", "is", "are", "means", "marks", "represents", "denotes", "for", "space", "square", "cell"];

/// Lines of a text that are drawn as a board is. They may be a faulty one.
pub(in crate::formats) struct Drawing {
    pub rows: String,
    /// Whether the paragraph above it speaks of an example.
    pub is_example: bool,
}

/// Whether `text` has a word that is no run of a board's signs.
pub(in crate::formats) fn has_words(text: &str, options: ReadOptions) -> bool {
    let is_sign = |sign| match options.legend {
        Some(legend) => legend.tile(sign).is_some(),
        None => Legend::NAMED.iter().any(|(_, legend)| legend.tile(sign).is_some()),
    };
    // NumPy prints this word before a grid.
    let mut words = text.split(|sign: char| !sign.is_alphabetic()).filter(|&word| word != "array");
    words.any(|word| word.chars().filter(|&sign| !is_sign(sign)).count() >= WORD_LENGTH)
}

/// The boards in `text`, in order. A board is a run of lines that all begin and end with the same sign, its wall.
pub(in crate::formats) fn drawings(text: &str, options: ReadOptions) -> Vec<Drawing> {
    let is_sign = |sign| options.legend.is_some_and(|legend| legend.has_sign(sign));
    let text = text.replace("[[", "\n[[").replace("]]", "]]\n");
    let mut runs: Vec<Drawing> = Vec::new();
    // The wall of the last run, while the next line may still join it.
    let mut open_wall = None;
    let mut is_example = false;
    let mut is_in_paragraph = false;
    for line in text.lines() {
        let row = pieces(line, &is_sign).find_map(|piece| Some((piece, wall_of(piece, options)?)));
        if !line.trim_start().starts_with("```")
            && row.is_none_or(|(piece, _)| piece != line)
            && !line.trim().is_empty()
        {
            is_example = (is_in_paragraph && is_example) || line.to_lowercase().contains("example");
            is_in_paragraph = true;
        } else {
            is_in_paragraph = false;
        }
        let Some((row, wall)) = row else {
            open_wall = None;
            continue;
        };
        let is_whole_board = split_line(row, &is_sign).len() >= MIN_SIDE;
        match runs.last_mut() {
            Some(run) if open_wall == Some(wall) && !is_whole_board => run.rows.extend(["\n", row]),
            _ => runs.push(Drawing { rows: row.to_owned(), is_example }),
        }
        open_wall = (!is_whole_board).then_some(wall);
    }
    for run in &mut runs {
        // The last wall may end a sentence.
        if run.rows.ends_with('.') && !is_sign('.') {
            run.rows.pop();
        }
    }
    runs.retain(|run| looks_like_board(&run.rows, options.legend, options.enclose));
    runs
}

/// The parts of a line between its labels, its tags, and quotes that are closed on another line.
fn pieces<'a>(line: &'a str, is_sign: &'a dyn Fn(char) -> bool) -> impl Iterator<Item = &'a str> {
    let lone_quotes = ['"', '\''].map(|quote| (line.matches(quote).count() % 2 == 1).then_some(quote));
    let pieces = line.split(move |sign| !is_sign(sign) && (BREAKS.contains(sign) || lone_quotes.contains(&Some(sign))));
    // The one space after a label is not part of the row.
    pieces.enumerate().map(|(at, piece)| piece.strip_prefix(' ').filter(|_| at > 0).unwrap_or(piece))
}

/// The sign that `text` begins and ends with, if it may be a row. A heading such as `### Rules ###` is none.
fn wall_of(text: &str, options: ReadOptions) -> Option<char> {
    let is_wall = |sign| options.legend.is_some_and(|legend| legend.tile(sign) == Some(Tile::WALL));
    let row = text.trim_matches(|sign: char| sign.is_whitespace() || MARGIN.contains(sign) && !is_wall(sign));
    let wall = row.chars().next().filter(|&first| row.ends_with(first) && row.chars().count() >= MIN_SIDE)?;
    let is_word = |word: &str| !word.contains(wall) && has_words(word, options);
    (!row.split_whitespace().any(is_word)).then_some(wall)
}

/// The sign of a box or a goal in `legend` to which `text` gives another meaning, as in `O: box` or `boxes (O)`.
pub(in crate::formats) fn contradicted_sign(text: &str, legend: Legend) -> Option<char> {
    let meaning = |word: &str| {
        let is_named = |(names, _): &&(&[&str], Tile)| names.iter().any(|name| word.eq_ignore_ascii_case(name));
        MEANINGS.iter().find(is_named).map(|&(_, tile)| tile)
    };
    let contradiction = |sign: &str, word: &str| {
        let sign = sign.parse::<char>().ok()?;
        let tile = legend.tile(sign).filter(|tile| [Tile::BOX, Tile::GOAL].contains(tile))?;
        (meaning(word.trim_end_matches('.'))? != tile).then_some(sign)
    };
    let in_lists = text.split(['\n', ',', ';', '|']).flat_map(|clause| clause.split(" and ")).find_map(|clause| {
        let words = clause.split(|sign: char| sign.is_whitespace() || ":=()'\"`".contains(sign));
        let is_link = |word: &&str| word.is_empty() || LINKS.iter().any(|link| word.eq_ignore_ascii_case(link));
        let words: Vec<&str> = words.filter(|word| !is_link(word)).collect();
        // A heading such as `Symbols:` may come first, but more words would make it a sentence.
        let ([one, other] | [_, one, other]) = words[..] else { return None };
        contradiction(one, other).or_else(|| contradiction(other, one).filter(|_| words.len() == 2))
    });
    let words: Vec<&str> = text.split_whitespace().collect();
    let in_brackets = |pair: &[&str]| contradiction(pair[1].strip_prefix('(')?.split_once(')')?.0, pair[0]);
    in_lists.or_else(|| words.windows(2).find_map(in_brackets))
}
