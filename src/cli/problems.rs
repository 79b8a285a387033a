//! Where planning problems go: each to a file of its own, with their domain beside them.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::base::{Error, Result};
use crate::formats::{Format, PDDL_DOMAIN};
use crate::system::{AtomicFile, PartialFile};

/// Planning problems are named `p001.pddl` and so on, with more digits only if their count needs them.
const MIN_DIGITS: usize = 3;

/// A folder that gets a file for each planning problem.
pub(super) struct ProblemFolder {
    folder: PathBuf,
    digits: usize,
    written: usize,
    /// The problems that are to replace those of an earlier run, once all have been made.
    pub waiting: Vec<PartialFile>,
}

impl ProblemFolder {
    /// The folder for `count` problems, unless `out` means one file. The folder need not exist yet.
    pub fn open(out: &Path, count: usize) -> Result<Option<Self>> {
        if Format::from_path(out) == Some(Format::Pddl) || (out.exists() && !out.is_dir()) {
            return Ok(None);
        }
        save_domain(out)?;
        let digits = count.to_string().len().max(MIN_DIGITS);
        Ok(Some(Self { folder: out.to_owned(), digits, written: 0, waiting: Vec::new() }))
    }

    pub fn next_path(&self) -> PathBuf {
        self.folder.join(format!("p{:0digits$}.pddl", self.written + 1, digits = self.digits))
    }

    pub fn add(&mut self, problem: &[u8]) -> io::Result<()> {
        let mut file = PartialFile::new(&self.next_path())?;
        file.append(problem)?;
        self.waiting.extend(file.spare_target()?);
        self.written += 1;
        Ok(())
    }
}

/// A domain that is in `folder` already stays, as it may be the competition's own.
pub(super) fn save_domain(folder: &Path) -> Result<()> {
    let path = folder.join("domain.pddl");
    let save = || {
        let mut file = AtomicFile::new(&path)?;
        file.write_all(PDDL_DOMAIN.as_bytes())?;
        file.finish_if_first()
    };
    save().map_err(Error::writing(&path))
}
