//! Finding the levels in JSON of any structure.

use std::collections::HashMap;

use serde_json::value::RawValue;

use super::entries::is_note;
use super::prompt::{Prompt, Role, is_prompt};
use super::row::{BOARD_NAMES, LEVEL_FIELDS, SURE_BOARD_NAMES, field_name};
use crate::formats::legend::looks_like_board;
use crate::formats::options::ReadOptions;
use crate::formats::quota::{MAX_BOARD_LINES, MAX_LEVELS};
use crate::formats::text::is_shared_note;

/// How deep in lists and objects a level is looked for. Each depth reads the text once more.
const MAX_DEPTH: usize = 16;

/// The longest text of a board. The largest board fits with each square on an indented line of its own.
const MAX_BOARD_BYTES: usize = 1 << 20;

type Members<'a> = Vec<(String, &'a RawValue)>;

/// A level, or an item without a board in a list of levels.
pub(super) struct Found<'a> {
    /// The value that an error points to.
    pub place: &'a RawValue,
    pub board: Option<&'a RawValue>,
    /// The values among whose texts the board stands, if it has no field of its own.
    prompt_parts: Members<'a>,
    /// The values beside the board, by the fields that their keys stand for.
    pub fields: Members<'a>,
    /// The key that the level stands under.
    pub key: Option<String>,
    /// The author of the collection that it is in.
    pub author: Option<String>,
    /// The fields of that collection which are notes.
    pub collection_notes: Members<'a>,
}

impl Found<'_> {
    pub fn prompt(&self) -> Prompt {
        let mut prompt = Prompt::default();
        for (name, value) in &self.prompt_parts {
            let role = Role::named(name).unwrap_or(Role::System);
            prompt.add(role, serde_json::from_str(value.get()).unwrap_or_default());
        }
        prompt
    }

    pub fn is_prompt(&self) -> bool {
        !self.prompt_parts.is_empty()
    }

    fn is_level(&self) -> bool {
        self.board.is_some() || self.is_prompt()
    }
}

/// The levels in `value`, in the order of the text. It stops soon after it has found more than a file may have.
pub(super) fn find_levels(value: &RawValue, options: ReadOptions) -> Vec<Found<'_>> {
    let mut finder = Finder { options, found: Vec::new() };
    finder.search(value, None, None, 0);
    finder.found
}

/// The rows of a board, joined by newlines, if `value` is a text, a list of rows, or a list of lists of signs.
pub(super) fn board_text(value: &RawValue) -> Option<String> {
    if value.get().len() > MAX_BOARD_BYTES {
        return None;
    }
    if let Some(text) = text_of(value) {
        return Some(text);
    }
    let sign_of = |square: &RawValue| {
        let text = text_of(square).unwrap_or_else(|| square.get().trim_end_matches(".0").to_owned());
        (text.chars().count() <= 1).then(|| text.chars().next().unwrap_or(' '))
    };
    let row_of = |row: &RawValue| match text_of(row) {
        Some(text) => Some(text.trim_end_matches('\n').to_owned()).filter(|text| !text.contains(['\n', '|'])),
        None => items_of(row)?.into_iter().map(sign_of).collect(),
    };
    let rows: Option<Vec<String>> = items_of(value)?.into_iter().take(MAX_BOARD_LINES).map(row_of).collect();
    Some(rows?.join("\n"))
}

/// Whether `value` is no list and no object.
fn is_plain(value: &RawValue) -> bool {
    !value.get().starts_with(['[', '{'])
}

fn text_of(value: &RawValue) -> Option<String> {
    value.get().starts_with('"').then(|| serde_json::from_str(value.get()).ok())?
}

fn items_of(value: &RawValue) -> Option<Vec<&RawValue>> {
    value.get().starts_with('[').then(|| serde_json::from_str(value.get()).ok())?
}

/// The members of an object, in the order of the text.
fn members_of(value: &RawValue) -> Option<Members<'_>> {
    let members: HashMap<String, &RawValue> =
        value.get().starts_with('{').then(|| serde_json::from_str(value.get()).ok())??;
    let mut members: Members<'_> = members.into_iter().collect();
    members.sort_by_key(|(_, value)| value.get().as_ptr());
    Some(members)
}

/// The values in a list or an object.
fn values_of(value: &RawValue) -> Option<Vec<&RawValue>> {
    items_of(value).or_else(|| Some(members_of(value)?.into_iter().map(|(_, value)| value).collect()))
}

fn member<'a>(members: &Members<'a>, name: &str) -> Option<&'a RawValue> {
    members.iter().find(|(key, _)| key == name).map(|&(_, value)| value)
}

