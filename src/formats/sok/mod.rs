//! XSB boards and the .sok collections that hold them.
//!
//! A collection is plain text in which boards alternate with notes: titles, authors, solutions and free text. Nothing
//! marks where a board begins, or whether a note is about the board above it or the one below, and authors differ in
//! both. So the reader works both out, in these steps, which `read.rs` calls in turn:
//!
//! 1. `comments.rs` sets the comments aside. All lines keep their positions, so that an error can name its line.
//! 2. `grids.rs` finds and reads the boards that are not plain XSB.
//! 3. `boards.rs` groups the other lines into boards, by what `line_kind.rs` says of each.
//! 4. Each board is parsed, and `numbers.rs` takes its size or its weights from the lines directly above it.
//! 5. The lines before, between and after the boards are the gaps (`gap.rs`). `plays.rs` finds the steps in them, and
//!    `solutions.rs` gives those to their levels.
//! 6. `convention.rs` finds out whether this file puts its notes above or below their boards, and divides each gap
//!    between its two boards accordingly. `heading.rs` finds a title that has no `Title:` key.
//! 7. `notes.rs` makes the title, author, weights and other notes of a level from its share of the gaps.
//!
//! `note_line.rs` has the tests of single lines. `collection.rs` holds what is kept from one piece of a long file to the
//! next, and `cut_off.rs` notices a file that ends too soon. Every step takes time linear in the length of the file.

mod boards;
mod collection;
mod comments;
mod convention;
mod cut_off;
mod gap;
mod grids;
mod heading;
mod line_kind;
mod note_line;
mod notes;
mod numbers;
mod plays;
mod read;
mod solutions;
mod write;

pub(super) use collection::Collection;
pub(crate) use note_line::is_steps;
pub(super) use read::read;
pub(super) use write::begins_as_written;
pub(crate) use write::{write, write_with_rows};
