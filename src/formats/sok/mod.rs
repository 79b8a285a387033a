//! XSB boards and the .sok collections that hold them.
//!
//! A collection is plain text in which boards alternate with notes: titles, authors, solutions and free text. Nothing
//! marks where a board begins, or whether a note is about the board above it or the one below, and authors differ in
//! both. So the reader works both out, in these steps, which `read.rs` calls in turn:
//!
//! 1. `comments.rs` blanks the comments. All lines keep their positions, so that an error can name its line.
//! 2. `grids.rs` finds and reads the boards that are not plain XSB.
//! 3. `line_kind.rs` judges each other line alone by how much it looks like a row of a board.
//! 4. `boards.rs` groups the lines into boards. The lines before, between and after the boards are the gaps (`gap.rs`).
//! 5. Each board is parsed, and `numbers.rs` takes its size or its weights from the lines directly above it.
//! 6. `tidying.rs` takes underlines out of the gaps, and the solutions that stand above their boards.
//! 7. `convention.rs` finds out whether this file puts its notes above or below their boards, and divides each gap
//!    between its two boards accordingly. `heading.rs` finds a title that stands above its board with no `Title:` key.
//! 8. `notes.rs` reads the title, author and weights from each part of a gap, and `plays.rs` the solutions. `note_line.rs`
//!    has their tests of single lines.
//!
//! Every step takes time linear in the length of the file.

mod appendix;
mod boards;
mod comments;
mod convention;
mod gap;
mod grids;
mod heading;
mod line_kind;
mod note_line;
mod notes;
mod numbers;
mod plays;
mod read;
mod tidying;
mod write;

pub(crate) use note_line::is_steps;
pub(super) use read::read;
pub(crate) use write::{write, write_with_rows};