struct Finder<'a> {
    options: ReadOptions,
    found: Vec<Found<'a>>,
}

impl<'a> Finder<'a> {
    fn is_board(&self, value: &RawValue) -> bool {
        board_text(value).is_some_and(|text| looks_like_board(&text, self.options.legend, self.options.enclose))
    }

    /// Whether `value` is a text with prose around a board, or a list of chat messages with a board in them.
    fn is_prompt(&self, value: &RawValue) -> bool {
        if let Some(text) = text_of(value) {
            return is_prompt(&text, self.options);
        }
        let is_message = |item: &RawValue| {
            members_of(item).is_some_and(|members| ["role", "from"].iter().any(|key| member(&members, key).is_some()))
        };
        let has_board = || {
            let mut prompt = Prompt::default();
            prompt.add(Role::Task, serde_json::from_str(value.get()).unwrap_or_default());
            prompt.has_board(self.options)
        };
        let has_objects = value.get().strip_prefix('[').is_some_and(|items| items.trim_start().starts_with('{'));
        has_objects && items_of(value).is_some_and(|items| items.into_iter().all(is_message)) && has_board()
    }

    /// Adds a level whose board is somewhere in the texts of its `fields`, or without any in those of `place`.
    fn add_prompt(&mut self, place: &'a RawValue, fields: Members<'a>, key: Option<&str>, author: Option<&str>) {
        let parts = if fields.is_empty() { vec![(String::new(), place)] } else { fields.clone() };
        self.add(place, None, fields, key, author);
        self.found.last_mut().expect("there is a level").prompt_parts = parts;
    }

    fn add(
        &mut self,
        place: &'a RawValue,
        board: Option<&'a RawValue>,
        fields: Members<'a>,
        key: Option<&str>,
        author: Option<&str>,
    ) {
        if self.found.len() <= MAX_LEVELS {
            self.found.push(Found {
                place,
                board,
                prompt_parts: Vec::new(),
                fields,
                key: key.map(String::from),
                author: author.map(String::from),
                collection_notes: Vec::new(),
            });
        }
    }

    fn search(&mut self, value: &'a RawValue, key: Option<&str>, author: Option<&str>, depth: usize) {
        if depth > MAX_DEPTH || self.found.len() > MAX_LEVELS {
            return;
        }
        if self.is_prompt(value) {
            self.add_prompt(value, Vec::new(), key, author);
        } else if self.is_board(value) {
            self.add(value, Some(value), Vec::new(), key, author);
        } else if let Some(items) = items_of(value) {
            self.search_list(items, author, depth + 1);
        } else if let Some(members) = members_of(value) {
            self.search_object(value, &members, key, author, depth + 1);
        }
    }

    /// In a list of levels, an item without a board keeps its place, so that the others keep their numbers.
    fn search_list(&mut self, items: Vec<&'a RawValue>, author: Option<&str>, depth: usize) {
        let start = self.found.len();
        let mut has_single_level = false;
        for item in items {
            let before = self.found.len();
            self.search(item, None, author, depth);
            has_single_level |= self.found.len() == before + 1;
            let could_be_level = item.get().starts_with(['{', '[']) || item.get().contains("\\n");
            if self.found.len() == before && could_be_level {
                self.add(item, None, Vec::new(), None, None);
            }
        }
        if !has_single_level {
            let mut added = self.found.split_off(start);
            added.retain(Found::is_level);
            self.found.append(&mut added);
        }
    }

