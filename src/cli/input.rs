//! The levels that a command is given.

use crate::error::Result;
use crate::formats::{read_levels, read_named};
use crate::record::{Stored, parse_stored};

#[derive(clap::Args)]
pub(super) struct Input {
    /// xsokoban/53, xsokoban/1-10, FILE, FILE:3, a folder, or - for standard input
    #[arg(value_name = "LEVELS", required = true)]
    pub names: Vec<String>,
    /// A weight for each box in reading order, in place of any in the file; a push costs 1 plus the weight
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    weights: Option<Vec<u32>>,
}

impl Input {
    pub fn of(names: Vec<String>) -> Self {
        Self { names, weights: None }
    }

    pub fn levels(&self) -> Result<Vec<Result<Stored>>> {
        self.read(|name| Ok(read_levels(name)?.into_iter().map(Stored::bare).collect()))
    }

    /// The levels with their whole records, if they have any.
    pub fn records(&self) -> Result<Vec<Result<Stored>>> {
        self.read(|name| read_named("".as_ref(), name, &parse_stored))
    }

    fn read(&self, read: impl Fn(&str) -> Result<Vec<Result<Stored>>>) -> Result<Vec<Result<Stored>>> {
        let mut all = read(&self.names[0])?;
        for name in &self.names[1..] {
            all.extend(read(name)?);
        }
        let Some(weights) = &self.weights else { return Ok(all) };
        let weigh = |Stored { mut level, mut record }: Stored| {
            level.board = level.board.clone().with_weights(weights).map_err(|error| error.at(level.place()))?;
            if let Some(record) = record.as_mut().filter(|record| record.weights != self.weights) {
                (record.weights, record.optimal) = (self.weights.clone(), None);
            }
            Ok(Stored { level, record })
        };
        Ok(all.into_iter().map(|stored| weigh(stored?)).collect())
    }
}
