//! Walking through a set in ascending order.

use std::ops::RangeInclusive;
use std::sync::atomic::Ordering::Relaxed;

use crate::{Error, Form, Function, Result, Set, Symbolic, Value};

/// A symbolic set up to this size is built when it is walked for the second time.
const WORTH_KEEPING: u64 = 1 << 16;

/// The elements of a set, ascending. An item is an error only if the test of a filter fails.
pub struct Elements(Walk);

enum Walk {
    Table(Set, usize),
    Interval(RangeInclusive<i32>),
    Computed(Box<dyn Iterator<Item = Result<Value>>>),
}

impl Iterator for Elements {
    type Item = Result<Value>;

    #[inline]
    fn next(&mut self) -> Option<Result<Value>> {
        match &mut self.0 {
            Walk::Table(set, position) => {
                let element = set.get(*position)?.clone();
                *position += 1;
                Some(Ok(element))
            }
            Walk::Interval(numbers) => numbers.next().map(|number| Ok(Value::Int(number))),
            Walk::Computed(elements) => elements.next(),
        }
    }
}

impl Elements {
    /// The elements of `low .. high`.
    #[inline]
    pub fn interval(low: i32, high: i32) -> Self {
        Self(Walk::Interval(low..=high))
    }

    #[inline]
    fn of_table(set: &Set) -> Self {
        Self(Walk::Table(set.clone(), 0))
    }

    fn computed(elements: impl Iterator<Item = Result<Value>> + 'static) -> Self {
        Self(Walk::Computed(Box::new(elements)))
    }

    fn passing(self, test: impl Fn(&Value) -> Result<bool> + 'static) -> Self {
        Self::computed(
            self.filter_map(move |element| {
                element.and_then(|element| Ok(test(&element)?.then_some(element))).transpose()
            }),
        )
    }
}

impl Value {
    /// The elements of this set, ascending, each made only when it is asked for.
    #[inline]
    pub fn elements(&self) -> Result<Elements> {
        match self {
            Value::Symbolic(symbolic) if self.is_set() => symbolic.elements(self),
            _ => self.as_set().map(Elements::of_table),
        }
    }
}

impl Symbolic {
    fn elements(&self, value: &Value) -> Result<Elements> {
        if let Form::Interval(low, high) = self.form() {
            return Ok(Elements::interval(*low, *high));
        }
        let is_worth_keeping = || {
            self.0.was_walked.swap(true, Relaxed)
                && !matches!(self.form(), Form::Filter(..))
                && value.size_bound().is_some_and(|size| size <= WORTH_KEEPING)
        };
        if self.0.table.get().is_some() || is_worth_keeping() {
            return value.as_set().map(Elements::of_table);
        }
        self.walk()
    }

    pub(super) fn walk(&self) -> Result<Elements> {
        let value = Value::Symbolic(self.clone());
        if value.size_bound().is_none() {
            return match (value.count(), self.form()) {
                (Ok(Some(0)), _) => Ok(Elements::of_table(&Set::empty())),
                (Ok(Some(1)), Form::Sequences(_)) => Ok(Elements::computed([Ok(Value::tuple(Vec::new()))].into_iter())),
                _ => Err(Error::new(format!("cannot enumerate {}: it is not known to be finite", value.brief()))),
            };
        }
        Ok(match self.form() {
            Form::Interval(low, high) => Elements::interval(*low, *high),
            Form::PowerSet(base) => subsets(base.as_set()?.clone()),
            Form::Functions(domain, range) => {
                let keys = domain.as_set()?;
                let range = Value::Set(range.as_set()?.clone());
                product(&Function::new(keys.clone(), vec![range; keys.len()]))?
            }
            Form::Product(factors) => product(factors)?,
            Form::Intersection(base, other) => {
                let other = other.clone();
                base.elements()?.passing(move |element| other.contains(element))
            }
            Form::Difference(base, other) => {
                let other = other.clone();
                base.elements()?.passing(move |element| Ok(!other.contains(element)?))
            }
            Form::Filter(base, test) => {
                let test = test.clone();
                base.elements()?.passing(move |element| test.apply(element)?.as_bool())
            }
            _ => Elements::of_table(value.as_set()?),
        })
    }
}

/// By size, and then in dictionary order.
fn subsets(base: Set) -> Elements {
    let size = base.len();
    let choices = std::iter::successors(Some(Vec::new()), move |chosen: &Vec<usize>| {
        let count = chosen.len();
        let Some(movable) = (0..count).rfind(|&at| chosen[at] + count - at < size) else {
            return (count < size).then(|| (0..=count).collect());
        };
        Some(chosen[..movable].iter().copied().chain(chosen[movable] + 1..).take(count).collect())
    });
    Elements::computed(
        choices.map(move |chosen| Ok(Set::from_sorted(chosen.iter().map(|&at| base[at].clone()).collect()).into())),
    )
}

/// The value of the greatest key varies fastest.
fn product(factors: &Function) -> Result<Elements> {
    let sets = factors.values().iter().map(|factor| factor.as_set().cloned()).collect::<Result<Vec<Set>>>()?;
    let keys = factors.keys().cloned();
    let mut next = sets.iter().all(|set| !set.is_empty()).then(|| vec![0; sets.len()]);
    Ok(Elements::computed(std::iter::from_fn(move || {
        let positions = next.as_mut()?;
        let values = sets.iter().zip(&*positions).map(|(set, &position)| set[position].clone()).collect();
        match (0..sets.len()).rfind(|&at| positions[at] + 1 < sets[at].len()) {
            Some(movable) => {
                positions[movable] += 1;
                positions[movable + 1..].fill(0);
            }
            None => next = None,
        }
        Some(Ok(Function::with_keys(keys.clone(), values).into()))
    })))
}