    fn search_object(
        &mut self,
        object: &'a RawValue,
        members: &Members<'a>,
        key: Option<&str>,
        author: Option<&str>,
        depth: usize,
    ) {
        let fields: Members<'a> = members.iter().map(|(key, value)| (field_name(key), *value)).collect();
        if let Some(board) = self.board_among(&fields) {
            return self.add(object, Some(board), fields, key, author);
        }
        if self.add_columns(&fields) || self.add_split_table(&fields).is_some() {
            return;
        }
        let [(_, title_names), (_, author_names), ..] = LEVEL_FIELDS;
        let own_author = author_names.iter().find_map(|name| text_of(member(&fields, name)?));
        let start = self.found.len();
        let inner_author = own_author.as_deref().or(author);
        let (prompts, others): (Vec<_>, Vec<_>) = members.iter().partition(|(_, value)| self.is_prompt(value));
        for (key, value) in others {
            self.search(value, Some(key), inner_author, depth);
        }
        // Prompts count only where no field or list beside them has levels. Under names such as `system` and `user` they
        // are the parts of one level, and under any others each is a level.
        let has_role = |key: &String| Role::named(key).is_some();
        let is_part = |found: &Found<'_>| found.key.as_ref().is_some_and(|key| found.is_prompt() || has_role(key));
        let is_alone = self.found.len() == start;
        if (is_alone && prompts.len() == 1)
            || (prompts.iter().any(|(key, _)| has_role(key)) && self.found[start..].iter().all(is_part))
        {
            self.found.truncate(start);
            return self.add_prompt(object, fields, key, author);
        }
        for (key, value) in prompts.into_iter().filter(|_| is_alone) {
            self.add_prompt(value, Vec::new(), Some(key), inner_author);
        }
        // The only level in an object may have its board deeper down than its title and its solution.
        let has_fields = title_names.iter().chain(&["solution", "answer"]).any(|name| member(&fields, name).is_some());
        if let [only] = &mut self.found[start..]
            && only.key.is_some()
            && (has_fields || only.is_prompt())
        {
            only.key = key.map(String::from);
            only.fields = fields.into_iter().chain(std::mem::take(&mut only.fields)).collect();
        } else {
            let mut notes: Members<'a> =
                fields.into_iter().filter(|(name, value)| is_note(name) && is_plain(value)).collect();
            for found in &mut self.found[start..] {
                found.collection_notes.extend(notes.iter().cloned());
                let mut is_shared = is_shared_note();
                notes.retain(|(_, value)| is_shared(value.get().len()));
            }
        }
    }

    /// The board of an object that is one level.
    fn board_among(&self, fields: &Members<'a>) -> Option<&'a RawValue> {
        BOARD_NAMES.iter().enumerate().find_map(|(rank, name)| {
            let is_sure = |value: &RawValue| rank < SURE_BOARD_NAMES && board_text(value).is_some();
            member(fields, name).filter(|value| is_sure(value) || self.is_board(value) && !self.is_prompt(value))
        })
    }

    /// Adds the levels of a table that has its `columns` apart from its `data`, if `fields` are one that has boards.
    fn add_split_table(&mut self, fields: &Members<'a>) -> Option<()> {
        let names: Vec<String> = items_of(member(fields, "columns")?)?
            .into_iter()
            .map(|name| Some(field_name(&text_of(name)?)))
            .collect::<Option<_>>()?;
        let rows = items_of(member(fields, "data")?)?;
        let fields_of = |row| names.iter().cloned().zip(items_of(row).unwrap_or_default()).collect::<Members<'a>>();
        let first = fields_of(rows.first()?);
        let has_prompts = self.board_among(&first).is_none();
        if has_prompts {
            first.iter().find(|(_, value)| self.is_prompt(value))?;
        }
        for row in rows {
            let fields = fields_of(row);
            match has_prompts {
                true => self.add_prompt(row, fields, None, None),
                false => self.add(row, self.board_among(&fields), fields, None, None),
            }
        }
        Some(())
    }

    /// Adds the levels of a table that is stored column by column, as pandas does. Returns whether `fields` are such a table.
    fn add_columns(&mut self, fields: &Members<'a>) -> bool {
        let column_with = |value: &'a RawValue, is_wanted: fn(&Self, &RawValue) -> bool| {
            values_of(value).filter(|values| values.len() > 1 && values[..2].iter().all(|value| is_wanted(self, value)))
        };
        // The parts of one prompt, such as `system` and `user`, are no column.
        let has_parts =
            |value| members_of(value).is_some_and(|parts| parts.iter().any(|(key, _)| Role::named(key).is_some()));
        let mut tasks =
            fields.iter().filter(|(name, value)| Role::named(name) == Some(Role::Task) && !has_parts(value));
        let boards = BOARD_NAMES.iter().find_map(|name| column_with(member(fields, name)?, Self::is_board));
        let has_prompts = boards.is_none();
        let Some(boards) = boards.or_else(|| tasks.find_map(|(_, value)| column_with(value, Self::is_prompt))) else {
            return false;
        };
        let column_of = |(name, value): &(String, &'a RawValue)| {
            Some((name.clone(), values_of(value).filter(|values| values.len() == boards.len())?))
        };
        let columns: Vec<_> = fields.iter().filter_map(column_of).collect();
        for (row, &board) in boards.iter().enumerate() {
            let fields = columns.iter().map(|(name, values)| (name.clone(), values[row])).collect();
            match has_prompts {
                true => self.add_prompt(board, fields, None, None),
                false => self.add(board, Some(board), fields, None, None),
            }
        }
        true
    }
}
