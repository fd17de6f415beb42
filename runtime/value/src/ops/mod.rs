//! Applying operators.

mod arithmetic;
mod files;
mod functions;
mod random;
mod run;
mod sequences;
mod text;

use crate::{Error, Form, Function, Host, Op, Result, Set, Symbols, Value};

impl Op {
    /// The operator's value. Only operators that are not [`crate::Effect::Pure`] use the host.
    pub fn apply(self, arguments: &[Value], symbols: &Symbols, host: &mut dyn Host) -> Result<Value> {
        use Op::*;
        Ok(match (self, arguments) {
            (Not, [operand]) => (!operand.as_bool()?).into(),
            (Equivalent, [left, right]) => (left.as_bool()? == right.as_bool()?).into(),
            (Equal, [left, right]) => left.equals(right)?.into(),
            (In, [element, set]) => set.contains(element)?.into(),
            (SubsetOf, [left, right]) => left.is_subset_of(right)?.into(),
            (Less, [left, right]) => (left.as_int()? < right.as_int()?).into(),
            (LessOrEqual, [left, right]) => (left.as_int()? <= right.as_int()?).into(),
            (Greater, [left, right]) => (left.as_int()? > right.as_int()?).into(),
            (GreaterOrEqual, [left, right]) => (left.as_int()? >= right.as_int()?).into(),
            (Add | Subtract | Multiply | Divide | Modulo | Power | BitAnd | BitOr | BitXor, [left, right]) => {
                self.on_integers(left.as_int()?, right.as_int()?)?.into()
            }
            (Negate, [operand]) => Subtract.on_integers(0, operand.as_int()?)?.into(),

            (Set, _) => Value::set(arguments.to_vec())?,
            (Range, [low, high]) => Value::interval(low.as_int()?, high.as_int()?),
            (Union, [left, right]) => left.union(right)?,
            (Intersection, [left, right]) => left.intersection(right)?,
            (Difference, [left, right]) => left.difference(right)?,
            (UnionAll, [sets]) => sets.union_all()?,
            (PowerSet, [base]) => base.power_set()?,
            (Product, _) => Value::product(Function::sequence(arguments.to_vec()))?,
            (FunctionSet, [domain, range]) => domain.function_set(range)?,
            (RecordSet, _) => Value::product(functions::record(arguments)?)?,
            (SequenceSet, [base]) => base.sequence_set()?,
            (Naturals, []) => Form::Naturals.into(),
            (Integers, []) => Form::Integers.into(),
            (Strings, []) => Form::Strings.into(),
            (Anything, []) => Form::Anything.into(),
            (Cardinality, [set]) => set.cardinality()?.into(),
            (IsFinite, [set]) => set.is_finite()?.into(),
            (Max, [set]) => extremes(set)?.1.into(),
            (Min, [set]) => extremes(set)?.0.into(),
            (SetToSequence, [set]) => Value::tuple(set.as_set()?.to_vec()),

            (Tuple, _) => Value::tuple(arguments.to_vec()),
            (Record, _) => functions::record(arguments)?.into(),
            (Apply, [function, key]) => function.apply(key)?,
            (Domain, [function]) => function.domain()?,
            (Singleton, [key, value]) => Function::from_pairs(vec![(key.clone(), value.clone())]).into(),
            (Merge, [left, right]) => functions::merge(left, right)?,
            (BagAdd, [left, right]) => functions::add_bags(left, right)?,
            (BagSubtract, [left, right]) => functions::subtract_bags(left, right)?,
            (Permutations, [set]) => functions::permutations(set.as_set()?)?,
            (IsFunction, [value]) => value.is_function().into(),
            (IsInteger, [value]) => matches!(value, Value::Int(_)).into(),

            (Len, [sequence]) => sequences::length(sequence)?,
            (Head, [sequence]) => sequences::head(sequence)?,
            (Tail, [sequence]) => sequences::tail(sequence, symbols)?,
            (Append, [sequence, item]) => sequences::joined(sequence.as_sequence()?, std::slice::from_ref(item))?,
            (Concat, [left, right]) => sequences::concatenate(left, right, symbols)?,
            (SubSequence, [sequence, from, to]) => sequences::part(sequence, from.as_int()?, to.as_int()?, symbols)?,

            (Assert, [condition, message]) if !condition.as_bool()? => return Err(Error::assertion(message)),
            (Assert, [_, _]) => true.into(),
            (Fails, [_]) => false.into(),
            (Refuse, [message]) => return Err(Error::new(message.unquoted())),
            _ => return self.apply_rare(arguments, symbols, host),
        })
    }

