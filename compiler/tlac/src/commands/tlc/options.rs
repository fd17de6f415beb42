//! TLC's command line, in terms of tlac's.

use std::ffi::OsString;
use std::iter::Peekable;
use std::path::PathBuf;
use std::time::SystemTime;
use std::vec;

use crate::input::ModelArgs;

/// Flags that only tune TLC itself, or turn off what tlac never does.
const IGNORED: [&str; 9] = [
    "-cleanup",
    "-debug",
    "-gzip",
    "-modelcheck",
    "-noGenerateSpecTE",
    "-noGenerateSpecTEBin",
    "-noTE",
    "-terse",
    "-ea",
];
const IGNORED_WITH_VALUE: [&str; 6] = ["-fp", "-fpbits", "-fpmem", "-lncheck", "-maxSetSize", "-teSpecOutDir"];

/// Flags whose meaning tlac lacks, with what to do instead.
const REFUSED: [(&str, &str); 7] = [
    ("-dfid", "tlac searches breadth-first, spilling to disk if it must"),
    ("-generate", "use -simulate"),
    ("-generateSpecTE", "use -dumpTrace json FILE"),
    ("-loadTrace", "`tlac validate` replays a trace"),
    ("-messagesAsErrors", "tlac's warnings do not have TLC's codes"),
    ("-postCondition", "put POSTCONDITION in the configuration"),
    ("-view", "put an ALIAS in the configuration to change what is shown"),
];

/// What a TLC command line asks for.
#[derive(Debug, Default)]
pub struct Options {
    /// The model.
    pub model: ModelArgs,
    /// The checker's flags.
    pub checker: Vec<OsString>,
    /// The level at which the search is to stop with a trace.
    pub last_level: Option<i32>,
}

/// A command line that cannot be honoured.
pub struct Refusal {
    pub message: String,
    /// Whether `-tool` was given.
    pub is_tool: bool,
}

#[derive(Default)]
struct Reader {
    options: Options,
    spec: Option<PathBuf>,
    workers: Option<String>,
    /// The settings after `-simulate`, if that was given.
    simulation: Option<String>,
    depth: Option<String>,
    metadir: Option<PathBuf>,
    recover: Option<PathBuf>,
    checkpoint_minutes: u64,
}

type Words = Peekable<vec::IntoIter<OsString>>;

impl Options {
    pub fn parse(words: Vec<OsString>) -> Result<Self, Refusal> {
        let is_tool = words.iter().any(|word| word == "-tool");
        let (mut reader, mut words) = (Reader::default(), words.into_iter().peekable());
        reader.pass("--tlc-output", if is_tool { "tool" } else { "plain" });
        while let Some(word) = words.next() {
            reader.read(word, &mut words).map_err(|message| Refusal { message, is_tool })?;
        }
        reader.finish().map_err(|message| Refusal { message, is_tool })
    }
}

impl Reader {
    fn read(&mut self, word: OsString, rest: &mut Words) -> Result<(), String> {
        let flag = &*word.to_string_lossy();
        let mut value = || rest.next().ok_or_else(|| format!("{flag} needs a value"));
        let text = |value: OsString| value.to_string_lossy().into_owned();
        let number = |value: OsString| text(value).parse::<i64>().map_err(|_| format!("{flag} needs a number"));
        match flag {
            "-config" => self.options.model.config = Some(value()?.into()),
            "-workers" => self.workers = Some(text(value()?)),
            "-deadlock" => self.turn_on("--no-deadlock"),
            "-continue" => self.turn_on("--continue"),
            "-coverage" => number(value()?).map(|_| self.turn_on("--coverage"))?,
            "-difftrace" => self.turn_on("--tlc-difftrace"),
            "-nowarning" => self.turn_on("--tlc-nowarning"),
            "-suppressMessages" => self.pass("--tlc-suppress", value()?),
            "-userFile" => self.pass("--tlc-user-file", value()?),
            "-inv" => self.options.model.invariants.push(text(value()?)),
            "-invlevel" => self.options.last_level = Some(number(value()?)?.clamp(0, i32::MAX.into()) as i32),
            "-allowExec" | "--allow-exec" => self.turn_on("--allow-exec"),
            "-seed" => self.pass("--seed", number(value()?)?.cast_unsigned().to_string()),
            "-aril" if number(value()?)? == 0 => {}
            "-aril" => return Err("tlac does not support -aril: its seeds are its own".to_owned()),
            "-depth" => self.depth = Some(text(value()?)),
            "-simulate" => {
                let settings =
                    rest.next_if(|next| !next.to_string_lossy().starts_with('-') && text(next.clone()).contains('='));
                self.simulation = Some(settings.map(text).unwrap_or_default());
            }
            "-dump" => {
                let first = value()?;
                match text(first.clone()).split(',').collect::<Vec<_>>()[..] {
                    ["dot", ref settings @ ..] => self.dump_graph(settings, value()?)?,
                    _ => self.pass("--dump", with_suffix(first, ".dump")),
                }
            }
            "-dumpTrace" => match &*text(value()?) {
                "json" => self.pass("--trace-json", value()?),
                other => return Err(format!("tlac does not support -dumpTrace {other}: use json")),
            },
            "-metadir" => self.metadir = Some(value()?.into()),
            "-recover" => self.recover = Some(value()?.into()),
            "-checkpoint" => self.checkpoint_minutes = number(value()?)?.max(0).cast_unsigned(),
            "-tool" => {}
            _ if IGNORED.contains(&flag) || flag.starts_with("-X") => {}
            _ if IGNORED_WITH_VALUE.contains(&flag) => drop(value()?),
            _ if flag.starts_with("-Dtlc2.TLC.stopAfter") => {
                return Err("tlac does not support -Dtlc2.TLC.stopAfter: use -simulate num=N, or TLCSet".to_owned());
            }
            _ if flag.starts_with("-D") => {
                let library = flag.strip_prefix("-DTLA-Library=");
                self.options.model.modules.include.extend(library.into_iter().flat_map(std::env::split_paths));
            }
            _ if flag.starts_with('-') => {
                return Err(match REFUSED.iter().find(|(name, _)| *name == flag) {
                    Some((_, instead)) => format!("tlac does not support {flag}: {instead}"),
                    None => format!("unrecognized option: {flag}"),
                });
            }
            _ if self.spec.is_some() => return Err(format!("more than one input file: {flag}")),
            _ => self.spec = Some(word.clone().into()),
        }
        Ok(())
    }

