//! `sokobeta completions`.

use clap_complete::Shell;

use super::exit::Exit;
use super::output::print;
use crate::base::Result;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  source <(sokobeta completions bash)
  sokobeta completions fish > ~/.config/fish/completions/sokobeta.fish")]
pub(super) struct Args {
    /// The shell that will run the script
    #[arg(ignore_case = true)]
    shell: Shell,
}

impl Args {
    pub fn run(self, mut program: clap::Command) -> Result<Exit> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program, "sokobeta", &mut script);
        print(&String::from_utf8_lossy(&script))?;
        Ok(Exit::Done)
    }
}
