//! How much a single line looks like a row of a board.

use crate::formats::legend::is_xsb_sign;

/// What a line is, judged without its neighbours.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineKind {
    /// Words, a number or an empty line.
    Text,
    /// Only the signs of a board, but no wall: an empty row such as `-`, a separator such as `-----`, or decoration.
    WithoutWall,
    /// Walls mixed with foreign signs: a row with a mistake such as `# $?.#`, or a banner such as `### Level 3 ###`.
    Flawed,
    /// Only the signs of a board, with a wall among them.
    Row,
}

impl LineKind {
    pub fn of(line: &str) -> Self {
        let line = line.trim();
        let foreign_signs = line.chars().filter(|&sign| !is_board_sign(sign)).count();
        if foreign_signs > 0 {
            let resembles_row =
                line.starts_with('#') && (line.ends_with('#') || line.matches('#').count() > 2 * foreign_signs);
            return if resembles_row || is_row_with_remark(line) { Self::Flawed } else { Self::Text };
        }
        // A digit in a row repeats the next sign, so no row ends in one.
        if line.is_empty() || line.ends_with(|sign: char| sign.is_ascii_digit()) || is_level_number(line) {
            Self::Text
        } else if line.contains('#') {
            Self::Row
        } else {
            Self::WithoutWall
        }
    }
}

/// Whether a sign is a tile or part of run-length coding. A tab counts too, so that it is reported as a board's fault.
fn is_board_sign(sign: char) -> bool {
    is_xsb_sign(sign) || sign == '\t'
}

/// Whether a line is a number such as `#2.` or `#2)`. As a run-length coded row, it would have no wall at its end.
fn is_level_number(line: &str) -> bool {
    let number = line.strip_prefix('#').and_then(|rest| rest.strip_suffix(['.', ')']));
    number.is_some_and(|number| number.trim_start().parse::<u32>().is_ok())
}

/// Whether a line begins with pieces between walls, whatever follows them, as in `# $. # start here`.
pub(super) fn is_row_with_remark(line: &str) -> bool {
    let row = line.split(|sign: char| !"#.$*@+ -_".contains(sign)).next().unwrap_or_default();
    row.trim_start().starts_with('#') && row.rfind('#').is_some_and(|last_wall| has_pieces(&row[..last_wall]))
}

/// Whether a line has the sign of a goal, a box or a player.
pub(super) fn has_pieces(line: &str) -> bool {
    line.contains(['.', '$', '*', '@', '+', 'b', 'B', 'p', 'P'])
}

/// Whether a row is a wall with no opening, as the first and the last row of a board usually are.
pub(super) fn is_solid_wall(row: &str) -> bool {
    row.contains('#') && !row.contains(['.', '$', '@', '+']) && !row.trim().contains([' ', '-', '_'])
}
