//! Checks that a log is a behaviour of the spec. Run it with `--help` for its options.

fn main() -> std::process::ExitCode {
    tlac_embed::generated::main::<spec_monitor::Spec>()
}
