//! Filling options from keys and their values.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::base::{Error, Result};
use crate::record::fields_of;

/// Options whose keys are spelt as their flags are, and whose values are the text that would follow those.
pub(crate) trait FromKeys: Default + Serialize + DeserializeOwned {
    fn keys() -> Vec<String> {
        fields_of(&Self::default()).into_iter().map(|(key, _)| key).collect()
    }

    /// Pairs with other keys are passed over.
    fn from_keys(pairs: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Self> {
        let values = pairs.iter().map(|(key, text)| (key.as_ref().to_owned(), Value::from(text.as_ref())));
        serde_json::from_value(values.collect()).map_err(|error| Error::input(error.to_string()))
    }
}
