//! Characters that word processors and web pages put in place of plain ones.

use tlac_source::{Diagnostic, Span};

pub(super) fn is_curly_quote(c: char) -> bool {
    matches!(c, '“' | '”' | '„' | '\u{93}' | '\u{94}')
}

/// Whether the text around `c` reads the same once `c` is taken for a space.
pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || is_invisible(c)
}

fn is_invisible(c: char) -> bool {
    matches!(c, '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2060}' | '\u{FEFF}')
}

/// The error for a character that is not part of TLA+. The codes 0x91 to 0x97 are Windows-1252 read as Latin-1.
pub(super) fn refuse(c: char, span: Span) -> Diagnostic {
    let (what, help) = match c {
        '\u{A0}' | '\u{2007}' | '\u{202F}' => ("a no-break space", "replace it with an ordinary space"),
        _ if is_invisible(c) => ("an invisible character", "delete it"),
        _ if c.is_whitespace() => ("an unusual kind of space", "replace it with an ordinary space"),
        _ if is_curly_quote(c) => ("a curly quote", "write strings between straight quotes: \"text\""),
        '‘' | '’' | '′' | '´' | '`' | '\u{91}' | '\u{92}' => {
            ("a curly quote or accent", "a prime is a straight quote: x'")
        }
        '‐' | '‑' | '–' | '—' | '−' | '\u{96}' | '\u{97}' => {
            ("a typographic dash", "replace it with a plain `-`")
        }
        ';' => ("a semicolon", "TLA+ needs nothing between statements; a comment starts with `\\*`"),
        _ if c.is_alphabetic() => ("an accented or non-Latin letter", "names consist of A-Z, a-z, 0-9 and `_`"),
        _ => ("this character", "remove it, or move it into a comment or string"),
    };
    Diagnostic::error(format!("{what} (U+{:04X}) is not allowed outside comments and strings", u32::from(c)))
        .primary(span, "")
        .help(help)
}
