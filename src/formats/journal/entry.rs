//! What a journal says of one job. Journals store these types, so their names in JSON must stay as they are.

use serde::{Deserialize, Serialize};

use crate::board::Fingerprint;
use crate::record::Record;

/// How a job ended. Of two entries for one job, the one with the greater state counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum State {
    /// A signal or the deadline ended the job early. The entry has the best level so far, if there was one.
    Cut,
    /// The entry has an error, and also a record if only the external solver broke.
    Failed,
    /// The job made only levels that an earlier batch has.
    Repeat,
    Finished,
}

/// One line of a journal.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Entry {
    /// The job's key.
    pub job: String,
    pub state: State,
    pub records: Vec<Record>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// In the state `Repeat`, the levels that were left out because an earlier batch has them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub repeated: Vec<Fingerprint>,
    /// The memory that the job had, if it would have had another result with more.
    #[serde(rename = "cramped", default, skip_serializing_if = "Option::is_none")]
    pub limiting_memory: Option<u64>,
    /// In the state `Cut`, the seconds that the job had run, unless it can go on from a checkpoint.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub seconds_lost: Option<f64>,
}
