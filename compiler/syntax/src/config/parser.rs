//! Reads a configuration.

use tlac_source::{Diagnostic, FileId, Sources, Span};

use super::{Binding, Config, Entry, Value};
use crate::Name;
use crate::lexer::{self, Kind, MAX_ERRORS, Mode};
use crate::parser::{Parse, Parser, Reported};

/// Parses a `.cfg` file.
pub fn parse(sources: &Sources, file: FileId) -> Result<Config, Vec<Diagnostic>> {
    let text = sources.text(file);
    parse_region(text, Span::new(file, 0..text.len()))
}

/// Parses the configuration between `---- CONFIG name ----` and the next line of `====` in a module's file.
pub fn parse_embedded(sources: &Sources, file: FileId, name: &str) -> Result<Config, Vec<Diagnostic>> {
    let text = sources.text(file);
    let Some((header, _)) = lexer::headers(text, 0, "CONFIG").find(|(_, found)| *found == name) else {
        let error = Diagnostic::error(format!("{} holds no configuration", sources.name(file)));
        return Err(vec![
            error.help(format!("put one after the module, between `---- CONFIG {name} ----` and `====`")),
        ]);
    };
    let find = |from: usize, pattern| text[from..].find(pattern).map_or(text.len(), |offset| from + offset);
    let start = find(header, "\n");
    parse_region(text, Span::new(file, start..find(start, "\n====")))
}

fn parse_region(text: &str, region: Span) -> Result<Config, Vec<Diagnostic>> {
    let mut config = Config::default();
    let parsed = Parser::new(text, lexer::tokenize(text, region, Mode::Whole))
        .run(|parser| ConfigParser { parser, config: &mut config }.sections());
    parsed.tree.map(|()| config).ok_or(parsed.diagnostics)
}

/// What follows a keyword, and where it goes.
#[derive(Clone, Copy)]
enum Section {
    One(fn(&mut Config) -> &mut Option<Name>),
    Many(fn(&mut Config) -> &mut Vec<Name>),
    Constants,
    CheckDeadlock,
}

const SECTIONS: &[(&[&str], Section)] = &[
    (&["SPECIFICATION"], Section::One(|config| &mut config.specification)),
    (&["INIT"], Section::One(|config| &mut config.init)),
    (&["NEXT"], Section::One(|config| &mut config.next)),
    (&["VIEW"], Section::One(|config| &mut config.view)),
    (&["SYMMETRY"], Section::One(|config| &mut config.symmetry)),
    (&["ALIAS"], Section::One(|config| &mut config.alias)),
    (&["_PERIODIC"], Section::One(|config| &mut config.periodic)),
    (&["_RL_REWARD"], Section::One(|config| &mut config.reward)),
    (&["INVARIANT", "INVARIANTS"], Section::Many(|config| &mut config.invariants)),
    (&["PROPERTY", "PROPERTIES"], Section::Many(|config| &mut config.properties)),
    (&["CONSTRAINT", "CONSTRAINTS"], Section::Many(|config| &mut config.constraints)),
    (&["ACTION_CONSTRAINT", "ACTION_CONSTRAINTS"], Section::Many(|config| &mut config.action_constraints)),
    (&["POSTCONDITION", "POSTCONDITIONS"], Section::Many(|config| &mut config.postconditions)),
    (&["_POSSIBLE"], Section::Many(|config| &mut config.possible)),
    (&["CONSTANT", "CONSTANTS"], Section::Constants),
    (&["CHECK_DEADLOCK"], Section::CheckDeadlock),
];

/// The keywords of a configuration. A misspelt one after a list of names reads as one more name, so whoever finds a
/// name undefined should look for a suggestion among these too.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    SECTIONS.iter().flat_map(|(keywords, _)| keywords.iter().copied())
}

struct ConfigParser<'p, 'a> {
    parser: &'p mut Parser<'a>,
    config: &'p mut Config,
}

