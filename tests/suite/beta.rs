//! The backward searches, against a plain Beta and brute force.

use sokobeta::{Board, Budget, Control, Generated, Generator, Search, Settings, Stop};

use crate::support::rules::Puzzle;
use crate::support::{plain_beta, random};
use crate::{level, microban};

/// The 20 orders of the paper's Table 1.
fn paper_orders() -> Vec<String> {
    let plain = ["h1", "h2", "h3", "h4", "h2,2C", "h3,3C", "h4,4C", "2C,h2", "3C,h3", "4C,h4"];
    ["", "novelty,"].iter().flat_map(|first| plain.map(|rest| format!("{first}{rest}"))).collect()
}

fn settings(search: Search, order: &str, seed: u64, expansions: u64) -> Settings {
    let mut settings = Settings::default();
    settings.search = Some(search);
    settings.order = Some(order.parse().unwrap());
    settings.seed = seed;
    settings.budget = Budget::expansions(expansions);
    settings
}

fn generate(board: &Board, settings: &Settings) -> Generated {
    Generator::new(board).unwrap().generate(settings, &Control::default()).unwrap()
}

fn assert_same_as_plain(text: &str, methods: impl IntoIterator<Item = (Search, String)>, seed: u64, expansions: u64) {
    let puzzle = Puzzle::new(text);
    let mut generator = Generator::new(&text.parse().unwrap()).unwrap();
    let tables = plain_beta::Tables::new(&puzzle);
    for (search, order) in methods {
        let made = generator.generate(&settings(search, &order, seed, expansions), &Control::default()).unwrap();
        let plain =
            plain_beta::search(&puzzle, &tables, &order, search == Search::Gbfs, seed, |done| done < expansions);
        let context = format!("{search} {order}, seed {seed}, on\n{text}");
        assert_eq!(
            (made.board.to_string(), made.expanded, made.generated),
            (plain.board.clone(), plain.expanded, plain.generated),
            "{context}"
        );
        assert!(made.sampled.h(1).is_some());
        assert!((1..=4).all(|size| made.sampled.h(size).is_none_or(|h| h == plain.sampled[size - 1])), "{context}");
        assert!(Puzzle::new(&plain.board).is_solved_by(made.solution.as_str()), "{context}");
    }
}

#[test]
fn every_order_of_the_paper_gives_what_a_plain_beta_gives() {
    for (seed, text) in random::mazes(1..=6, 20).take(25) {
        let greedy =
            paper_orders().into_iter().chain(["4C,novelty,h1,2C,h".to_owned()]).map(|order| (Search::Gbfs, order));
        assert_same_as_plain(&text, greedy.chain([(Search::Bfs, "h".to_owned())]), seed, 60);
    }
}

#[test]
fn mazes_with_many_boxes_give_what_a_plain_beta_gives() {
    for (seed, boxes) in [(1, 9), (2, 17), (3, 33)] {
        let side = if boxes > 20 { 12 } else { 9 };
        let text = random::level_of_size(seed, side, 10, boxes..=boxes);
        assert_same_as_plain(&text, [(Search::Gbfs, "novelty,4C,h".to_owned())], seed, 300);
    }
}

/// A blind corridor makes a small maze need each width of cell set in turn. Its bend keeps the boxes out.
#[test]
fn every_width_of_cell_set_gives_what_a_plain_beta_gives() {
    let room = ["#######", "#  #  #", "# .  .#", "#@ ## #", "#  .  #", "#    ##"];
    for (width, height) in [(7, 9), (20, 10), (24, 14), (30, 24), (70, 9), (50, 50), (128, 128)] {
        let mut rows: Vec<String> = room.iter().map(|row| format!("{row:#<width$}")).collect();
        rows.extend((6..height - 2).map(|y| format!("{:#<width$}", ["# ", "#  ", "## "][(y - 6).min(2)])));
        rows.extend([format!("#{}#", " ".repeat(width - 2)), "#".repeat(width)]);
        assert_same_as_plain(&rows.join("\n"), [(Search::Gbfs, "novelty,3C,h".to_owned())], 1, 100);
    }
}

#[test]
fn exhausting_a_maze_counts_its_solvable_states() {
    let published = [(microban(1), 39), (microban(25), 96), (microban(75), 1_626), (microban(106), 8_466)];
    let brute_force = random::mazes(1..=4, 10)
        .take(30)
        .map(|(_, text)| (text.parse().unwrap(), Puzzle::new(&text).solvable().len() as u64));
    for (board, states) in published.into_iter().chain(brute_force) {
        for search in [Search::Gbfs, Search::Bfs] {
            let made = generate(&board, &settings(search, "novelty,4C,h", 1, u64::MAX));
            assert_eq!((made.stop, made.generated, made.expanded), (Stop::Exhausted, states, states), "\n{board}");
        }
    }
}

