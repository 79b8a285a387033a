//! The `sokobeta` program.

fn main() -> std::process::ExitCode {
    sokobeta::run_program()
}