    fn dump_graph(&mut self, settings: &[&str], file: OsString) -> Result<(), String> {
        if let Some(other) = settings.iter().find(|setting| !["actionlabels", "colorize"].contains(setting)) {
            return Err(format!("tlac does not support `{other}` in -dump dot"));
        }
        self.pass("--dot", with_suffix(file, ".dot"));
        Ok(())
    }

    fn finish(mut self) -> Result<Options, String> {
        self.options.model.spec = self.spec.take().ok_or("no input file: give a TLA+ module to check")?;
        if let Some(settings) = self.simulation.take() {
            self.simulate(&settings)?;
        }
        if let Some(workers) = self.workers.take() {
            self.pass("--workers", workers);
        }
        if let Some(folder) = self.recover.take() {
            if !folder.is_dir() {
                return Err(format!("-recover: there is no folder {}", folder.display()));
            }
            self.pass("--checkpoint", folder);
            self.turn_on("--resume");
        } else if self.checkpoint_minutes > 0 && !self.is_on("--simulate") && !self.is_on("--continue") {
            let run = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis().to_string();
            let folder = self.metadir.take().unwrap_or("states".into()).join(run);
            self.pass("--checkpoint", folder);
            self.pass("--checkpoint-every", format!("{}m", self.checkpoint_minutes));
        }
        Ok(self.options)
    }

    /// TLC's `num` counts the behaviours of each worker, of which it has one unless told otherwise.
    fn simulate(&mut self, settings: &str) -> Result<(), String> {
        self.turn_on("--simulate");
        let workers = match self.workers.as_deref() {
            Some("auto") => std::thread::available_parallelism().map_or(1, |cores| cores.get() as u64),
            count => count.and_then(|count| count.parse().ok()).unwrap_or(1),
        };
        for setting in settings.split(',').filter(|setting| !setting.is_empty() && !setting.starts_with("stats=")) {
            let count =
                setting.strip_prefix("num=").ok_or(format!("tlac does not support `{setting}` in -simulate"))?;
            let count: u64 = count.parse().map_err(|_| "-simulate num= needs a number")?;
            self.pass("--traces", count.saturating_mul(workers).to_string());
        }
        if let Some(depth) = self.depth.take() {
            self.pass("--depth", depth);
        }
        Ok(())
    }

    fn is_on(&self, flag: &str) -> bool {
        self.options.checker.iter().any(|word| word == flag)
    }

    fn turn_on(&mut self, flag: &str) {
        if !self.is_on(flag) {
            self.options.checker.push(flag.into());
        }
    }

    fn pass(&mut self, flag: &str, value: impl Into<OsString>) {
        self.options.checker.push(OsString::from_iter([OsString::from(flag), "=".into(), value.into()]));
    }
}

fn with_suffix(mut file: OsString, suffix: &str) -> OsString {
    if !file.to_string_lossy().ends_with(suffix) {
        file.push(suffix);
    }
    file
}