#[test]
fn the_first_xsokoban_maze_has_four_million_states() {
    let made = generate(&level("xsokoban/1").board, &settings(Search::Bfs, "h1", 1, u64::MAX));
    assert_eq!((made.stop, made.generated), (Stop::Exhausted, 4_021_944));
}

#[test]
fn no_bound_is_above_the_optimum_and_no_proof_below_it() {
    for (seed, text) in random::mazes(1..=6, 20).take(40) {
        let solvable = Puzzle::new(&text).solvable();
        let mut generator = Generator::new(&text.parse().unwrap()).unwrap();
        for search in [Search::Gbfs, Search::Bfs, Search::Walk] {
            let made = generator.generate(&settings(search, "novelty,4C,h", seed, 200), &Control::default()).unwrap();
            let puzzle = Puzzle::new(&made.board.to_string());
            let rating = generator.rate(&made.board, &Control::default()).unwrap();
            let optimum = solvable[&puzzle.position(&puzzle.boxes, puzzle.player)] as u32;
            assert!(
                0 < optimum && optimum <= made.solution.pushes() as u32 && puzzle.is_solved_by(made.solution.as_str())
            );
            for size in 1..=4 {
                let sampled = made.sampled.h(size).unwrap();
                let best = rating.bounds.h(size).unwrap();
                assert!(sampled <= best && best <= optimum, "h{size} of\n{}", made.board);
                assert!(puzzle.boxes.len() > size || sampled == optimum, "h{size} of\n{}", made.board);
            }
        }
    }
}

#[test]
fn a_walk_is_cut_down_to_a_short_proof() {
    let made = generate(&level("xsokoban/1").board, &settings(Search::Walk, "h", 1, 50_000));
    let bound = made.sampled.h(4).unwrap() as usize;
    assert!(
        bound > 20 && made.solution.pushes() <= bound * 5 / 4,
        "{} pushes, at least {bound}",
        made.solution.pushes()
    );
}

#[test]
fn threads_do_not_change_the_board() {
    for (seed, text) in random::mazes(4..=6, 200).take(8).chain([(7, level("xsokoban/2").board.to_string())]) {
        let mut settings = settings(Search::Gbfs, "novelty,4C,h", seed, 150);
        settings.runs = 5;
        let [one, two] = [1, 2].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let made = pool.install(|| generate(&text.parse().unwrap(), &settings));
            (made.board, made.solution, made.sampled, made.expanded, made.generated)
        });
        assert_eq!(one, two);
    }
}

#[test]
fn threads_that_look_ahead_in_one_run_change_nothing() {
    // These orders have long queues of equal keys, and the last has only one.
    for (maze, search, order) in [(6, Search::Gbfs, "novelty,4C,h"), (7, Search::Gbfs, "2C,h"), (2, Search::Bfs, "h3")]
    {
        let mut generator = Generator::new(&level(&format!("xsokoban/{maze}")).board).unwrap();
        let [one, three] = [1, 3].map(|threads| {
            let control = Control::default().with_threads(threads);
            let made = generator.generate(&settings(search, order, 1, 150_000), &control).unwrap();
            (made.board, made.solution, made.sampled, made.expanded, made.generated)
        });
        assert_eq!(one, three);
    }
}

#[test]
fn more_runs_keep_the_best() {
    let mut generator = Generator::new(&level("xsokoban/2").board).unwrap();
    let mut settings = settings(Search::Gbfs, "novelty,4C,h", 1, 300);
    let scores = [1, 2, 4, 8, 16].map(|runs| {
        settings.runs = runs;
        let made = generator.generate(&settings, &Control::default()).unwrap();
        assert_eq!(made.expanded, 300 * u64::from(runs));
        (made.sampled.conflicts(4), made.sampled.h(4))
    });
    assert!(scores.is_sorted() && scores[0] < scores[4], "{scores:?}");
}

#[test]
fn a_search_that_memory_ends_can_be_repeated_by_its_expansions() {
    let board = level("xsokoban/2").board;
    let cut = Generator::new(&board)
        .unwrap()
        .generate(&settings(Search::Gbfs, "novelty,h2", 3, u64::MAX), &Control::default().with_memory(8 << 20))
        .unwrap();
    let again = generate(&board, &settings(Search::Gbfs, "novelty,h2", 3, cut.expanded));
    assert_eq!((cut.stop, again.stop), (Stop::Memory, Stop::Expansions));
    assert_eq!((cut.board, cut.generated), (again.board, again.generated));
}

#[test]
fn the_player_is_not_needed_to_mark_the_inside() {
    let settings = settings(Search::Gbfs, "h", 1, 100);
    let [marked, bare] = ["#######|#@ $$ #|#  .  #|#     #|#######", "#######|#     #|#  .  #|#     #|#######"];
    assert_eq!(generate(&marked.parse().unwrap(), &settings).board, generate(&bare.parse().unwrap(), &settings).board);
}
