//! Making and opening a batch's folder.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::layout::{LOCK, OUTPUTS, PLAN};
use super::lock::{Access, open_locked};
use super::plan::Plan;
use crate::base::{Error, Result};
use crate::formats::decode;
use crate::formats::journal::{JOURNALS, marker_file};
use crate::options::draw_seed;
use crate::system::{AtomicFile, sync_name};

/// The version of the folder's layout and of its journals.
const VERSION: u32 = 1;

/// What is fixed when a folder is first used. The file that holds it marks the folder as a batch's.
///
/// The message about a damaged file may show this type's name.
#[derive(Serialize, Deserialize)]
struct Mark {
    version: u32,
    seed: u64,
}

/// An open folder, which stays locked until this is dropped.
pub(crate) struct Folder {
    pub path: PathBuf,
    /// The seed of the jobs that name none.
    pub seed: u64,
    _lock: File,
}

impl Folder {
    /// Opens or makes the folder. A new one gets `seed`, or a drawn one.
    pub fn open(path: &Path, plan: &Plan, seed: Option<u64>, access: Access) -> Result<Self> {
        let is_new = Self::seed_of(path, seed)?.is_none();
        if is_new {
            refuse_to_replace_foreign_files(path, plan)?;
        }
        let journals = path.join(JOURNALS);
        std::fs::create_dir_all(&journals).map_err(Error::writing(path))?;
        let busy = || format!("another batch is running in {}", path.display());
        let lock = open_locked(&journals.join(LOCK), access, busy)?;
        if is_new {
            let file = marker_file(path);
            let mark = Mark { version: VERSION, seed: seed.unwrap_or_else(draw_seed) };
            mark.write_if_first(&file).map_err(Error::writing(&file))?;
            sync_name(&journals);
        }
        // Of shards that start together only one writes its seed, so each reads the seed back.
        let Some(seed) = Self::seed_of(path, seed)? else {
            return Err(Error::input(format!("{} has lost its mark", path.display())));
        };
        Ok(Self { path: path.to_owned(), seed, _lock: lock })
    }

    /// Whether `path` is a batch's folder.
    pub fn is_at(path: &Path) -> bool {
        marker_file(path).exists()
    }

    /// The seed of the folder, or `None` if `path` is no batch's folder. A seed other than `wanted` is an error.
    pub fn seed_of(path: &Path, wanted: Option<u64>) -> Result<Option<u64>> {
        if !Self::is_at(path) {
            return Ok(None);
        }
        let Mark { version, seed } = Mark::read(&marker_file(path))?;
        let path = path.display();
        if version > VERSION {
            let message = format!("{path} has the layout of version {version}, which needs a newer sokobeta");
            return Err(Error::input(message));
        }
        if let Some(wanted) = wanted
            && wanted != seed
        {
            let message = format!("{path} was begun with the seed {seed}, not {wanted}; name another --out");
            return Err(Error::input(message));
        }
        Ok(Some(seed))
    }
}

impl Mark {
    fn read(file: &Path) -> Result<Self> {
        let contents = std::fs::read(file).map_err(Error::reading(file))?;
        serde_json::from_slice(&contents).map_err(|error| {
            let advice = r#"it should read {"version":1,"seed":N}, with the seed that batch.json has"#;
            Error::input(format!("{} is damaged ({error}); {advice}", file.display()))
        })
    }

    fn write_if_first(&self, path: &Path) -> io::Result<()> {
        let mut file = AtomicFile::new(path)?;
        writeln!(file, "{}", serde_json::to_string(self)?)?;
        file.finish_if_first()
    }
}

/// Fails if a folder that is not yet a batch's has a file with the name of an output. The plan itself may be there.
fn refuse_to_replace_foreign_files(folder: &Path, plan: &Plan) -> Result<()> {
    let is_foreign = |name: &str| match std::fs::read(folder.join(name)) {
        Ok(contents) => name != PLAN || decode(&contents) != plan.text,
        Err(_) => false,
    };
    // Another process may have begun a batch here since the caller looked, and then the files are that batch's.
    if let Some(name) = OUTPUTS.into_iter().find(|name| is_foreign(name))
        && !Folder::is_at(folder)
    {
        let advice = "and no journal of a batch; name another --out";
        return Err(Error::input(format!("{} holds a {name} that would be replaced, {advice}", folder.display())));
    }
    Ok(())
}
