//! JSON that borrows its strings, keeps repeated keys, and knows the tags of ITF.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};

/// A value of a log.
#[derive(Debug)]
pub(super) enum Json<'t> {
    Null,
    Bool(bool),
    /// Exact for every integer that a spec can have.
    Number(f64),
    Text(Cow<'t, str>),
    Array(Vec<Json<'t>>),
    Object(Vec<(Cow<'t, str>, Json<'t>)>),
    /// `{"#set": [..]}`
    Set(Vec<Json<'t>>),
    /// `{"#tup": [..]}`
    Tuple(Vec<Json<'t>>),
    /// `{"#map": [[key, value], ..]}`
    Map(Vec<[Json<'t>; 2]>),
}

impl<'t> Json<'t> {
    pub fn parse(text: &'t str) -> Result<Self, String> {
        serde_json::from_str(text).map_err(|error| cause(&error))
    }

    /// The value of an object's key.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Object(fields) = self else { return None };
        fields.iter().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// What it is, for messages.
    pub fn describe(&self) -> String {
        match self {
            Self::Null => "null".into(),
            Self::Bool(truth) => format!("the Boolean {truth}"),
            Self::Number(number) => format!("the number {number}"),
            Self::Text(text) => format!("the string {:?}", text.chars().take(60).collect::<String>()),
            Self::Array(_) => "an array".into(),
            Self::Object(_) => "an object".into(),
            Self::Set(_) => "a set".into(),
            Self::Tuple(_) => "a tuple".into(),
            Self::Map(_) => "a map".into(),
        }
    }

    fn tagged(tag: Cow<'t, str>, content: Self) -> Result<Self, String> {
        let pair = |entry| if let Self::Array(pair) = entry { <[Self; 2]>::try_from(pair).ok() } else { None };
        let understood = match (&*tag, content) {
            ("#set", Self::Array(elements)) => Some(Self::Set(elements)),
            ("#tup", Self::Array(items)) => Some(Self::Tuple(items)),
            ("#map", Self::Array(entries)) => entries.into_iter().map(pair).collect::<Option<_>>().map(Self::Map),
            ("#bigint", Self::Text(digits)) => digits.parse().ok().map(Self::Number),
            ("#set" | "#tup" | "#map" | "#bigint" | "#unserializable", _) => None,
            (_, content) => return Ok(Self::Object(vec![(tag, content)])),
        };
        understood.ok_or_else(|| format!("this `{tag}` holds no value that can be read"))
    }
}

impl<'t> Deserialize<'t> for Json<'t> {
    #[inline]
    fn deserialize<D: Deserializer<'t>>(input: D) -> Result<Self, D::Error> {
        input.deserialize_any(Builder)
    }
}

struct Builder;

impl<'t> Visitor<'t> for Builder {
    type Value = Json<'t>;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("JSON")
    }

    fn visit_unit<E>(self) -> Result<Json<'t>, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Json<'t>, E> {
        Ok(Json::Bool(truth))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Json<'t>, E> {
        Ok(Json::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Json<'t>, E> {
        Ok(Json::Number(number as f64))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Json<'t>, E> {
        Ok(Json::Number(number))
    }

    fn visit_borrowed_str<E>(self, text: &'t str) -> Result<Json<'t>, E> {
        Ok(Json::Text(text.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Json<'t>, E> {
        Ok(Json::Text(text.to_owned().into()))
    }

    fn visit_seq<A: SeqAccess<'t>>(self, mut input: A) -> Result<Json<'t>, A::Error> {
        let mut items = Vec::new();
        while let Some(item) = input.next_element()? {
            items.push(item);
        }
        Ok(Json::Array(items))
    }

    fn visit_map<A: MapAccess<'t>>(self, mut input: A) -> Result<Json<'t>, A::Error> {
        let mut fields = Vec::new();
        while let Some((Key(key), value)) = input.next_entry()? {
            fields.push((key, value));
        }
        if matches!(&fields[..], [(key, _)] if key.starts_with('#')) {
            let (tag, content) = fields.remove(0);
            return Json::tagged(tag, content).map_err(A::Error::custom);
        }
        Ok(Json::Object(fields))
    }
}

/// The key of an object, copied only if it has escapes.
#[derive(serde::Deserialize)]
#[serde(transparent)]
pub(super) struct Key<'t>(#[serde(borrow)] pub Cow<'t, str>);

/// Where a part of a text lies in it.
pub(super) fn range_in(whole: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr().addr() - whole.as_ptr().addr();
    start..start + part.len()
}

/// What is wrong and in which column; the caller knows the line.
pub(super) fn syntax_error(error: &serde_json::Error) -> String {
    format!("{} at column {}", cause(error), error.column())
}

fn cause(error: &serde_json::Error) -> String {
    let text = error.to_string();
    text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause).to_owned()
}
