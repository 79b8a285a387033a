//! Which board each note belongs to. Files differ in that, but each keeps to one custom, which its two ends give away.

use std::ops::Range;

use super::notes::{Notes, is_label, is_steps, plain_title, value_of};

const KEYS: [&str; 3] = ["title", "author", "weights"];

/// The lines before a board, or after the last.
#[derive(Clone, Copy)]
struct Gap<'a>(&'a [&'a str]);

impl<'a> Gap<'a> {
    fn last_paragraph(self) -> Range<usize> {
        let end = self.0.iter().rposition(|line| !line.is_empty()).map_or(0, |last| last + 1);
        self.0[..end].iter().rposition(|line| line.is_empty()).map_or(0, |blank| blank + 1)..end
    }

    fn has(self, lines: Range<usize>, key: &str) -> bool {
        self.0[lines].iter().any(|line| value_of(line, key).is_some())
    }

    /// The lines that touch the board above and not the one below.
    fn hanging(self) -> Range<usize> {
        0..self.0.iter().position(|line| line.is_empty()).unwrap_or(0)
    }

    /// The lines that touch the board below and not the one above.
    fn resting(self) -> Range<usize> {
        self.0.iter().rposition(|line| line.is_empty()).map_or(0..0, |blank| blank + 1..self.0.len())
    }

    fn split_off(&mut self, at: usize) -> &'a [&'a str] {
        let rest;
        (self.0, rest) = self.0.split_at(at);
        rest
    }
}

struct Custom {
    /// The keys whose lines stand above their boards, and those that stand below the last.
    leading: Vec<&'static str>,
    trailing: Vec<&'static str>,
    /// Whether titles without a key stand below their boards.
    has_captions: bool,
}

impl Custom {
    fn of<'a>(first: Gap<'a>, between: impl Iterator<Item = Gap<'a>> + Clone, last: Gap<'a>) -> Self {
        let trailing: Vec<_> = KEYS.into_iter().filter(|key| last.has(0..last.0.len(), key)).collect();
        let second = between.clone().next();
        let leads = |key: &&str| {
            let ends_with_it = |gap: Gap<'_>| gap.has(gap.last_paragraph(), key);
            let begins = ends_with_it(first) && (second.is_none() || between.clone().any(ends_with_it));
            !trailing.contains(key)
                && (begins || between.clone().any(|gap| gap.has(gap.resting(), key)))
                && !between.clone().any(|gap| gap.has(gap.hanging(), key))
        };
        let has_caption = |gap: Gap<'_>| Notes::read(gap.0).caption.is_some();
        let has_captions = second.filter(|&gap| has_caption(gap) && has_caption(last)).is_some_and(|gap| {
            let is_bare = first.0.iter().all(|line| line.is_empty());
            gap.resting().is_empty() && (is_bare || gap.hanging() == gap.last_paragraph())
        });
        Self { leading: KEYS.into_iter().filter(leads).collect(), trailing, has_captions }
    }

    /// Cuts what belongs to the board below off `gap`, with a heading as its caption. With `is_usual`, the file has
    /// headings. `in_preface` is given for the gap before the first board, and is the most lines of its heading.
    fn take_leading(&self, gap: &mut Gap<'_>, is_usual: bool, in_preface: Option<usize>) -> Notes {
        let paragraph = gap.last_paragraph();
        let has_any = |lines: Range<usize>, keys: &[&str]| keys.iter().any(|key| gap.has(lines.clone(), key));
        let mut notes = Notes::default();
        if let Some(keyed) = paragraph.clone().find(|&at| has_any(at..at + 1, &self.leading)) {
            let is_shared = has_any(paragraph.start..keyed, &self.trailing);
            notes = Notes::read(gap.split_off(if is_shared { keyed } else { paragraph.start }));
        }
        if notes.title.is_none() && notes.caption.is_none() && !self.has_captions {
            notes.caption = take_heading(gap, is_usual, in_preface);
        }
        notes
    }
}

/// Cuts the title of the board below off `gap`.
fn take_heading(gap: &mut Gap<'_>, is_usual: bool, in_preface: Option<usize>) -> Option<String> {
    let whole = gap.last_paragraph();
    let (stands_apart, touches_board) = (whole.start > 0 || in_preface.is_some(), whole.end == gap.0.len());
    let is_remark = |line: &str| line.trim_start().starts_with(';');
    let is_credit = |line: &str| plain_title(line).is_some_and(|text| text.to_ascii_lowercase().starts_with("by "));
    let is_keyed = |line: &str| KEYS.iter().chain(&["collection", "solution"]).any(|key| value_of(line, key).is_some());
    let is_number = |line: &str| is_remark(line) && plain_title(line).is_some_and(|text| text.parse::<u32>().is_ok());

    let start = whole.start.max(in_preface.map_or(0, |most| whole.end.saturating_sub(most)));
    let at = match gap.0[start..whole.end] {
        [line] if stands_apart && (is_usual || touches_board || is_remark(line)) => start,
        [_, credit] if stands_apart && is_usual && is_credit(credit) => start,
        // A number and then a name, as in `; 44` and `'Duh!'`.
        [number, name] if stands_apart && (is_number(number) || is_remark(number) && !is_remark(name)) => start + 1,
        ref all @ [_, ..] if stands_apart && all.iter().all(|line| is_remark(line) && !is_keyed(line)) => start,
        [.., _] if touches_board && is_usual => whole.end - 1,
        _ => return None,
    };
    let heading = gap.0[at];
    let follows_label = || gap.0[..at].iter().rfind(|line| !line.is_empty()).is_some_and(|line| is_label(line));
    if is_keyed(heading) || is_steps(heading) && (follows_label() || whole.len() > 1 || heading.len() > 8 || !is_usual)
    {
        return None;
    }
    gap.split_off(at);
    plain_title(heading)
}

/// What the file says of each of its boards, which are on the lines of `places`.
pub(super) fn notes_of<'a>(lines: &'a [&'a str], places: &'a [Range<usize>]) -> impl Iterator<Item = Notes> {
    let gap = |at: usize| {
        let start = at.checked_sub(1).map_or(0, |above| places[above].end);
        Gap(&lines[start..places.get(at).map_or(lines.len(), |below| below.start)])
    };
    let custom = Custom::of(gap(0), (1..places.len()).map(gap), gap(places.len()));
    // The first heading may follow the file's own notes with no line between, so the second tells its length.
    let most_lines = if places.len() > 1 { gap(1).last_paragraph().len() } else { 2 };
    let mut preface = gap(0);
    // If the second board has none, only a line that stands alone or on the board is one.
    let most_lines = most_lines
        .max(usize::from(preface.last_paragraph().len() == 1 || preface.0.last().is_some_and(|line| !line.is_empty())));
    let mut above = custom.take_leading(&mut preface, true, Some(most_lines));
    let file = Notes::read(preface.0);
    (1..=places.len()).map(move |at| {
        let mut rest = gap(at);
        let next = (at < places.len()).then(|| custom.take_leading(&mut rest, above.caption.is_some(), None));
        let (above, below) = (std::mem::replace(&mut above, next.unwrap_or_default()), Notes::read(rest.0));
        Notes {
            title: above.title.or(below.title).or(above.caption).or(below.caption),
            author: above.author.or(below.author).or_else(|| file.author.clone()),
            weights: above.weights.or(below.weights),
            caption: None,
            solutions: [above.solutions, below.solutions].concat(),
        }
    })
}
