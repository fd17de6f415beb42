//! Operators that make functions.

use std::cmp::Ordering;

use crate::order::Comparison;
use crate::set::check_size;
use crate::{Error, Function, Op, Result, Rule, Set, Value};

/// From alternating names and values.
pub(super) fn record(arguments: &[Value]) -> Result<Function> {
    let (fields, _) = arguments.as_chunks();
    let record = Function::from_pairs(fields.iter().map(|[name, value]| (name.clone(), value.clone())).collect());
    if record.len() < fields.len() {
        return Err(Error::new("a record has two fields of the same name"));
    }
    Ok(record)
}

pub(super) fn merge(left: &Value, right: &Value) -> Result<Value> {
    if left.as_rule().is_none() && right.as_rule().is_none() {
        return combine(left.as_function()?, right.as_function()?, |left, _| Ok(left.clone()));
    }
    let (left, right, preferred) = (left.clone(), right.clone(), left.domain()?);
    let domain = preferred.union(&right.domain()?)?;
    Value::lazy_function(domain, Rule::new(move |key| if preferred.contains(key)? { &left } else { &right }.apply(key)))
}

pub(super) fn add_bags(left: &Value, right: &Value) -> Result<Value> {
    combine(bag(left)?, bag(right)?, |left, right| Op::Add.on_integers(left.as_int()?, right.as_int()?).map(Value::Int))
}

pub(super) fn subtract_bags(left: &Value, right: &Value) -> Result<Value> {
    let (left, right) = (bag(left)?, bag(right)?);
    let (mut elements, mut counts) = (Vec::new(), Vec::new());
    for (element, count) in left.pairs() {
        let count = count.as_int()? - right.get(&element).map_or(Ok(0), Value::as_int)?;
        if count > 0 {
            elements.push(element);
            counts.push(Value::Int(count));
        }
    }
    Ok(Function::new(Set::from_sorted(elements), counts).into())
}

fn bag(value: &Value) -> Result<&Function> {
    let is_bag = |function: &&Function| function.values().iter().all(|count| matches!(count, Value::Int(1..)));
    value.as_function().ok().filter(is_bag).ok_or_else(|| Error::expected("a bag", value))
}

/// The function on both domains; `both` gives its value where they overlap.
fn combine(left: &Function, right: &Function, both: impl Fn(&Value, &Value) -> Result<Value>) -> Result<Value> {
    let mut comparison = Comparison::default();
    let capacity = left.len() + right.len();
    let (mut keys, mut values) = (Vec::with_capacity(capacity), Vec::with_capacity(capacity));
    let mut others = right.pairs().peekable();
    for (key, value) in left.pairs() {
        let mut value = value.clone();
        while let Some((other_key, other)) = others.peek() {
            match comparison.order(other_key, &key) {
                Ordering::Greater => break,
                Ordering::Equal => value = both(&value, other)?,
                Ordering::Less => {
                    keys.push(other_key.clone());
                    values.push((*other).clone());
                }
            }
            others.next();
        }
        keys.push(key);
        values.push(value);
    }
    for (key, value) in others {
        keys.push(key);
        values.push(value.clone());
    }
    comparison.finish()?;
    check_size(keys.len())?;
    Ok(Function::new(Set::from_sorted(keys), values).into())
}

pub(super) fn permutations(set: &Set) -> Result<Value> {
    check_size((1..=set.len()).fold(1, usize::saturating_mul))?;
    let mut all = Vec::new();
    let mut order = set.to_vec();
    loop {
        all.push(Function::new(set.clone(), order.clone()).into());
        // The next arrangement in dictionary order.
        let Some(pivot) = order.windows(2).rposition(|pair| pair[0] < pair[1]) else {
            return Ok(Set::from_sorted(all).into());
        };
        order[pivot + 1..].reverse();
        let successor = pivot + 1 + order[pivot + 1..].partition_point(|other| *other < order[pivot]);
        order.swap(pivot, successor);
    }
}
