//! Telling whether two levels are solved in much the same way.

use super::Direction;

/// Two solutions are alike if at most this share of the pushes of the longer has to be changed, added or dropped.
const ALIKE_PERCENT: usize = 33;

/// The pushes of a solution: the direction of each, plus 4 if it moves another box than the push before.
#[derive(Clone, Debug)]
pub(crate) struct Idea(Vec<u8>);

impl Idea {
    /// `steps` are plain LURD.
    pub fn of(steps: &str) -> Self {
        let mut player = (0, 0);
        let mut last_pushed = None;
        let mut pushes = Vec::new();
        for (letter, direction) in steps.chars().filter_map(|letter| Some((letter, Direction::from_letter(letter)?))) {
            let (dx, dy) = direction.offset();
            player = (player.0 + dx, player.1 + dy);
            if letter.is_ascii_uppercase() {
                pushes.push(direction as u8 + 4 * u8::from(last_pushed != Some(player)));
                last_pushed = Some((player.0 + dx, player.1 + dy));
            }
        }
        Self(pushes)
    }

    /// The runs of pushes of one box.
    pub fn stretches(&self) -> u32 {
        self.0.iter().filter(|&push| push & 4 != 0).count() as u32
    }

    /// Whether the two are alike under some turn or mirror image.
    pub fn resembles(&self, other: &Self) -> bool {
        let allowed = self.0.len().max(other.0.len()) * ALIKE_PERCENT / 100;
        let is_near = |symmetry: u8| {
            let turn =
                |push: &u8| push & 4 | (if symmetry < 4 { push + symmetry } else { symmetry + 4 - (push & 3) }) & 3;
            edit_distance(&self.0.iter().map(turn).collect::<Vec<_>>(), &other.0) <= allowed
        };
        self.0.len().abs_diff(other.0.len()) <= allowed && (0..8).any(is_near)
    }
}

/// Levenshtein's distance, with one row of the table at a time.
fn edit_distance(one: &[u8], other: &[u8]) -> usize {
    let mut row: Vec<usize> = (0..=other.len()).collect();
    for (done, item) in one.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], done + 1);
        for (at, other_item) in other.iter().enumerate() {
            let least = (diagonal + usize::from(item != other_item)).min(row[at].min(row[at + 1]) + 1);
            diagonal = std::mem::replace(&mut row[at + 1], least);
        }
    }
    row[other.len()]
}

#[cfg(test)]
mod tests {
    use super::Idea;

    #[test]
    fn turns_walks_and_a_further_push_leave_the_idea_the_same() {
        let idea = Idea::of("RRurDDldRR");
        for alike in ["llRRurDDldRR", "DDrdLLulDD", "LLulDDrdLL", "RRurDDDldRR"] {
            assert!(idea.resembles(&Idea::of(alike)), "{alike}");
        }
        for other in ["RRRRRR", "RRurDDrdLLL", "RR"] {
            assert!(!idea.resembles(&Idea::of(other)), "{other}");
        }
    }
}
