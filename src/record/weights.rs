//! The weights of boxes, as files have them.

use serde::{Deserialize, Deserializer};

use crate::base::{Error, Result};
use crate::board::Board;

/// Whole numbers with spaces or commas between them.
pub(crate) fn parse_weights(text: &str) -> Result<Vec<u32>> {
    let words = text.split([' ', '\t', ',']).filter(|word| !word.is_empty());
    let refuse = |word: &str| Error::input(format!("the weight {word:?} is not a whole number from 0 to {}", u32::MAX));
    words.map(|word| word.parse().map_err(|_| refuse(word))).collect()
}

/// Deserialises the weights. In JSON they are a list, and in CSV one value, which is a number if there is one box.
pub(crate) fn numbers<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Vec<u32>>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "the weights are not whole numbers")]
    enum Weights {
        List(Vec<u32>),
        One(u32),
        Text(String),
    }
    match Option::deserialize(deserializer)? {
        None => Ok(None),
        Some(Weights::List(list)) => Ok(Some(list)),
        Some(Weights::One(weight)) => Ok(Some(vec![weight])),
        Some(Weights::Text(text)) => parse_weights(&text).map(Some).map_err(serde::de::Error::custom),
    }
}

/// The board of a record with the record's weights, if it has any.
pub(crate) fn weighted(board: Board, weights: Option<&[u32]>) -> Result<Board> {
    match weights {
        Some(weights) => board.with_weights(weights),
        None => Ok(board),
    }
}
