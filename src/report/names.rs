//! What the methods are called in tables and legends.

use crate::record::Row;

/// The methods' names without the settings that all of them spell out alike, and those settings.
pub(crate) fn short_names(rows: &[Row]) -> (Vec<String>, Vec<&str>) {
    let words = |row: &Row| row.method.split(' ').map(String::from).collect::<Vec<_>>();
    let first = rows.iter().find(|row| row.search.is_some()).or(rows.first());
    // Human levels have no settings of a search, which is no reason to repeat those on every other row.
    let is_shared = |word: &&str| {
        let mut concerned = rows.iter().filter(|row| row.search.is_some() || word.starts_with("solver"));
        concerned.all(|row| words(row).iter().any(|own| own == word))
    };
    let is_setting = |word: &&str| {
        let keys = ["expansions", "time", "memory", "solver", "solver-time", "solver-expansions"];
        word.split_once('=').is_some_and(|(key, value)| keys.contains(&key) && !value.starts_with("cmd:"))
    };
    let settings = first.into_iter().flat_map(|row| row.method.split(' ').skip(1)).filter(is_setting);
    let shared: Vec<&str> = settings.filter(is_shared).collect();
    let shorten = |row: &Row| {
        let kept: Vec<String> = words(row).into_iter().filter(|word| !shared.contains(&word.as_str())).collect();
        if kept.is_empty() { row.method.clone() } else { kept.join(" ") }
    };
    (rows.iter().map(shorten).collect(), shared)
}
