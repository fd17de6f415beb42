//! Random elements of sets that may be huge or infinite.

use tlac_value::{Error, Form, Function, Random, Result, Set, Value};

/// How often to try for an element of a set that is given by a condition.
const ATTEMPTS: usize = 20;

/// Numbers from `Nat` and `Int` stay below this, and so do the lengths of sequences.
const SMALL: usize = 6;

/// Subsets of a set up to this size are drawn from all of its elements.
const LISTED: u64 = 256;

/// A random element, or `None` if none was found. Small elements are favoured: they are what breaks invariants, and
/// they make counterexamples that people can read.
pub fn draw(set: &Value, random: &mut Random) -> Result<Option<Value>> {
    let Value::Symbolic(symbolic) = set else {
        let elements = set.as_set()?;
        return Ok((!elements.is_empty()).then(|| elements[random.below(elements.len())].clone()));
    };
    Ok(match symbolic.form() {
        Form::Interval(low, high) => {
            let offset = random.below(high.abs_diff(*low) as usize + 1);
            Some(Value::Int(low.wrapping_add_unsigned(offset as u32)))
        }
        Form::Naturals => Some(Value::Int(small(random) as i32)),
        Form::Integers => Some(Value::Int(small(random) as i32 - small(random) as i32)),
        Form::PowerSet(base) if base.size_bound().is_some_and(|size| size <= LISTED) => {
            let elements = base.as_set()?;
            let most = if random.below(2) == 0 { elements.len() } else { elements.len().min(SMALL) };
            let expected = random.below(most + 1);
            Some(Value::Set(elements.filter(|_| Ok::<_, Error>(random.below(elements.len()) < expected))?))
        }
        Form::PowerSet(base) => Some(Value::Set(Set::new(a_few(base, random)?))),
        Form::Sequences(base) => Some(Value::tuple(a_few(base, random)?)),
        Form::Functions(domain, range) => {
            let keys = domain.as_set()?;
            one_of_each(keys.iter().map(|_| range), random)?.map(|values| Function::new(keys.clone(), values).into())
        }
        Form::Product(factors) => {
            one_of_each(factors.values(), random)?.map(|values| factors.with_values(values).into())
        }
        Form::Union(parts) if parts.is_empty() => None,
        Form::Union(parts) => draw(&parts[random.below(parts.len())], random)?,
        Form::Intersection(base, _) | Form::Difference(base, _) | Form::Filter(base, _) => {
            for _ in 0..ATTEMPTS {
                if let Some(element) = draw(base, random)?
                    && set.contains(&element)?
                {
                    return Ok(Some(element));
                }
            }
            None
        }
        Form::Strings | Form::Anything | Form::Function(..) => {
            return Err(Error::new(format!("cannot draw values from {}", set.brief())));
        }
    })
}

fn small(random: &mut Random) -> usize {
    let bound = 1 + random.below(SMALL);
    random.below(bound)
}

fn a_few(set: &Value, random: &mut Random) -> Result<Vec<Value>> {
    (0..small(random)).filter_map(|_| draw(set, random).transpose()).collect()
}

fn one_of_each<'a>(sets: impl IntoIterator<Item = &'a Value>, random: &mut Random) -> Result<Option<Vec<Value>>> {
    sets.into_iter().map(|set| draw(set, random)).collect()
}
