//! Text in, text out. What the translations mean is tested by the specs in `tests/specs/pluscal`.

mod definitions;
mod errors;
mod files;
mod robustness;

use tlac_pluscal::{Options, Translation};

/// A module that holds `algorithm` from line 3, column 1.
fn module(algorithm: &str) -> String {
    format!("---- MODULE M ----\n(*\n{algorithm}\n*)\n====\n")
}

#[track_caller]
fn translate(text: &str, options: &str) -> Translation {
    tlac_pluscal::translate(text, &Options::parse(options.split_whitespace()).unwrap()).unwrap()
}

/// The definition that starts with `head`, as it is laid out.
#[track_caller]
fn definition<'a>(translation: &'a Translation, head: &str) -> &'a str {
    let text = &translation.text;
    let start = text.find(&format!("\n{head} ==")).unwrap_or_else(|| panic!("no `{head}` in\n{text}"));
    text[start + 1..].split("\n\n").next().unwrap()
}