    #[inline(never)]
    fn apply_rare(self, arguments: &[Value], symbols: &Symbols, host: &mut dyn Host) -> Result<Value> {
        use Op::*;
        let string = |text: String| symbols.string(&text);
        let done = |(): ()| Value::Bool(true);
        match (self, arguments) {
            (ToString, [value]) => Ok(string(value.to_string())),
            (ModelValue, [name]) => Ok(symbols.model_value(name.as_str()?)),
            (Fingerprint, [value]) => text::fingerprint(value),
            (Format, [template, items]) => text::format(template.as_str()?, items.as_sequence()?).map(string),
            (ParseInteger, [digits]) => text::parse_integer(digits),
            (ToJson, [value]) => value.to_json_text().map(string),
            (ToJsonArray, [value]) => text::json_array(value).map(string),
            (ToJsonObject, [value]) => text::json_object(value).map(string),

            (RandomElement, [set]) => random::element(set, host.random()),
            (RandomSubset, [size, set]) => random::subset(size, set, host.random()),
            (RandomSetOfSubsets, [draws, size, set]) => random::subsets_of_size(draws, size, set, host.random()),
            (RandomSubsetSet, [draws, chance, set]) => random::subsets_by_chance(draws, chance, set, host.random()),

            (Print, [shown, value]) => {
                host.print(&format!("{}  {}", shown.pretty(), value.pretty()));
                Ok(value.clone())
            }
            (PrintT, [shown]) => {
                host.print(&shown.pretty());
                Ok(true.into())
            }
            (Get, [key]) => run::get(key, symbols, host)?.ok_or_else(|| run::unset(key)),
            (GetOrDefault, [key, default]) => Ok(run::get(key, symbols, host)?.unwrap_or_else(|| default.clone())),
            (Put, [key, value]) => run::put(key, value, host).map(done),
            (Time, []) => Ok(run::time()),
            (Trace, []) => host.trace(symbols),
            (Trace, [state]) => run::trace_to(state, symbols, host),
            (CounterExample, []) => host.counterexample(symbols),
            (Environment, []) => Ok(run::environment(symbols)),
            (Execute, [environment, command]) => run::execute(environment, command, symbols, host),

            (WriteJson, [file, value]) => files::replace(file, value.to_json_text()?.as_bytes()).map(done),
            (ReadJson, [file]) => files::read_json(file, symbols),
            (WriteJsonLines, [file, values]) => files::replace(file, files::json_lines(values)?.as_bytes()).map(done),
            (ReadJsonLines, [file]) => files::read_json_lines(file, symbols),
            (WriteCsv, [template, items, file]) => files::write_csv(template, items, file).map(done),
            (WriteCsvRecord, [record, delimiter, headers, file]) => {
                files::write_csv_record(record, delimiter.as_str()?, headers.as_bool()?, file).map(done)
            }
            (ReadCsv, [columns, delimiter, file]) => files::read_csv(columns, delimiter.as_str()?, file, symbols),
            (CountLines, [file]) => files::count_lines(file),
            (WriteValue, [value, file, _]) => files::write_value(value, file).map(done),
            (ReadValue, [file, _]) => files::read_value(file, symbols),
            (WriteText, [value, file, options]) => files::write_text(value, file, options, symbols),
            (ReadText, [file, options]) => files::read_text(file, options, symbols),
            _ => Err(Error::new(format!("the operator {self:?} does not take {} arguments", arguments.len()))),
        }
    }
}

/// The least and the greatest of a set of integers.
fn extremes(set: &Value) -> Result<(i32, i32)> {
    if let Value::Symbolic(symbolic) = set
        && let Form::Interval(low, high) = symbolic.form()
    {
        return Ok((*low, *high));
    }
    let elements: &Set = set.as_set()?;
    match elements.first().zip(elements.last()) {
        Some((least, greatest)) => Ok((least.as_int()?, greatest.as_int()?)),
        None => Err(Error::new("the empty set has no least or greatest element")),
    }
}
