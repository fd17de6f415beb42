//! Operators that read and write files.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use super::run::outcome;
use super::text::fill;
use crate::{Error, Function, Result, Symbols, Value};

/// Opens a file of `IOSerialize`; the number is the version of the format.
const VALUE_FILE_HEADER: &[u8] = b"tlac value 1\n";

fn failed(verb: &str, file: &Value, cause: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot {verb} {file}: {cause}"))
}

fn read(file: &Value) -> Result<String> {
    let text = fs::read_to_string(file.as_str()?).map_err(|error| failed("read", file, error))?;
    Ok(text.strip_prefix('\u{feff}').map(str::to_owned).unwrap_or(text))
}

/// Replaces a regular file in one step, so that an interrupted run leaves the old one whole.
pub(super) fn replace(file: &Value, content: &[u8]) -> Result<()> {
    static WRITES: AtomicU64 = AtomicU64::new(0);
    let path = Path::new(file.as_str()?);
    let write = || {
        if fs::symlink_metadata(path).is_ok_and(|existing| !existing.is_file()) {
            return fs::write(path, content);
        }
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let draft = format!("{}.{}-{}.tmp", path.display(), std::process::id(), WRITES.fetch_add(1, Ordering::Relaxed));
        fs::write(&draft, content)
            .and_then(|()| fs::rename(&draft, path))
            .inspect_err(|_| drop(fs::remove_file(&draft)))
    };
    write().map_err(|error| failed("write", file, error))
}

fn append(file: &Value, text: &str) -> Result<()> {
    let opened = OpenOptions::new().create(true).append(true).open(file.as_str()?);
    opened.and_then(|mut opened| opened.write_all(text.as_bytes())).map_err(|error| failed("write", file, error))
}

pub(super) fn read_json(file: &Value, symbols: &Symbols) -> Result<Value> {
    let json = serde_json::from_str(&read(file)?).map_err(|error| failed("read", file, error))?;
    Value::from_json(&json, symbols).map_err(|error| failed("read", file, error))
}

pub(super) fn read_json_lines(file: &Value, symbols: &Symbols) -> Result<Value> {
    let text = read(file)?;
    let values = serde_json::Deserializer::from_str(&text).into_iter().map(|json| {
        let json = json.map_err(|error| failed("read", file, error))?;
        Value::from_json(&json, symbols).map_err(|error| failed("read", file, error))
    });
    values.collect::<Result<_>>().map(Value::tuple)
}

pub(super) fn json_lines(values: &Value) -> Result<String> {
    values.as_sequence()?.iter().map(|value| Ok(value.to_json_text()? + "\n")).collect()
}

pub(super) fn write_csv(template: &Value, items: &Value, file: &Value) -> Result<()> {
    let items: Vec<String> = items.as_sequence()?.iter().map(Value::to_string).collect();
    append(file, &(fill(template.as_str()?, &items)? + "\n"))
}

pub(super) fn write_csv_record(record: &Value, delimiter: &str, with_headers: bool, file: &Value) -> Result<()> {
    let (names, values): (Vec<_>, Vec<_>) =
        record.as_function()?.pairs().map(|(name, value)| (name.unquoted(), value.to_string())).unzip();
    let headers = if with_headers { names.join(delimiter) + "\n" } else { String::new() };
    append(file, &format!("{headers}{}\n", values.join(delimiter)))
}

/// A file that does not exist has no lines.
fn read_if_present(file: &Value) -> Result<String> {
    if Path::new(file.as_str()?).exists() { read(file) } else { Ok(String::new()) }
}

pub(super) fn read_csv(columns: &Value, delimiter: &str, file: &Value, symbols: &Symbols) -> Result<Value> {
    let columns = columns.as_sequence()?;
    let mut rows = Vec::new();
    for (number, line) in (1..).zip(read_if_present(file)?.lines()) {
        let cells = line.split(delimiter).map(|cell| symbols.string(cell));
        let pairs: Vec<_> = columns.iter().cloned().zip(cells).collect();
        if pairs.len() < columns.len() {
            return Err(failed("read", file, format!("line {number} has fewer than {} columns", columns.len())));
        }
        rows.push(Function::from_pairs(pairs).into());
    }
    Ok(Value::tuple(rows))
}

pub(super) fn count_lines(file: &Value) -> Result<Value> {
    Ok(Value::Int(read_if_present(file)?.lines().count() as i32))
}

pub(super) fn write_value(value: &Value, file: &Value) -> Result<()> {
    let mut bytes = VALUE_FILE_HEADER.to_vec();
    value.encode_portably(&mut bytes)?;
    replace(file, &bytes)
}

pub(super) fn read_value(file: &Value, symbols: &Symbols) -> Result<Value> {
    let bytes = fs::read(file.as_str()?).map_err(|error| failed("read", file, error))?;
    let value = bytes.strip_prefix(VALUE_FILE_HEADER).and_then(|bytes| Value::decode_portable(bytes, symbols));
    value.ok_or_else(|| failed("read", file, "it is damaged, or was not written by tlac's IOSerialize"))
}

/// The `format` of the options of `Serialize` and `Deserialize`.
fn format_of(options: &Value) -> Result<&str> {
    if let Some(charset) = options.field("charset")
        && !["UTF-8", "UTF8", "US-ASCII"].contains(&charset.as_str()?.to_uppercase().as_str())
    {
        return Err(Error::expected("the charset \"UTF-8\"", charset));
    }
    let format = options.field("format").map(Value::as_str).transpose()?;
    let format = format.filter(|format| ["TXT", "NDJSON"].contains(format));
    format.ok_or_else(|| Error::expected("options whose format is \"TXT\" or \"NDJSON\"", options))
}

pub(super) fn write_text(value: &Value, file: &Value, options: &Value, symbols: &Symbols) -> Result<Value> {
    let is_plain = format_of(options)? == "TXT";
    let text = if is_plain { value.as_str()?.to_owned() } else { json_lines(value)? };
    let flags = options.field("openOptions").map_or(Ok(&[][..]), Value::as_sequence)?;
    let written = if flags.is_empty() {
        replace(file, text.as_bytes())
    } else {
        let opened = open_options(flags)?.open(file.as_str()?);
        let write = |mut opened: fs::File| -> io::Result<()> { opened.write_all(text.as_bytes()) };
        opened.and_then(write).map_err(|error| failed("write", file, error))
    };
    match written {
        _ if !is_plain => written.map(|()| true.into()),
        Ok(()) => Ok(outcome(0, "Finish writing to the file with success!", "", symbols)),
        Err(error) => Ok(outcome(-1, "", error.message(), symbols)),
    }
}

fn open_options(flags: &[Value]) -> Result<OpenOptions> {
    let mut options = OpenOptions::new();
    options.write(true);
    for flag in flags {
        match flag.as_str()? {
            "WRITE" | "SYNC" | "DSYNC" | "SPARSE" => &mut options,
            "APPEND" => options.append(true),
            "CREATE" => options.create(true),
            "CREATE_NEW" => options.create_new(true),
            "TRUNCATE_EXISTING" => options.truncate(true),
            _ => return Err(Error::expected("WRITE, APPEND, CREATE, CREATE_NEW or TRUNCATE_EXISTING", flag)),
        };
    }
    Ok(options)
}

pub(super) fn read_text(file: &Value, options: &Value, symbols: &Symbols) -> Result<Value> {
    if format_of(options)? == "NDJSON" {
        return read_json_lines(file, symbols);
    }
    file.as_str()?;
    Ok(match read(file) {
        Ok(text) => outcome(0, &text, "", symbols),
        Err(error) => outcome(-1, "", error.message(), symbols),
    })
}
