//! What a board looks like, from its text alone.

fn rows(board: &str) -> Vec<Vec<char>> {
    let width = board.lines().map(str::len).max().unwrap();
    board.lines().map(|row| format!("{row:width$}").chars().collect()).collect()
}

/// The least of its eight turns and mirror images, with the player anywhere in its region.
pub fn likeness(board: &str) -> Vec<Vec<char>> {
    let mut image = rows(board);
    let mut pending: Vec<(usize, usize)> = squares(&image).filter(|&(x, y)| "@+".contains(image[y][x])).collect();
    while let Some((x, y)) = pending.pop() {
        for (x, y) in around(x, y) {
            if let Some(at) = " .".find(image[y][x]) {
                image[y][x] = ['@', '+'][at];
                pending.push((x, y));
            }
        }
    }
    let next = |step: usize| {
        image.reverse();
        if step.is_multiple_of(2) {
            image.reverse();
            image = (0..image[0].len()).map(|x| image.iter().map(|row| row[x]).collect()).collect();
        }
        image.clone()
    };
    (0..8).map(next).min().unwrap()
}

fn squares(rows: &[Vec<char>]) -> impl Iterator<Item = (usize, usize)> + use<> {
    let width = rows[0].len();
    (0..rows.len()).flat_map(move |y| (0..width).map(move |x| (x, y)))
}

fn around(x: usize, y: usize) -> [(usize, usize); 4] {
    [(x, y - 1), (x + 1, y), (x, y + 1), (x - 1, y)]
}

/// Why a new maze would not pass for a designed one, if there is a reason.
pub fn blemish(board: &str) -> Option<&'static str> {
    let rows = rows(board);
    let is_floor = |(x, y): (usize, usize)| rows.get(y).and_then(|row| row.get(x)).is_some_and(|&sign| sign != '#');
    let floor: Vec<(usize, usize)> = squares(&rows).filter(|&square| is_floor(square)).collect();
    if floor.iter().any(|&(x, y)| x == 0 || y == 0 || x + 1 == rows[0].len() || y + 1 == rows.len()) {
        return Some("a gap in the wall");
    }
    let (mut reached, mut next) = (vec![floor[0]], 0);
    while let Some(&(x, y)) = reached.get(next) {
        let more: Vec<_> = around(x, y).into_iter().filter(|&it| is_floor(it) && !reached.contains(&it)).collect();
        reached.extend(more);
        next += 1;
    }
    let is_dead_end = |&(x, y): &(usize, usize)| {
        !".*+".contains(rows[y][x]) && around(x, y).into_iter().filter(|&beside| is_floor(beside)).count() < 2
    };
    let is_hall = |&(x, y): &(usize, usize)| {
        [3, 4].iter().any(|across| (0..12).all(|at| is_floor((x + at % across, y + at / across))))
    };
    let blemishes = [
        (reached.len() < floor.len(), "floor in several pieces"),
        (floor.iter().any(is_dead_end), "a dead end"),
        (floor.iter().any(is_hall), "a hall"),
    ];
    blemishes.into_iter().find_map(|(is_there, name)| is_there.then_some(name))
}
