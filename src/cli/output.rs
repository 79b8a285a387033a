//! Where results go: the flags `--format` and `--out`, and the file or stream that they open.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::base::{Error, Result};
use crate::formats::{Format, Legend, Renderer, files_of};
use crate::system::{Sink, is_same_file};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Output {
    /// sok, json (JSON Lines), csv, slc, boxoban, pddl, svg, html (a page to play) or table [default: by the extension of --out, else sok, or for `rate` a table]
    #[arg(long, value_name = "NAME")]
    format: Option<Format>,
    /// Write to this file, or for pddl this folder, and not to standard output
    #[arg(long, short, value_name = "PATH")]
    out: Option<PathBuf>,
    /// The signs of the boards in sok, json and csv: any that --legend takes [default: xsb]
    #[arg(long, value_name = "NAME")]
    out_legend: Option<Legend>,
    /// Start a CSV file with a byte-order mark, for Excel
    #[arg(long)]
    bom: bool,
    /// The name of the collection, from a command that has a flag for it.
    #[arg(skip)]
    pub collection: Option<String>,
}

impl Output {
    /// The file or folder to write, or `None` for standard output.
    pub fn path(&self) -> Option<&Path> {
        self.out.as_deref().filter(|&path| path != Path::new("-"))
    }

    /// The format that `--format` names, or else the one that the extension of `--out` stands for. `default` is for
    /// standard output.
    pub fn format(&self, default: Format) -> Result<Format> {
        match (self.format, self.path()) {
            (Some(format), _) => Ok(format),
            (None, None) => Ok(default),
            (None, Some(path)) => Format::from_path(path).ok_or_else(|| {
                Error::input(format!(
                    "{}: the extension is not .sok, .xsb, .txt, .json, .jsonl, .csv, .slc, .pddl, .svg or .html; name a --format",
                    path.display()
                ))
            }),
        }
    }

    /// Gives `renderer` the legend, the title and the mark that were asked for. A page with no title is called as its file is.
    pub fn style(&self, renderer: &mut Renderer) -> Result<()> {
        if let Some(legend) = self.out_legend {
            renderer.set_legend(legend).map_err(|error| error.at("--out-legend"))?;
        }
        if let Some(title) = &self.collection {
            renderer.set_title(title);
        } else if let Some(name) = self.path().and_then(Path::file_stem).filter(|_| renderer.format() == Format::Html) {
            renderer.set_title(&name.to_string_lossy());
        }
        if self.bom {
            renderer.add_byte_order_mark().map_err(|error| error.at("--bom"))?;
        }
        Ok(())
    }

    /// Opens the destination, which must not be one of the files that `inputs` name.
    pub fn open(&self, inputs: &[String]) -> Result<Sink> {
        let Some(path) = self.path() else { return Ok(Sink::Stream(Box::new(io::stdout()))) };
        refuse_input(path, inputs.iter().flat_map(|name| files_of(name)))?;
        Sink::open(path).map_err(|error| self.failure(&error))
    }

    /// The error to show for a write to the destination that failed.
    pub fn failure(&self, error: &io::Error) -> Error {
        let place = self.path().map_or("to standard output".to_owned(), |path| path.display().to_string());
        Error::io(format_args!("cannot write {place}"), error)
    }
}

/// Fails if writing `path` would replace one of `inputs`.
pub(super) fn refuse_input(path: &Path, mut inputs: impl Iterator<Item = PathBuf>) -> Result<()> {
    if inputs.any(|input| is_same_file(path, &input)) {
        Err(Error::input(format!("{} is also the input; write to another file", path.display())))
    } else {
        Ok(())
    }
}

/// Ignores a broken pipe. A reader that has closed the pipe, as `head` does, has all that it wants.
pub(super) fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other,
    }
}

/// Writes text to standard output.
pub(super) fn print(text: &str) -> Result<()> {
    unless_closed(io::stdout().write_all(text.as_bytes()))
        .map_err(|error| Error::io("cannot write to standard output", &error))
}