impl<'a> ConfigParser<'_, 'a> {
    fn sections(mut self) -> Parse<()> {
        let mut failures = 0;
        while self.parser.peek() != Kind::End && failures < MAX_ERRORS {
            if self.section().is_err() {
                failures += 1;
                while !self.at_section_end() {
                    self.parser.bump();
                }
            }
        }
        if failures == 0 { Ok(()) } else { Err(Reported) }
    }

    fn word(&self) -> &'a str {
        self.parser.text_of(self.parser.token(0))
    }

    fn keyword(&self) -> Option<Section> {
        SECTIONS.iter().find(|(keywords, _)| keywords.contains(&self.word())).map(|(_, section)| *section)
    }

    fn at_section_end(&self) -> bool {
        self.parser.peek() == Kind::End || self.keyword().is_some()
    }

    fn section(&mut self) -> Parse<()> {
        let Some(section) = self.keyword() else {
            let error = self.parser.expectation("a keyword such as SPECIFICATION, CONSTANT or INVARIANT");
            return self.parser.fail_here(error.suggest(self.word(), keywords()));
        };
        let keyword = self.parser.bump_name();
        let repeated = || Diagnostic::error(format!("{} is given twice", keyword.text)).primary(keyword.span, "");
        match section {
            Section::One(field) => {
                let name = self.name()?;
                if let Some(first) = field(self.config).replace(name) {
                    return self.parser.fail(repeated().secondary(first.span, "the first one"));
                }
            }
            Section::Many(field) => {
                while !self.at_section_end() {
                    let name = self.name()?;
                    field(self.config).push(name);
                }
            }
            Section::Constants => {
                while !self.at_section_end() {
                    let entry = self.entry()?;
                    self.config.constants.push(entry);
                }
            }
            Section::CheckDeadlock => {
                let Some(check) = self.boolean() else { return self.parser.expected("TRUE or FALSE") };
                if self.config.check_deadlock.replace(check).is_some() {
                    return self.parser.fail(repeated());
                }
            }
        }
        Ok(())
    }

    /// `Op`, an operator symbol, or `I!Op`.
    fn name(&mut self) -> Parse<Name> {
        let mut name = self.simple_name()?;
        while self.parser.eat("!") {
            let next = self.simple_name()?;
            name.text.extend(["!", &next.text]);
            name.span = name.span.to(next.span);
        }
        Ok(name)
    }

    fn simple_name(&mut self) -> Parse<Name> {
        let error = match self.parser.peek() {
            _ if self.parser.at("=") || self.parser.at("<-") => {
                self.parser.expectation("a name").help("constants get their values under the keyword CONSTANT")
            }
            Kind::Identifier | Kind::Operator(_) if !self.at_section_end() => return Ok(self.parser.bump_name()),
            Kind::Fixed(",") => self.parser.expectation("a name").help("separate names with spaces, not commas"),
            _ => self.parser.expectation("a name"),
        };
        self.parser.fail_here(error)
    }

    fn entry(&mut self) -> Parse<Entry> {
        let name = self.name()?;
        let arguments = if self.parser.at("(") { self.values(")")? } else { Vec::new() };
        let replaced = arguments.is_empty() && self.parser.eat("<-");
        if !replaced && !self.parser.eat("=") {
            let error = match tlac_source::nearest(&name.text, keywords()) {
                Some(_) => Diagnostic::error(format!("`{}` is not a keyword", name.text)).primary(name.span, ""),
                None => Diagnostic::error(format!("expected `=` or `<-` after `{}`", name.text)).primary(name.span, ""),
            };
            return self.parser.fail_here(error.suggest(&name.text, keywords()));
        }
        let module = if self.parser.at("[") && self.parser.is_at(2, "]") {
            self.parser.bump();
            let module = self.parser.identifier()?;
            self.parser.bump();
            Some(module)
        } else {
            None
        };
        let binding = if replaced { Binding::Replacement(self.name()?) } else { Binding::Value(self.value()?) };
        if self.parser.at("..") {
            return self.not_a_value("the next entry");
        }
        Ok(Entry { span: self.parser.since(name.span), name, arguments, module, binding })
    }

    /// The values between the bracket that comes next and `closer`.
    fn values(&mut self, closer: &str) -> Parse<Vec<Value>> {
        let opener = self.parser.bump();
        let mut values = Vec::new();
        while if values.is_empty() { !self.parser.at(closer) } else { self.parser.eat(",") } {
            values.push(self.parser.nested(|parser| ConfigParser { parser, config: self.config }.value())?);
        }
        self.parser.close(opener, closer)?;
        Ok(values)
    }

    fn boolean(&mut self) -> Option<bool> {
        let value = ["FALSE", "TRUE"].iter().position(|word| *word == self.word())? == 1;
        self.parser.bump();
        Some(value)
    }

    fn value(&mut self) -> Parse<Value> {
        if let Some(value) = self.boolean() {
            return Ok(Value::Bool(value));
        }
        let word = self.word();
        let (text, value): (_, fn(String) -> Value) = match self.parser.peek() {
            Kind::Fixed("{") => return self.values("}").map(Value::Set),
            Kind::Number => return self.number().map(Value::Int),
            _ if self.parser.eat("-") => return self.number().map(|number| Value::Int(-number)),
            Kind::String => (&word[1..word.len() - 1], Value::String),
            _ if self.parser.at_word(0) && !self.at_section_end() => (word, Value::Model),
            _ => return self.not_a_value("a value"),
        };
        self.parser.bump();
        self.config.texts.push(text.to_owned());
        Ok(value(text.to_owned()))
    }

    fn number(&mut self) -> Parse<i64> {
        let number = lexer::integer(self.word()).filter(|_| self.parser.peek() == Kind::Number);
        let Some(number) = number else { return self.parser.expected("a whole number below 2^63") };
        self.parser.bump();
        Ok(number)
    }

    fn not_a_value<T>(&mut self, expected: &str) -> Parse<T> {
        let error = self
            .parser
            .expectation(expected)
            .note("a configuration can spell numbers, strings, Booleans, model values and sets of these")
            .help("for anything else, define it in the module and write `C <- Definition`, or pass `--const 'C=...'`");
        self.parser.fail_here(error)
    }
}
