//! Printing values as TLC does.

use std::fmt::{self, Write};

use crate::{Form, Function, Value};

const WIDTH: usize = 80;
const BRIEF_LENGTH: usize = 600;

/// Power sets, function sets and products with fewer members than these print as their elements.
const SHOWN_SUBSETS: u64 = 128;
const SHOWN_MEMBERS: u64 = 2000;

impl Value {
    /// The value as text, broken into lines where it is wider than 80 columns.
    pub fn pretty(&self) -> String {
        let mut out = String::new();
        write_wrapped(self, 0, 0, &mut out);
        out
    }

    /// The value on one line, cut short if it is long.
    pub fn brief(&self) -> String {
        on_one_line(self, BRIEF_LENGTH).unwrap_or_else(|start| start + " ...")
    }
}

/// On one line.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match shown(self) {
            Value::Model(name) => out.write_str(name.as_str()),
            Value::String(text) => write_quoted(text.as_str(), out),
            Value::Bool(truth) => out.write_str(if *truth { "TRUE" } else { "FALSE" }),
            Value::Int(number) => write!(out, "{number}"),
            Value::Set(set) => Layout::SET.write(None, set, out),
            Value::Function(function) => {
                Layout::of(function).write(function.keys().map(|keys| &keys[..]), function.values(), out)
            }
            Value::Symbolic(symbolic) => write_form(symbolic.form(), out),
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// The table of a small symbolic value, or the value itself.
fn shown(value: &Value) -> &Value {
    let Value::Symbolic(symbolic) = value else { return value };
    let (set, limit) = match symbolic.form() {
        Form::Interval(..) => return value,
        Form::PowerSet(_) => (value, SHOWN_SUBSETS),
        Form::Function(domain, _) => (domain, SHOWN_MEMBERS),
        _ => (value, SHOWN_MEMBERS),
    };
    if set.size_bound().is_some_and(|size| size < limit) { symbolic.table().unwrap_or(value) } else { value }
}

#[derive(Clone, Copy)]
struct Layout {
    open: &'static str,
    close: &'static str,
    separator: &'static str,
    arrow: &'static str,
    has_bare_keys: bool,
}

impl Layout {
    const SET: Self = Self { open: "{", close: "}", separator: ",", arrow: "", has_bare_keys: false };
    const TUPLE: Self = Self { open: "<<", close: ">>", ..Self::SET };
    const RECORD: Self = Self { open: "[", close: "]", separator: ",", arrow: "|->", has_bare_keys: true };
    const RECORD_SET: Self = Self { arrow: ":", ..Self::RECORD };
    const TABLE: Self = Self { open: "(", close: ")", separator: " @@", arrow: ":>", has_bare_keys: false };

    fn of(function: &Function) -> Self {
        let is_name = |key: &Value| {
            let is_word = |text: &str| text.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
            matches!(key, Value::String(text) if is_word(text.as_str()) && text.as_str().contains(char::is_alphabetic))
        };
        match function.keys() {
            None => Self::TUPLE,
            Some(keys) if keys.iter().all(is_name) => Self::RECORD,
            Some(_) => Self::TABLE,
        }
    }

    fn label(self, key: &Value) -> String {
        match key {
            Value::String(name) if self.has_bare_keys => format!("{} {}", name.as_str(), self.arrow),
            _ => format!("{key} {}", self.arrow),
        }
    }

    fn write(self, keys: Option<&[Value]>, values: &[Value], out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.open)?;
        for (position, value) in values.iter().enumerate() {
            if position > 0 {
                write!(out, "{} ", self.separator)?;
            }
            if let Some(keys) = keys {
                write!(out, "{} ", self.label(&keys[position]))?;
            }
            write!(out, "{value}")?;
        }
        out.write_str(self.close)
    }
}

fn write_quoted(text: &str, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    out.write_char('"')?;
    for letter in text.chars() {
        match letter {
            '"' | '\\' => write!(out, "\\{letter}"),
            '\t' => out.write_str("\\t"),
            '\n' => out.write_str("\\n"),
            '\r' => out.write_str("\\r"),
            '\x0c' => out.write_str("\\f"),
            _ => out.write_char(letter),
        }?;
    }
    out.write_char('"')
}

fn write_form(form: &Form, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut infix = |operator: &str, operands: &[Value]| {
        let operands: Vec<String> = operands.iter().map(Value::to_string).collect();
        write!(out, "({})", operands.join(operator))
    };
    match form {
        Form::Union(parts) => infix(" \\cup ", parts),
        Form::Intersection(left, right) => infix(" \\cap ", &[left.clone(), right.clone()]),
        Form::Difference(left, right) => infix(" \\ ", &[left.clone(), right.clone()]),
        Form::Product(factors) => match factors.keys() {
            None => infix(" \\X ", factors.values()),
            Some(keys) => Layout::RECORD_SET.write(Some(keys), factors.values(), out),
        },
        Form::Interval(low, high) => write!(out, "{low}..{high}"),
        Form::Naturals => out.write_str("Nat"),
        Form::Integers => out.write_str("Int"),
        Form::Strings => out.write_str("STRING"),
        Form::Anything => out.write_str("ANY"),
        Form::PowerSet(base) => write!(out, "SUBSET ({base})"),
        Form::Sequences(base) => write!(out, "Seq({base})"),
        Form::Functions(domain, range) => write!(out, "[{domain} -> {range}]"),
        Form::Filter(base, _) => write!(out, "{{x \\in {base} : ...}}"),
        Form::Function(domain, _) => write!(out, "[x \\in {domain} |-> ...]"),
    }
}

/// The whole text if it has at most `limit` bytes, and otherwise its start.
fn on_one_line(value: &Value, limit: usize) -> Result<String, String> {
    struct Bounded(String, usize);

    impl Write for Bounded {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            if self.0.len() + text.len() > self.1 {
                return Err(fmt::Error);
            }
            self.0.write_str(text)
        }
    }

    let mut out = Bounded(String::new(), limit);
    if write!(out, "{value}").is_ok() { Ok(out.0) } else { Err(out.0) }
}

/// Writes a value that starts in column `indent` and is followed by `trailing` more characters.
fn write_wrapped(value: &Value, indent: usize, trailing: usize, out: &mut String) {
    if let Ok(line) = on_one_line(value, WIDTH.saturating_sub(indent + trailing)) {
        return out.push_str(&line);
    }
    let (layout, keys, values) = match shown(value) {
        Value::Set(set) if !set.is_empty() => (Layout::SET, None, &set[..]),
        Value::Function(function) if !function.is_empty() => (Layout::of(function), function.keys(), function.values()),
        _ => return out.push_str(&value.to_string()),
    };
    let new_line = |out: &mut String, indent: usize| *out += &format!("\n{:indent$}", "");
    let indent = indent + layout.open.len() + 1;
    *out += &format!("{} ", layout.open);
    for (position, value) in values.iter().enumerate() {
        let is_last = position + 1 == values.len();
        let trailing = if is_last { trailing + layout.close.len() + 1 } else { layout.separator.len() };
        match keys.map(|keys| layout.label(&keys[position])) {
            None => write_wrapped(value, indent, trailing, out),
            Some(label) => match on_one_line(value, WIDTH.saturating_sub(indent + label.len() + 1 + trailing)) {
                Ok(line) => *out += &format!("{label} {line}"),
                Err(_) => {
                    *out += &label;
                    new_line(out, indent + 4);
                    write_wrapped(value, indent + 4, trailing, out);
                }
            },
        }
        if !is_last {
            *out += layout.separator;
            new_line(out, indent);
        }
    }
    *out += &format!(" {}", layout.close);
}
