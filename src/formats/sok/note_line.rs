//! What a single line between boards may be: a `Key: value` line, a credit, a title, or steps.

/// The keys of the `Key: value` lines that give a level one of its fields.
pub(super) const LEVEL_KEYS: [&str; 4] = ["title", "author", "weights", "copyright"];

/// Other common keys. A line that begins with any further word and a colon may be a title.
const NOTE_KEYS: [&str; 16] = [
    "collection",
    "comment",
    "date",
    "date created",
    "date of last change",
    "description",
    "difficulty",
    "e-mail",
    "email",
    "homepage",
    "licence",
    "license",
    "note",
    "solution",
    "source",
    "url",
];

/// The keys that mean the same as `author`.
const AUTHOR_KEYS: [&str; 11] = [
    "作者",
    "autor",
    "auteur",
    "authors",
    "designer",
    "creator",
    "by",
    "created by",
    "designed by",
    "levels by",
    "set author",
];

/// The keys that mean the same as `title`.
const TITLE_KEYS: [&str; 3] = ["name", "level name", "标题"];

/// The words that may stand before `by` in a credit.
const CREDIT_WORDS: [&str; 6] = ["levels", "puzzles", "created", "designed", "made", "written"];

/// The most words in a name that has no key.
const MAX_NAME_WORDS: usize = 5;

/// The value in a line such as `Author: Name` or `; author: Name`, if the line has this key.
pub(super) fn value_of<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    let (name, value) = line.split_once([':', '：'])?;
    let name = name.trim_start_matches([';', ' ', '\t']).trim_end();
    let synonyms: &[&str] = match key {
        "author" => &AUTHOR_KEYS,
        "title" => &TITLE_KEYS,
        _ => &[],
    };
    let is_synonym = || synonyms.iter().any(|synonym| name.eq_ignore_ascii_case(synonym));
    (name.eq_ignore_ascii_case(key) || is_synonym()).then(|| value.trim())
}

/// Whether a line is a `Key: value` line with one of the usual keys.
pub(super) fn has_known_key(line: &str) -> bool {
    line.contains([':', '：']) && LEVEL_KEYS.iter().chain(&NOTE_KEYS).any(|key| value_of(line, key).is_some())
}

/// Whether a line has the form `Key: value`, with any key of a few words. `Level 3: The end` is a title instead.
pub(super) fn has_key(line: &str) -> bool {
    let is_key = |key: &str| key.split_whitespace().count() <= 3 && !key.contains(|sign: char| sign.is_ascii_digit());
    has_known_key(line) || line.split_once(':').is_some_and(|(key, value)| is_key(key) && !value.is_empty())
}

pub(super) fn is_remark(line: &str) -> bool {
    line.trim_start().starts_with(';')
}

/// A line without the `;` of a remark.
pub(super) fn unmarked(line: &str) -> &str {
    if is_remark(line) { line.trim_start().trim_start_matches(';').trim_start() } else { line }
}

pub(super) fn is_sentence(line: &str) -> bool {
    line.ends_with('.') && line.split_whitespace().count() > 2
}

/// The name in a line such as `by Name`, `Levels by Name` or `Copyright (c) 1999 Name`.
pub(super) fn credit_in(line: &str) -> Option<String> {
    let line = plain_title(line)?;
    let words: Vec<&str> = line.split_whitespace().take(4 * MAX_NAME_WORDS).collect();
    let is_any = |word: &str, known: &[&str]| known.iter().any(|known| word.eq_ignore_ascii_case(known));
    let is_mark = |word: &str| is_any(word, &["by", "copyright", "copyright:", "(c)"]) || word.starts_with('©');
    let is_year = |word: &str| word.len() >= 4 && word.chars().all(|sign| sign.is_ascii_digit() || "-,".contains(sign));
    let preamble =
        words.iter().take_while(|word| is_mark(word) || is_year(word) || is_any(word, &CREDIT_WORDS)).count();
    let (preamble, name) = words.split_at(preamble);
    // Without a key, only a capital tells a name from the rest of a sentence.
    let has_key = value_of(&line, "copyright").is_some();
    let is_name = has_key || (name.len() <= MAX_NAME_WORDS && !name.first()?.starts_with(char::is_lowercase));
    (is_name && !name.is_empty() && preamble.iter().any(|word| is_mark(word))).then(|| name.join(" "))
}

/// Whether a line is a rule such as `-----`, which may underline a title or part two levels.
pub(super) fn is_rule(line: &str) -> bool {
    let line = line.trim_start_matches([';', ' ', '\t']);
    line.len() > 1 && line.chars().all(|sign| "-=_*~^".contains(sign))
}

/// A value without the NULs that a program in C may leave in it.
pub(super) fn without_nuls(text: &str) -> String {
    text.replace('\0', " ").trim().to_owned()
}

/// A line as a title: without the `;` of a remark, the `#` of a Markdown heading, or single quotes around it. An empty
/// line, or a separator such as `-----`, is no title.
pub(super) fn plain_title(line: &str) -> Option<String> {
    let mut title = line.trim().trim_start_matches(';').trim();
    let is_markdown_heading = title.starts_with('#') && title.trim_start_matches('#').starts_with(' ');
    if is_markdown_heading {
        title = title.trim_matches('#').trim();
    }
    let is_separator = title.len() > 2 && is_rule(title);
    if let Some(unquoted) = title.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')) {
        title = unquoted;
    }
    if is_separator || title.is_empty() { None } else { Some(without_nuls(title)) }
}

pub(super) fn is_step(sign: char) -> bool {
    "lurdLURD".contains(sign)
}

/// Whether a line holds only LURD steps, perhaps run-length coded, with jumps in `[ ]` and a `*` for the present position.
pub(crate) fn is_steps(line: &str) -> bool {
    let is_known = |sign: char| is_step(sign) || sign.is_ascii_digit() || "()[]* \t".contains(sign);
    line.contains(is_step) && line.chars().all(is_known) && line.matches('*').count() <= 1
}
