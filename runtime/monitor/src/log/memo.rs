//! Remembers what recent texts were read as. A step changes few variables, so most of a line has been seen before.

use xxhash_rust::xxh3::xxh3_64_with_seed;

/// How many short texts are kept.
const SLOTS: usize = 4096;
/// Of longer texts only the last is kept for each subject, which bounds the memory.
const SHORT: usize = 512;

struct Entry<T> {
    subject: usize,
    text: String,
    reading: T,
}

/// A cache of a fixed size, in which a new text takes the place of an old one.
pub(super) struct Memo<T>(Vec<Option<Entry<T>>>);

impl<T> Memo<T> {
    /// For subjects below this count.
    pub fn new(subjects: usize) -> Self {
        Self(std::iter::repeat_with(|| None).take(SLOTS + subjects).collect())
    }

    /// What a text about a subject is read as. `read` is called only if that is not remembered.
    #[inline]
    pub fn get<E>(&mut self, subject: usize, text: &str, read: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
        let slot = match text.len() {
            ..=SHORT => xxh3_64_with_seed(text.as_bytes(), subject as u64) as usize % SLOTS,
            _ => SLOTS + subject,
        };
        match &mut self.0[slot] {
            Some(entry) => {
                if entry.subject != subject || entry.text != text {
                    (entry.reading, entry.subject) = (read()?, subject);
                    entry.text.clear();
                    entry.text.push_str(text);
                }
                Ok(&entry.reading)
            }
            empty => Ok(&empty.insert(Entry { subject, text: text.to_owned(), reading: read()? }).reading),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reading_is_never_that_of_another_text_or_subject() {
        let mut memo = Memo::new(2);
        for number in 0..3 * SLOTS {
            for (subject, width) in [(0, 0), (1, 0), (0, SHORT + 1), (1, SHORT + 1)] {
                let text = format!("{number:width$}");
                assert_eq!(memo.get(subject, &text, || Ok::<_, ()>((subject, number))), Ok(&(subject, number)));
                assert_eq!(memo.get(subject, &text, || Err(())), Ok(&(subject, number)));
            }
        }
    }
}
