//! Writing levels to a file as Python delivers them.

use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::types::PyIterator;

use super::inputs::record_of;
use crate::base::Error;
use crate::formats::{DEFAULT_COLUMNS, DEFAULT_NAME_WIDTH, Format, Renderer, replay_and_render};
use crate::system::Sink;

/// Replaces the file once all `records` are written. Without a `format`, the extension decides.
#[pyfunction]
pub(super) fn write(
    mut records: Bound<'_, PyIterator>,
    path: PathBuf,
    format: Option<&str>,
    legend: &str,
) -> PyResult<()> {
    let python = records.py();
    let warn = |text: String| python.import("warnings")?.call_method1("warn", (text, python.None(), 2)).map(drop);
    let no_format = || Error::input(format!("{}: the extension is of no known format; name one", path.display()));
    let format: Format = format.map_or_else(|| Format::from_path(&path).ok_or_else(no_format), str::parse)?;
    let mut renderer = Renderer::new(format, &DEFAULT_COLUMNS, DEFAULT_NAME_WIDTH);
    renderer.set_legend(legend.parse()?)?;

    let failed = Error::writing(&path);
    let mut sink = python.detach(|| Sink::open(&path)).map_err(&failed)?;
    let written = records.try_for_each(|json| -> PyResult<()> {
        let record = record_of(&json?.extract::<String>()?)?;
        let text = replay_and_render(&mut renderer, &record).map_err(|error| error.at(&record.level))?;
        Ok(python.detach(|| sink.append(&text)).map_err(&failed)?)
    });
    if renderer.count() == 0 && (written.is_err() || path.is_file()) {
        written?;
        return Err(Error::input(format!("there is no level to write, so {} stays as it is", path.display())).into());
    }
    let ended = python.detach(|| sink.append(&renderer.ending()));
    if let (Err(_), Sink::File(file)) = (&written, &sink) {
        // The exception that cut the levels short matters more than one that a warning is turned into.
        let _ = warn(format!("the levels so far are in {}", file.path.display()));
    }
    written?;
    python.detach(|| ended.and_then(|()| sink.finish())).map_err(&failed)?;
    renderer.describe_left_out().filter(|_| !format.holds_records()).map_or(Ok(()), warn)
}
