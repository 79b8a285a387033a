//! Records in words, for what the commands tell the user.

use console::style;
use indicatif::HumanCount;

use crate::control::Stop;
use crate::formats::one_line;
use crate::heuristic::Bounds;
use crate::rate::human::Measure;
use crate::record::{Record, Status};

/// The spaces between two boards that stand side by side.
const BOARD_GAP: usize = 4;

/// A count with its noun, such as `1 job` or `2 jobs`.
pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A solution's pushes, moves and cost, in words.
pub(super) fn describe_length(pushes: usize, moves: usize, cost: Option<u64>) -> String {
    let push_word = if pushes == 1 { "push" } else { "pushes" };
    let move_word = if moves == 1 { "move" } else { "moves" };
    let mut text = format!("{pushes} {push_word}, {moves} {move_word}");
    if let Some(cost) = cost {
        text += &format!(", cost {cost}");
    }
    text
}

/// A solver's name without the template of an outside program.
pub(super) fn solver_name(solver: &str) -> &str {
    solver.find("cmd:").map_or(solver, |start| &solver[..start + "cmd".len()])
}

/// The solver's verdict and effort, in words.
pub(super) fn describe_verdict(record: &Record) -> String {
    let solver = solver_name(record.solver.as_deref().unwrap_or_default());
    let verdict = match record.solver_status {
        Some(Status::Solved) => "solved it in",
        Some(Status::Unsolvable) => "proved it unsolvable in",
        Some(Status::Timeout) => "ran out of budget after",
        Some(Status::Memory) => "ran out of memory after",
        Some(Status::Failed) => "failed after",
        Some(Status::GaveUp) | None => "gave up after",
    };
    let mut text = format!("{solver} {verdict} {:.2} s", record.solver_seconds.unwrap_or(0.0));
    if let Some(count) = record.solver_expanded {
        text += &format!(" and {} expansions", HumanCount(count));
    }
    if let Some(search) = &record.found_by {
        text += &format!(", by its {search} search");
    }
    if record.solver_status != Some(Status::Solved)
        && let Some(bound) = record.lower_bound
    {
        text += &format!(", with at least {bound} pushes proved");
    }
    text
}

/// A generated level's length, bound and verdict on one line, for when there are many levels.
pub(super) fn one_line_summary(record: &Record) -> String {
    let mut text = record.level.clone();
    if let Some(number) = record.number {
        text += &format!(", no. {number}");
    }
    text += &format!(": {} pushes", or_dash(record.pushes));
    if let Some(bound) = record.bounds().highest() {
        text += &format!(", at least {bound}");
        if let Some(original) = record.original_bounds().highest() {
            text += &format!(" (original: {original})");
        }
    }
    if record.solver.is_some() {
        text += &format!("; {}", describe_verdict(record));
    }
    one_line(&text)
}

/// A generated level beside the human level from the same maze, and how it was made.
pub(super) fn summary(record: &Record) -> String {
    let mut paragraphs = vec![vec![heading(record)], boards_side_by_side(record), bounds_table(record), facts(record)];
    paragraphs.retain(|lines| !lines.is_empty());
    paragraphs.iter().map(|lines| lines.join("\n")).collect::<Vec<_>>().join("\n\n")
}

fn heading(record: &Record) -> String {
    let against = record.against.as_ref().map(|solver| format!("against {solver}"));
    let method: Vec<String> = [record.search.clone(), record.order.clone(), against].into_iter().flatten().collect();
    let name = style(one_line(&record.level)).bold();
    format!("{name}: {}, seed {}", one_line(&method.join(" ")), or_dash(record.seed))
}

/// No lines if there is no human level, or if the terminal is too narrow for both boards.
fn boards_side_by_side(record: &Record) -> Vec<String> {
    let Some(original) = &record.original_board else { return Vec::new() };
    let width = record.board.lines().map(str::len).max().unwrap_or(0).max("generated".len()) + BOARD_GAP;
    let (_rows, terminal_columns) = console::Term::stderr().size();
    if 2 * width > usize::from(terminal_columns) {
        return Vec::new();
    }
    let rows = std::iter::once(("generated", "human")).chain(record.board.lines().zip(original.lines()));
    rows.map(|(left, right)| format!("  {left:width$}{right}")).collect()
}

/// No lines if the level was not rated.
fn bounds_table(record: &Record) -> Vec<String> {
    if record.h1.is_none() {
        return Vec::new();
    }
    let line =
        |name: &str, entries: [String; 7]| format!("  {name:9}{}", entries.map(|entry| format!("{entry:>6}")).concat());
    let mut lines = vec![
        style(line("", Bounds::NAMES.map(String::from))).dim().to_string(),
        line("generated", record.bounds().all().map(or_dash)),
    ];
    if record.original_board.is_some() {
        lines.push(line("human", record.original_bounds().all().map(or_dash)));
    }
    lines
}

/// A labelled line for each step of the work that the record tells of.
fn facts(record: &Record) -> Vec<String> {
    let mut lines: Vec<String> = record.design.0.iter().map(|design| format!("  maze     {design}")).collect();
    lines.push(format!("  search   {}", describe_search(record)));
    if let Some((effort, against)) = record.effort.zip(record.against.as_deref()) {
        let unit = if against.starts_with("cmd:") { "ms" } else { "expansions" };
        let who = if solver_name(against).contains(',') { "the best of " } else { "" };
        lines.push(format!(
            "  trial    {who}{} spent {} {unit} on it during the search",
            solver_name(against),
            HumanCount(effort)
        ));
    }
    let describe_measure = |name: &str| record.measure(name).map(|value| format!("{name} {value}"));
    let measures: Vec<String> = Measure::ALL.into_iter().map(Measure::name).filter_map(describe_measure).collect();
    if !measures.is_empty() {
        lines.push(format!("  people   {}", measures.join(", ")));
    }
    if let Some((pushes, moves)) = record.pushes.zip(record.moves) {
        lines.push(format!("  proof    {}, replayed", describe_length(pushes, moves, None)));
    }
    if record.solver.is_some() {
        lines.push(format!("  solver   {}", describe_verdict(record)));
    }
    lines
}

fn describe_search(record: &Record) -> String {
    let ending = match record.stop {
        // A search of new mazes also stops as exhausted, but there it only means that the level asked for was found.
        Some(Stop::Exhausted) if record.is_on_given_maze() => "; the maze has no more",
        Some(Stop::Memory) => "; memory ran out",
        Some(Stop::Interrupted) => "; interrupted",
        _ => "",
    };
    let [expanded, generated] = [record.expanded, record.generated].map(|count| HumanCount(count.unwrap_or(0)));
    let seconds = record.search_seconds.unwrap_or(0.0);
    if record.against.is_some() {
        let what = if record.is_on_given_maze() { "start state" } else { "maze" };
        let plural = if generated.0 == 1 { "" } else { "s" };
        return format!("{generated} {what}{plural} tried in {seconds:.1} s and {expanded} expansions{ending}");
    }
    let table_seconds = record.table_seconds.unwrap_or(0.0);
    format!(
        "{expanded} states expanded and {generated} stored in {seconds:.1} s, after {table_seconds:.1} s for tables{ending}"
    )
}

fn or_dash(value: Option<impl ToString>) -> String {
    match value {
        Some(value) => value.to_string(),
        None => "-".to_owned(),
    }
}
