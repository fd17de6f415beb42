//! `tlac build`.

use std::path::{Path, PathBuf};
use std::{env, fs};

use tlac_build::Kind;
use tlac_driver::Prepared;

use crate::check::{CheckerFlags, report_assumption};
use crate::compile::{CompileArgs, project};
use crate::console;
use crate::error::{Error, Status};
use crate::input::ModelArgs;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,

    /// Write the checker here [default: the module's name, in the current folder]
    #[arg(short, long, value_name = "BIN")]
    output: Option<PathBuf>,

    /// Also write a cargo project that builds the checker without tlac
    #[arg(long, value_name = "DIR")]
    emit: Option<PathBuf>,

    /// Build a checker that can share its search among several machines
    #[arg(long)]
    cluster: bool,

    /// Let assumptions run programs, through IOExec
    #[arg(long)]
    allow_exec: bool,

    #[command(flatten)]
    compile: CompileArgs,
}

pub fn run(args: Args) -> Status {
    let checker = CheckerFlags::parse(args.allow_exec.then(|| "--allow-exec".into()))?.args;
    let mut model = args.model.prepare()?;
    let output = destination(args.output, &model)?;
    if let Err(violation) = model.check_assumptions(&checker.options()) {
        return Ok(report_assumption(&model, &checker, violation));
    }
    let kind = if args.cluster { Kind::Cluster } else { Kind::Checker };
    if let Some(folder) = &args.emit {
        project(&model, kind)?.emit(folder, args.compile.builder().cpu)?;
        console::remark(format!("Wrote a cargo project in {}", folder.display()));
    }
    tlac_build::install(&args.compile.build(&model, kind)?, &output)?;
    console::remark(format!("Built {}", output.display()));
    Ok(0)
}

/// Where the binary goes. It replaces a program, such as an earlier checker, but never a text.
fn destination(asked: Option<PathBuf>, model: &Prepared) -> Result<PathBuf, Error> {
    let path = asked.unwrap_or_else(|| Path::new(".").join(model.description.name.clone() + env::consts::EXE_SUFFIX));
    let refuse = |what| Err(Error::usage(format!("`{}` is {what}; name another output with `-o`", path.display())));
    match fs::metadata(&path) {
        Ok(existing) if existing.is_dir() => refuse("a folder"),
        Ok(existing) if existing.is_file() && existing.len() > 0 && !is_program(&path) => {
            refuse("a file that is not a checker, and would be lost")
        }
        _ => Ok(path),
    }
}

/// Whether the file starts as an ELF, Mach-O or Windows program does.
fn is_program(path: &Path) -> bool {
    let mut start = [0; 4];
    let read = fs::File::open(path).and_then(|mut file| std::io::Read::read_exact(&mut file, &mut start));
    read.is_ok() && matches!(start, [0x7F, b'E', b'L', b'F'] | [_, 0xFA, 0xED, 0xFE] | [b'M', b'Z', _, 0])
}
