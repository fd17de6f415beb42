//! The last line as a pattern for the next. Most lines have the keys of the one before and most of its values, and
//! comparing text is several times faster than parsing it.

use std::ops::Range;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::brackets::nested_length;
use super::json::range_in;

/// An object, and where its values lie. It is well-formed if the values of its variables are.
pub(super) struct Pattern {
    /// The fields below this count are variables.
    variables: usize,
    text: String,
    /// In order, each with the field that its key means, if any.
    values: Vec<(Option<usize>, Range<usize>)>,
}

impl Pattern {
    pub fn new(variables: usize) -> Self {
        Self { variables, text: String::new(), values: Vec::new() }
    }

    /// Each field of the line last matched or learnt, and where its value lies.
    #[inline]
    pub fn fields(&self) -> impl Iterator<Item = (usize, Range<usize>)> {
        self.values.iter().filter_map(|(field, range)| Some(((*field)?, range.clone())))
    }

    /// Becomes a line that differs from it only in values, and says so. After any other it must be learnt anew.
    #[inline]
    pub fn follow(&mut self, line: &str) -> bool {
        let follows = !self.text.is_empty() && self.move_values(line).is_some();
        self.text.clear();
        if follows {
            self.text.push_str(line)
        } else {
            self.values.clear()
        }
        follows
    }

    /// Notes the next value of a line that is being parsed.
    pub fn learn_value(&mut self, field: Option<usize>, range: Range<usize>) {
        self.values.push((field, range));
    }

    /// Notes that line, which has proved well-formed.
    pub fn learn(&mut self, line: &str) {
        self.text.push_str(line);
    }

    #[inline]
    fn move_values(&mut self, line: &str) -> Option<()> {
        let (old, new) = (self.text.as_bytes(), line.as_bytes());
        let (mut old_end, mut new_end) = (0, 0);
        for (field, range) in &mut self.values {
            let start = new_end + range.start - old_end;
            // With the byte after the value, so that 12 is not taken for 1.
            let moved = if new[new_end..].starts_with(&old[old_end..=range.end]) {
                start..start + range.len()
            } else if new[new_end..].starts_with(&old[old_end..range.start]) {
                let is_variable = field.is_some_and(|field| field < self.variables);
                if let Some(length) = is_variable.then(|| nested_length(&line[start..])).flatten() {
                    start..start + length
                } else {
                    let value =
                        <&RawValue>::deserialize(&mut serde_json::Deserializer::from_str(&line[start..])).ok()?;
                    range_in(line, value.get())
                }
            } else {
                return None;
            };
            (old_end, new_end) = (range.end, moved.end);
            *range = moved;
        }
        (old[old_end..] == new[new_end..]).then_some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values_after(line: &str) -> Option<Vec<&str>> {
        let mut pattern = Pattern::new(1);
        pattern.learn_value(Some(0), 5..6);
        pattern.learn_value(Some(1), 11..14);
        pattern.learn(r#"{"a":1,"b":[2]}"#);
        pattern.follow(line).then(|| pattern.fields().map(|(_, range)| &line[range]).collect())
    }

    #[test]
    fn only_values_may_differ() {
        assert_eq!(values_after(r#"{"a":1,"b":[2]}"#), Some(vec!["1", "[2]"]));
        assert_eq!(values_after(r#"{"a":12,"b": "é,}"}"#), Some(vec!["12", "\"é,}\""]));
        for other in
            [r#"{"a":1,"c":[2]}"#, r#"{"a":1}"#, r#"{"a":1,"b":[2]},"#, r#"{"a":1,"b":[2}"#, r#"{"a":1x,"b":[2]}"#]
        {
            assert_eq!(values_after(other), None, "{other}");
        }
    }
}
