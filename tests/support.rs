//! Running tlac, and reading what it prints.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;
use std::{env, fs, thread};

use tempfile::TempDir;

/// A path from the root of the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// The engines to test, which `TLAC_TEST_ENGINE` can narrow.
pub fn engines() -> Vec<String> {
    env::var("TLAC_TEST_ENGINE").map_or_else(|_| vec!["interpret".into(), "native".into()], |engine| vec![engine])
}

/// A scratch folder in which commands run.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder holding `<name>.tla`, a module with this body, and `<name>.cfg`.
    pub fn with_model(name: &str, body: &str, config: &str) -> Self {
        let folder = Self::new();
        folder.write_module(&format!("{name}.tla"), body);
        folder.write(&format!("{name}.cfg"), config);
        folder
    }

    /// A folder holding copies of an example's module and configuration.
    pub fn with_example(name: &str) -> Self {
        let folder = Self::new();
        for file in [format!("{name}.tla"), format!("{name}.cfg")] {
            folder.write(&file, fs::read(repository("examples").join(&file)).unwrap());
        }
        folder
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    pub fn write(&self, file: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(file).parent().unwrap()).unwrap();
        fs::write(self.path(file), contents).unwrap();
    }

    pub fn write_module(&self, file: &str, body: &str) {
        let name = Path::new(file).file_stem().unwrap().display();
        self.write(file, format!("---- MODULE {name} ----\n{body}\n====\n"));
    }

    pub fn read(&self, file: &str) -> String {
        fs::read_to_string(self.path(file)).unwrap()
    }

    /// Runs tlac with arguments that hold no spaces.
    pub fn tlac(&self, arguments: &str) -> Run {
        Run::of(self.command().args(arguments.split_whitespace()))
    }

    /// Tlac, ready for its arguments.
    pub fn command(&self) -> Command {
        self.program(env!("CARGO_BIN_EXE_tlac"))
    }

    /// Any program, with no input and none of the developer's own settings.
    pub fn program(&self, program: impl AsRef<OsStr>) -> Command {
        let cache = env::var_os("TLAC_CACHE").unwrap_or(concat!(env!("CARGO_TARGET_TMPDIR"), "/cache").into());
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).stdin(Stdio::null()).env("TLAC_CACHE", cache).env_remove("TLA_PATH");
        command
    }
}

/// A finished command.
#[derive(Debug)]
pub struct Run {
    /// Absent if a signal ended it.
    pub exit: Option<i32>,
    pub stdout: String,
    /// Standard output, then standard error.
    pub output: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let finished = command.output().unwrap();
        let stdout = String::from_utf8_lossy(&finished.stdout).into_owned();
        let output = stdout.clone() + &String::from_utf8_lossy(&finished.stderr);
        Self { exit: finished.status.code(), stdout, output }
    }

    /// Asserts the exit code, and that the output has each of `texts`.
    #[track_caller]
    pub fn expect(self, exit: i32, texts: &[&str]) -> Self {
        assert_eq!(self.exit, Some(exit), "{}", self.output);
        for text in texts {
            assert!(self.output.contains(text), "`{text}` is not in:\n{}", self.output);
        }
        self
    }

    pub fn distinct(&self) -> Option<u64> {
        let (before, _) = self.stdout.rsplit_once(" distinct states found")?;
        before.rsplit(' ').next()?.parse().ok()
    }

    pub fn depth(&self) -> Option<u64> {
        let (_, after) = self.stdout.rsplit_once("state graph search is ")?;
        after.split('.').next()?.parse().ok()
    }

    /// The number of states in the counterexample.
    pub fn trace_length(&self) -> u64 {
        let numbers = self.stdout.lines().filter_map(|line| line.strip_prefix("State ")?.split_once(':'));
        numbers.filter(|(number, _)| number.parse::<u64>().is_ok()).count() as u64
    }
}

/// Tries every case, on all cores, and then fails with every problem found.
pub fn check_all<T: Send>(cases: Vec<T>, check: impl Fn(T) -> Result<(), String> + Sync) {
    assert!(!cases.is_empty(), "there is no case to check");
    let total = cases.len();
    let (cases, problems) = (Mutex::new(cases.into_iter()), Mutex::new(Vec::new()));
    let next = || cases.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(case) = next() {
                    let problem = check(case).err();
                    problems.lock().unwrap().extend(problem);
                }
            });
        }
    });
    let problems = problems.into_inner().unwrap();
    let (whole, brief) = problems.split_at(problems.len().min(5));
    let brief: Vec<_> = brief.iter().filter_map(|problem| problem.lines().next()).collect();
    let (whole, brief) = (whole.join("\n\n"), brief.join("\n"));
    assert!(problems.is_empty(), "{whole}\n\n{brief}\n{} of {total} cases failed", problems.len());
}
