//! The flags of a checker, kept both parsed and as words, since the checker may be another process.

use std::ffi::OsString;

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};

/// The flags that a built checker takes.
#[derive(Clone, Debug)]
pub struct CheckerFlags {
    /// What they mean.
    pub args: tlac_engine::Args,
    /// A command line that means the same.
    pub words: Vec<OsString>,
}

impl CheckerFlags {
    /// Parses a checker's command line, without its program name.
    pub fn parse(words: impl IntoIterator<Item = OsString>) -> Result<Self, clap::Error> {
        Self::from_arg_matches(&command().no_binary_name(true).try_get_matches_from(words)?)
    }
}

fn command() -> Command {
    tlac_engine::Args::augment_args(Command::new("checker"))
}

impl FromArgMatches for CheckerFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut words = Vec::new();
        for flag in command().get_arguments() {
            let id = flag.get_id().as_str();
            let Some(long) = flag.get_long().filter(|_| matches.value_source(id) == Some(ValueSource::CommandLine))
            else {
                continue;
            };
            let long = OsString::from(format!("--{long}"));
            for values in matches.get_raw_occurrences(id).into_iter().flatten() {
                match &values.collect::<Vec<_>>()[..] {
                    _ if !flag.get_action().takes_values() => words.push(long.clone()),
                    [] => words.push(long.clone()),
                    values => words.extend(
                        values.iter().map(|value| [long.as_os_str(), "=".as_ref(), *value].into_iter().collect()),
                    ),
                }
            }
        }
        Ok(Self { args: tlac_engine::Args::from_arg_matches(matches)?, words })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}

impl Args for CheckerFlags {
    fn augment_args(command: Command) -> Command {
        tlac_engine::Args::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_words_mean_what_was_typed() {
        let typed = ["--no-deadlock", "--dir=-a b=c", "--workers", "3", "--tlc-suppress", "1,2"].map(OsString::from);
        let flags = CheckerFlags::parse(typed).unwrap();
        let again = CheckerFlags::parse(flags.words.clone()).unwrap();
        assert_eq!(format!("{:?}", again.args), format!("{:?}", flags.args));
        assert_eq!(again.args.dir, Some("-a b=c".into()));
    }
}
