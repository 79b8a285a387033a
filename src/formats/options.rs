//! What a user can say about the files that are read.

use super::legend::Legend;

/// How boards are read. Its methods are the functions of the same names, with these options.
///
/// ```
/// let mut options = sokobeta::ReadOptions::default();
/// options.legend = Some("wall=X,floor=.,goal=o,box=*,player=P".parse()?);
/// let level = options.parse_levels("mine", b"XXXXXX\nXP*.oX\nXXXXXX")?.remove(0)?;
/// assert_eq!(level.board.to_string(), "######\n#@$ .#\n######");
/// # Ok::<(), sokobeta::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The signs of the boards. Without it, a named legend is recognised if it alone gives a valid level.
    pub legend: Option<Legend>,
    /// Whether a board whose wall is open is read as if a wall stood around its rectangle.
    pub enclose: bool,
}
