//! Finds where JSON values end, by their brackets and quotation marks alone.
//!
//! This is several times faster than parsing, and says nothing of whether the text is well-formed. Callers parse
//! each piece, or find that they have parsed the same text before.

/// The length of the array or object that a text starts with.
#[inline]
pub(super) fn nested_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    if !matches!(bytes.first(), Some(b'[' | b'{')) {
        return None;
    }
    let (mut depth, mut position) = (0, 0);
    loop {
        match *bytes.get(position)? {
            b'"' => position = closing_quote(bytes, position + 1)?,
            b'[' | b'{' => depth += 1,
            b']' | b'}' if depth == 1 => return Some(position + 1),
            b']' | b'}' => depth -= 1,
            _ => {}
        }
        position += 1;
    }
}

#[inline]
fn closing_quote(bytes: &[u8], mut position: usize) -> Option<usize> {
    loop {
        match *bytes.get(position)? {
            b'"' => return Some(position),
            b'\\' => position += 2,
            _ => position += 1,
        }
    }
}

/// Reads each item of an array of arrays and objects; `None` for any other text.
#[inline]
pub(super) fn nested_items<'t, T>(text: &'t str, mut read: impl FnMut(&'t str) -> Option<T>) -> Option<Vec<T>> {
    let (mut rest, mut items) = (text.strip_prefix('[')?, Vec::with_capacity(8));
    loop {
        rest = rest.trim_start_matches(' ');
        let (item, after) = rest.split_at(nested_length(rest)?);
        items.push(read(item)?);
        match after.strip_prefix(',') {
            Some(more) => rest = more,
            None => return (after == "]").then_some(items),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_in_strings_do_not_count() {
        let items = [r#"{"a":"]}\"é","b":[{}]}"#, r#"["\\"]"#];
        assert_eq!(nested_items(&format!("[{}]", items.join(", ")), Some), Some(items.to_vec()));
        for other in ["[]", "[1]", "[{},]", "[{}{}]", "[{}", "[{}]]", r#"[{"a]"#] {
            assert_eq!(nested_items(other, Some), None, "{other}");
        }
    }
}
