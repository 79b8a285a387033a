//! `sokobeta mazes`.

use super::exit::Exit;
use super::output::print;
use crate::base::Result;
use crate::board::Maze;
use crate::formats::{XSOKOBAN, read_levels};

#[derive(clap::Args)]
#[command(after_help = "\
Example:
  sokobeta mazes --boards")]
pub(super) struct Args {
    /// Draw each maze with its original start state
    #[arg(long)]
    boards: bool,
}

impl Args {
    pub fn run(self) -> Result<Exit> {
        let mut text = format!("{:11}  {:>5}  {:>5}  {:>5}\n", "maze", "size", "boxes", "floor");
        for level in read_levels(XSOKOBAN)? {
            let level = level?;
            let board = &level.board;
            let floor = Maze::of(board)?.cells().len();
            let size = format!("{}x{}", board.width(), board.height());
            text += &format!("{:11}  {size:>5}  {:>5}  {floor:>5}\n", level.name, board.boxes());
            if self.boards {
                text += &format!("\n{board}\n\n");
            }
        }
        print(&text)?;
        Ok(Exit::Done)
    }
}
