//! Random elements and subsets, which do not build a large set to draw from it.

use std::collections::BTreeSet;

use crate::set::check_size;
use crate::{Error, Form, Function, Random, Result, Set, Value};

pub(super) fn element(set: &Value, random: &mut Random) -> Result<Value> {
    let Value::Symbolic(symbolic) = set else { return listed_element(set, random) };
    match symbolic.form() {
        Form::Interval(low, high) => {
            let offset = random.below(high.abs_diff(*low) as usize + 1);
            Ok(Value::Int(low.wrapping_add_unsigned(offset as u32)))
        }
        Form::PowerSet(base) => base.as_set()?.filter(|_| Ok(random.below(2) == 0)).map(Value::Set),
        Form::Functions(domain, range) => {
            let keys = domain.as_set()?;
            let values = keys.iter().map(|_| element(range, random)).collect::<Result<_>>()?;
            Ok(Function::new(keys.clone(), values).into())
        }
        Form::Product(factors) => {
            let values = factors.values().iter().map(|factor| element(factor, random)).collect::<Result<_>>()?;
            Ok(factors.with_values(values).into())
        }
        _ => listed_element(set, random),
    }
}

fn listed_element(set: &Value, random: &mut Random) -> Result<Value> {
    let elements = set.as_set()?;
    let drawn = elements.get(random.below(elements.len())).cloned();
    drawn.ok_or_else(|| Error::new("cannot draw a random element from the empty set"))
}

/// The whole set if it has no more than `size` elements.
pub(super) fn subset(size: &Value, set: &Value, random: &mut Random) -> Result<Value> {
    let size = natural(size)?;
    check_size(size)?;
    let available = set.count()?.ok_or_else(|| Error::expected("a finite set", set))?;
    if available / 2 <= size as u64 {
        let mut elements = set.as_set()?.to_vec();
        while elements.len() > size {
            elements.swap_remove(random.below(elements.len()));
        }
        return Ok(Set::new(elements).into());
    }
    let mut drawn = BTreeSet::new();
    while drawn.len() < size {
        drawn.insert(element(set, random)?);
    }
    Ok(Set::from_iter(drawn).into())
}

pub(super) fn subsets_of_size(draws: &Value, size: &Value, set: &Value, random: &mut Random) -> Result<Value> {
    let (wanted, available) = (natural(size)?, set.as_set()?.len());
    if wanted > available {
        return Err(Error::expected(&format!("a size of at most {available}"), size));
    }
    subsets(draws, wanted as f64 / available as f64, set.as_set()?, random)
}

pub(super) fn subsets_by_chance(draws: &Value, chance: &Value, set: &Value, random: &mut Random) -> Result<Value> {
    let parsed = chance.as_str()?.parse().ok().filter(|chance| (0.0..=1.0).contains(chance));
    subsets(
        draws,
        parsed.ok_or_else(|| Error::expected("a probability such as \"0.5\"", chance))?,
        set.as_set()?,
        random,
    )
}

fn subsets(draws: &Value, chance: f64, set: &Set, random: &mut Random) -> Result<Value> {
    let count = natural(draws)?;
    check_size(count)?;
    if set.len() < 31 && count > 1 << set.len() {
        return Err(Error::expected(&format!("at most {} subsets to draw", 1 << set.len()), draws));
    }
    let mut is_kept = || ((random.bits() >> 11) as f64) < chance * (1_u64 << 53) as f64;
    Value::set((0..count).map(|_| set.filter(|_| Ok(is_kept())).map(Value::Set)).collect::<Result<_>>()?)
}

fn natural(number: &Value) -> Result<usize> {
    number.as_int()?.try_into().map_err(|_| Error::expected("a natural number", number))
}
