//! Records in words, for the summaries of the commands.

use console::style;
use indicatif::HumanCount;

use crate::control::Stop;
use crate::formats::one_line;
use crate::heuristic::Bounds;
use crate::record::Record;
use crate::solve::Status;

/// A solution's pushes, moves and cost, in words.
pub(super) fn describe_length((pushes, moves): (usize, usize), cost: Option<u64>) -> String {
    let cost = cost.map_or(String::new(), |cost| format!(", cost {cost}"));
    format!(
        "{pushes} push{}, {moves} move{}{cost}",
        if pushes == 1 { "" } else { "es" },
        if moves == 1 { "" } else { "s" }
    )
}

/// The solver's verdict and effort, in words.
pub(super) fn describe_verdict(record: &Record) -> String {
    let verdict = match record.solver_status {
        Some(Status::Solved) => "solved it in",
        Some(Status::Unsolvable) => "proved it unsolvable in",
        Some(Status::Timeout) => "ran out of budget after",
        Some(Status::Memory) => "ran out of memory after",
        Some(Status::Failed) => "failed after",
        Some(Status::GaveUp) | None => "gave up after",
    };
    let solver = record.solver.as_deref().map_or("", |name| if name.starts_with("cmd:") { "cmd" } else { name });
    let effort = record.solver_expanded.map_or(String::new(), |count| format!(" and {} expansions", HumanCount(count)));
    let bound = record.lower_bound.filter(|_| record.solver_status != Some(Status::Solved));
    let bound = bound.map_or(String::new(), |bound| format!(", with at least {bound} pushes proved"));
    format!("{solver} {verdict} {:.2} s{effort}{bound}", record.solver_seconds.unwrap_or(0.0))
}

fn known(value: Option<impl ToString>) -> String {
    value.map_or("-".to_owned(), |value| value.to_string())
}

pub(super) fn one_line_summary(record: &Record) -> String {
    let original = record.original_bounds().highest().map_or(String::new(), |bound| format!(" (original: {bound})"));
    let bound = record.bounds().highest().map_or(String::new(), |bound| format!(", at least {bound}{original}"));
    let verdict = record.solver.as_ref().map_or(String::new(), |_| format!("; {}", describe_verdict(record)));
    let number = record.number.map_or(String::new(), |number| format!(", no. {number}"));
    one_line(&format!("{}{number}: {} pushes{bound}{verdict}", record.level, known(record.pushes)))
}

/// The level beside the original from the same maze, and how it was made.
pub(super) fn summary(record: &Record) -> String {
    let against = record.against.as_ref().map(|solver| format!("against {solver}"));
    let method: Vec<String> = [record.search.clone(), record.order.clone(), against].into_iter().flatten().collect();
    let method = format!("{}, seed {}", one_line(&method.join(" ")), known(record.seed));
    let mut lines = vec![format!("{}: {method}", style(one_line(&record.level)).bold()), String::new()];
    let width = record.board.lines().map(str::len).max().unwrap_or(0).max("generated".len()) + 4;
    let has_room = 2 * width <= usize::from(console::Term::stderr().size().1);
    if let Some(original) = record.original_board.as_ref().filter(|_| has_room) {
        let rows = [("generated", "human")].into_iter().chain(record.board.lines().zip(original.lines()));
        lines.extend(rows.map(|(left, right)| format!("  {left:width$}{right}")));
        lines.push(String::new());
    }
    if record.h1.is_some() {
        let row =
            |name: &str, cells: [String; 7]| format!("  {name:9}{}", cells.map(|cell| format!("{cell:>6}")).concat());
        lines.push(style(row("", Bounds::NAMES.map(String::from))).dim().to_string());
        lines.push(row("generated", record.bounds().all().map(known)));
        lines.extend(record.original_board.as_ref().map(|_| row("human", record.original_bounds().all().map(known))));
        lines.push(String::new());
    }

    let [expanded, generated] = [record.expanded, record.generated].map(|count| HumanCount(count.unwrap_or(0)));
    let [tables, search] = [record.table_seconds, record.search_seconds].map(Option::unwrap_or_default);
    let stop = match record.stop {
        // A search of new mazes, which has no sampled bounds, ends so when it has what was asked for.
        Some(Stop::Exhausted) if record.sampled_h1.is_some() => "; the maze has no more",
        Some(Stop::Memory) => "; memory ran out",
        Some(Stop::Interrupted) => "; interrupted",
        _ => "",
    };
    lines.push(format!("  search   {expanded} states expanded and {generated} stored in {search:.1} s, after {tables:.1} s for tables{stop}"));
    let unit = if record.against.as_ref().is_some_and(|name| name.starts_with("cmd:")) { "ms" } else { "expansions" };
    lines.extend(
        record.effort.map(|effort| format!("  effort   at least {} {unit} on each image tried", HumanCount(effort))),
    );
    let measures = Record::DIFFICULTY.into_iter().zip(record.difficulty()).skip(3);
    let measures: Vec<String> = measures.filter_map(|(name, value)| Some(format!("{name} {}", value?))).collect();
    lines.extend((!measures.is_empty()).then(|| format!("  people   {}", measures.join(", "))));
    lines.extend(
        record.pushes.zip(record.moves).map(|it| format!("  proof    {}, replayed", describe_length(it, None))),
    );
    lines.extend(record.solver.as_ref().map(|_| format!("  solver   {}", describe_verdict(record))));
    lines.join("\n")
}
