//! Writing records to a stream.

use std::io::{self, Write};

use super::format::Format;
use super::legend::Legend;
use super::render::Renderer;
use crate::base::{Error, Result};
use crate::record::{Record, check_field};

/// The fields that a table shows unless others are chosen.
pub(crate) const DEFAULT_COLUMNS: [&str; 4] = ["boxes", "pushes", "moves", "title"];

/// The width of a table's names unless another is chosen. It holds `xsokoban/90` or `10x10-4/1000`.
pub(crate) const DEFAULT_NAME_WIDTH: usize = 12;

/// Writes records in any [`Format`], exactly as the program does.
///
/// Each record goes out at once, in a single write. Only a picture waits for the end. The output
/// is complete only after [`finish`](Self::finish).
///
/// ```
/// use sokobeta::{Format, RecordWriter};
///
/// let mut writer = RecordWriter::new(Vec::new(), Format::Slc);
/// for record in sokobeta::read_records("xsokoban/1-3")? {
///     writer.write_record(&record?)?;
/// }
/// let xml = writer.finish()?;
/// assert_eq!(sokobeta::parse_levels("three", &xml)?.len(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct RecordWriter<W> {
    out: W,
    renderer: Renderer,
}

impl<W: Write> RecordWriter<W> {
    /// A writer of `format` to `out`. A table shows each level's name, `boxes`, `pushes`, `moves` and `title`.
    pub fn new(out: W, format: Format) -> Self {
        Self::with_table(out, format, &DEFAULT_COLUMNS, DEFAULT_NAME_WIDTH)
    }

    /// `columns` must be fields of a record. They and `name_width` matter only to a table.
    pub(crate) fn with_table(out: W, format: Format, columns: &[&str], name_width: usize) -> Self {
        Self { out, renderer: Renderer::new(format, columns, name_width) }
    }

    /// Chooses the fields that [`Format::Table`] shows, and the width of the names before them. Other formats ignore this.
    ///
    /// ```
    /// use sokobeta::{Format, RecordWriter};
    ///
    /// let mut writer = RecordWriter::new(Vec::new(), Format::Table).with_columns(&["boxes", "h1"], 10)?;
    /// writer.write_record(&sokobeta::read_records("xsokoban/1")?.remove(0)?)?;
    /// assert_eq!(writer.finish()?, b"level       boxes     h1\nxsokoban/1      6      -\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a column is not a field of a record.
    pub fn with_columns(mut self, columns: &[&str], name_width: u16) -> Result<Self> {
        for column in columns {
            check_field(column, column)?;
        }
        self.renderer.set_columns(columns, name_width.into());
        Ok(self)
    }

    /// Writes the boards in other signs than those of XSB.
    ///
    /// ```
    /// use sokobeta::{Format, Legend, RecordWriter};
    ///
    /// let mut writer = RecordWriter::new(Vec::new(), Format::Json).with_legend(Legend::RAGEN)?;
    /// writer.write_record(&sokobeta::parse_records("one", b"5#|#@$.#|5#")?.remove(0)?)?;
    /// assert!(String::from_utf8(writer.finish()?)?.contains("#PXO#"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless the format is .sok, JSON or CSV.
    pub fn with_legend(mut self, legend: Legend) -> Result<Self> {
        self.renderer.set_legend(legend)?;
        Ok(self)
    }

    /// Names the collection, in SLC and HTML.
    #[must_use]
    pub fn with_title(mut self, title: &str) -> Self {
        self.renderer.set_title(title);
        self
    }

    /// Begins the file with a byte-order mark, without which Excel misreads accents.
    ///
    /// # Errors
    ///
    /// Unless the format is CSV.
    pub fn with_byte_order_mark(mut self) -> Result<Self> {
        self.renderer.add_byte_order_mark()?;
        Ok(self)
    }

    /// Replays the record's solutions, and writes the record. What is written has the lengths that the replay found.
    ///
    /// ```
    /// use sokobeta::{ErrorKind, Format, RecordWriter};
    ///
    /// let mut record = sokobeta::read_records("xsokoban/1")?.remove(0)?;
    /// record.solution = Some("ul".into());
    /// let error = RecordWriter::new(Vec::new(), Format::Json).write_record(&record).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::WrongSolution);
    /// # Ok::<(), sokobeta::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Io`](crate::ErrorKind::Io) says that the write failed. With any other error nothing is written, and
    /// the writer can take further records: the board is not valid, a solution is wrong, or the format cannot hold the
    /// level. A PDDL file holds only one level; [`Record::to_pddl`] makes numbered problems for several files.
    pub fn write_record(&mut self, record: &Record) -> Result<()> {
        let text = replay_and_render(&mut self.renderer, record).map_err(|error| error.at(&record.level))?;
        self.out.write_all(&text).map_err(|error| Error::io(format_args!("cannot write {}", record.level), &error))
    }

    /// Writes a record whose solutions the program has replayed already.
    pub(crate) fn write(&mut self, record: &Record) -> io::Result<()> {
        let text = self.renderer.render(record).map_err(io::Error::other)?;
        self.out.write_all(&text)
    }

    /// The number of records that have been written.
    pub fn written(&self) -> usize {
        self.renderer.count()
    }

    /// Writes the end of the file, and returns the destination. A buffered destination must still be flushed.
    ///
    /// # Errors
    ///
    /// If the write fails.
    pub fn finish(mut self) -> io::Result<W> {
        self.out.write_all(&self.renderer.ending())?;
        Ok(self.out)
    }
}

/// Renders a record whose public fields anyone may have changed.
pub(crate) fn replay_and_render(renderer: &mut Renderer, record: &Record) -> Result<Vec<u8>> {
    if renderer.format() == Format::Pddl && renderer.count() > 0 {
        return Err(Error::input("each level is a PDDL file of its own, and this file has one already"));
    }
    let mut record = record.clone();
    match record.check_all_solutions()?.into_iter().next() {
        Some(fault) => Err(fault.at("other_solutions")),
        None => renderer.render(&record),
    }
}
