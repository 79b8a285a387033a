//! The journals of a batch: files that only grow, with one line of JSON for each job that has ended.

mod checksum;
mod entry;
mod read;

pub(crate) use checksum::{hex_digest, with_checksum};
pub(crate) use entry::{Entry, State};
pub(crate) use read::{JOURNALS, for_each_line, journals_of, marker_file, parse_entry};
