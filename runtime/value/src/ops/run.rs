//! Operators that read or change the run: registers, the clock, the environment and other programs.

use std::process::{Command, Stdio};
use std::time::{SystemTime, UNIX_EPOCH};

use crate::{Error, Function, Host, Result, Symbols, Value};

/// The name of a key that is no register.
fn special(key: &Value) -> Result<Option<&str>> {
    match key {
        Value::Int(0..) => Ok(None),
        Value::String(text) => Ok(Some(text.as_str()).filter(|name| !name.starts_with("s:"))),
        _ => Err(Error::expected("a natural number or a string as the key of TLCGet or TLCSet", key)),
    }
}

pub(super) fn get(key: &Value, symbols: &Symbols, host: &mut dyn Host) -> Result<Option<Value>> {
    let Some(name) = special(key)? else { return Ok(host.registers().get(key).cloned()) };
    Ok(host.query(name, symbols).or_else(|| match name {
        // What a host with one worker need not answer itself.
        "all" | "all:named" => {
            let wanted = host.registers().iter().filter(|(key, _)| matches!(key, Value::Int(_)) == (name == "all"));
            let pairs = wanted.map(|(key, value)| (key.clone(), Value::tuple(vec![value.clone()])));
            Some(Function::from_pairs(pairs.collect()).into())
        }
        // `\cdot` needs no switch here, so a spec that asks for TLC's finds it on.
        "-Dtlc2.tool.impl.Tool.cdot" => Some(symbols.string("true")),
        _ => name.starts_with("-D").then(|| key.clone()),
    }))
}

pub(super) fn unset(key: &Value) -> Error {
    match special(key) {
        Ok(None) => Error::new(format!("TLCGet({key}) reads a register that no TLCSet has set")),
        _ => Error::new(format!("TLCGet({key}) has no value here")),
    }
}

pub(super) fn put(key: &Value, value: &Value, host: &mut dyn Host) -> Result<()> {
    match special(key)? {
        None => drop(host.registers().insert(key.clone(), value.clone())),
        Some(name) if host.command(name, value) => {}
        Some(_) => return Err(Error::new(format!("TLCSet({key}, ...) has no meaning here"))),
    }
    Ok(())
}

pub(super) fn trace_to(state: &Value, symbols: &Symbols, host: &mut dyn Host) -> Result<Value> {
    let trace = host.trace(symbols)?;
    let known = trace.as_sequence()?;
    let is_ahead = host.query("level", symbols) > Some(Value::Int(known.len() as i32));
    if is_ahead { super::sequences::joined(known, std::slice::from_ref(state)) } else { Ok(trace) }
}

pub(super) fn time() -> Value {
    let seconds = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs();
    Value::Int(seconds as i32 & i32::MAX)
}

pub(super) fn environment(symbols: &Symbols) -> Value {
    let string = |text: std::ffi::OsString| symbols.string(&text.to_string_lossy());
    Function::from_pairs(std::env::vars_os().map(|(name, value)| (string(name), string(value))).collect()).into()
}

pub(super) fn execute(environment: &Value, command: &Value, symbols: &Symbols, host: &dyn Host) -> Result<Value> {
    let words = command.as_sequence()?.iter().map(Value::as_str).collect::<Result<Vec<_>>>()?;
    let (program, arguments) = words.split_first().ok_or_else(|| Error::expected("a command", command))?;
    if !host.may_execute() {
        return Err(Error::limit(format!("the spec wants to run {}; pass --allow-exec to let it", command.brief())));
    }
    let variables = environment.as_function()?.pairs().map(|(name, value)| (name.unquoted(), value.unquoted()));
    let output = Command::new(program).args(arguments).envs(variables).stdin(Stdio::null()).output();
    let output = output.map_err(|error| Error::new(format!("cannot run {program:?}: {error}")))?;
    let (stdout, stderr) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    Ok(outcome(output.status.code().unwrap_or(-1), &stdout, &stderr, symbols))
}

/// The record that `IOExec`, `Serialize` and `Deserialize` return.
pub(super) fn outcome(exit: i32, stdout: &str, stderr: &str, symbols: &Symbols) -> Value {
    symbols.record([("exitValue", exit.into()), ("stdout", symbols.string(stdout)), ("stderr", symbols.string(stderr))])
}
