//! What generated code needs while it evaluates one state.

use std::cell::{Cell, RefCell};
use std::sync::OnceLock;

use bumpalo::Bump;
use tlac_value::{ConstantHost, Error, ErrorKind, Host, MAX_SET_SIZE, Op, Symbols, Value};
use typed_arena::Arena;

use crate::fault::{Failure, attempt, outside_shape, raise};
use crate::{Atom, Builder, Comparable, Data, Dynamic, Never, Seq, Set, Show, Site, sure};

/// What the compiler knew of values, made again at start-up.
pub(crate) struct Names {
    pub symbols: std::sync::Arc<Symbols>,
    /// The value of each [`Atom`], ascending.
    pub atoms: Vec<Value>,
}

/// The host, behind a type that is covariant in its lifetime.
pub(crate) trait SharedHost {
    fn with(&self, run: &mut dyn FnMut(&mut dyn Host));
}

impl SharedHost for RefCell<&mut dyn Host> {
    fn with(&self, run: &mut dyn FnMut(&mut dyn Host)) {
        run(*self.borrow_mut());
    }
}

/// For where nothing has effects.
pub(crate) struct NoHost;

impl SharedHost for NoHost {
    fn with(&self, run: &mut dyn FnMut(&mut dyn Host)) {
        run(&mut ConstantHost::default());
    }
}

/// The arena, the names and the host. Values live for `'a`.
pub struct Context<'a> {
    pub(crate) arena: &'a Bump,
    pub(crate) values: &'a Arena<Value>,
    pub(crate) names: &'static Names,
    pub(crate) host: &'a dyn SharedHost,
    /// The address past which the stack counts as exhausted.
    pub(crate) stack_limit: usize,
}

/// Where a partial operator's operands go when it has no value.
type Operands<'o> = &'o [&'o dyn Show];

impl<'a> Context<'a> {
    /// An empty slice with room for some items.
    #[inline]
    pub fn builder<T: Copy>(&self, capacity: usize) -> Builder<'a, T> {
        Builder::new(self.arena, capacity)
    }

    /// A copy in the arena.
    #[inline]
    pub fn copy<T: Copy>(&self, items: &[T]) -> &'a mut [T] {
        let mut copy = self.builder(items.len());
        copy.extend(items);
        copy.finish()
    }

    /// A slice of items made one after another.
    #[inline]
    pub fn list<T: Copy>(&self, length: usize, mut item: impl FnMut() -> T) -> &'a [T] {
        if length == 0 {
            return &[];
        }
        let mut items = self.builder(length);
        while items.count() < length {
            items.push(item());
        }
        items.finish()
    }

    pub(crate) fn zeros(&self, count: usize) -> &'a mut [usize] {
        self.arena.alloc_slice_fill_copy(count, 0)
    }

    pub(crate) fn keep(&self, value: Value) -> Dynamic<'a> {
        Dynamic(self.values.alloc(value))
    }

    #[inline]
    pub(crate) fn atom(&self, atom: Atom) -> &'static Value {
        &self.names.atoms[usize::from(atom.0)]
    }

    /// A value without its type.
    pub fn dynamic(&self, value: &dyn Show) -> Dynamic<'a> {
        self.keep(value.to_value(self))
    }

    /// Applies an operator to dynamic values.
    #[inline(never)]
    pub fn apply(&self, site: Site, op: Op, operands: Operands) -> Dynamic<'a> {
        let operands = self.values(operands);
        let mut result = None;
        self.host.with(&mut |host| result = Some(op.apply(&operands, &self.names.symbols, host)));
        self.keep(sure(result).unwrap_or_else(|error| raise(site, error)))
    }

    /// Raises the error that an operator has for these operands.
    #[cold]
    #[inline(never)]
    pub fn refuse(&self, site: Site, op: Op, operands: Operands) -> ! {
        self.apply(site, op, operands);
        outside_shape()
    }

    /// The result of a partial operator, or its error.
    #[inline(always)]
    pub fn defined<T, A: Show + Copy, B: Show + Copy>(&self, site: Site, op: Op, result: Option<T>, a: &A, b: &B) -> T {
        match result {
            Some(result) => result,
            None => self.refuse(site, op, &[&{ *a }, &{ *b }]),
        }
    }

    /// An integer operator that may overflow or be undefined.
    #[inline(always)]
    pub fn calculate(&self, site: Site, a: i32, op: Op, b: i32) -> i32 {
        let result = match op {
            Op::Add => a.checked_add(b),
            Op::Subtract => a.checked_sub(b),
            Op::Multiply => a.checked_mul(b),
            Op::Divide => crate::divide(a, b),
            Op::Modulo => crate::modulo(a, b),
            _ => crate::power(a, b),
        };
        match result {
            Some(result) => result,
            None => self.refuse_integers(site, a, op, b),
        }
    }

    #[cold]
    #[inline(never)]
    fn refuse_integers(&self, site: Site, a: i32, op: Op, b: i32) -> ! {
        self.refuse(site, op, &[&a, &b])
    }

    /// Raises an error that shows some values.
    #[cold]
    #[inline(never)]
    pub fn fail(&self, site: Site, message: &str, shown: Operands) -> Never {
        raise(site, Error::showing(message, &self.values(shown)))
    }

    /// Raises the error of a step that leaves variables open, given `<<value>>` or `<<>>` for each variable.
    #[cold]
    #[inline(never)]
    pub fn incomplete(&self, site: Site, message: &str, entries: Operands) -> Never {
        let values = self.values(entries).iter().map(|entry| entry.as_sequence().ok()?.first().cloned()).collect();
        Failure { successor: Some(values), ..Failure::new(Error::new(message), Some(site)) }.raise()
    }

    /// Raises the error for a value of the wrong kind.
    #[cold]
    #[inline(never)]
    pub fn expected(&self, site: Site, wanted: &str, found: &dyn Show) -> ! {
        raise(site, Error::expected(wanted, &found.to_value(self)))
    }

    /// Raises the error of a `CHOOSE` that found nothing.
    #[cold]
    #[inline(never)]
    pub fn nothing_to_choose(&self, site: Site, set: Option<&dyn Show>) -> ! {
        let unnamed = || Error::new("CHOOSE finds no element that satisfies its condition");
        raise(site, set.map_or_else(unnamed, |set| Error::nothing_to_choose(&set.to_value(self))))
    }

    /// Whether evaluating something is an error of the spec's own.
    pub fn fails(&self, evaluate: &dyn Fn()) -> bool {
        match attempt(evaluate) {
            Err(failure) if failure.site.is_none() || failure.error.kind() == ErrorKind::Limit => failure.raise(),
            outcome => outcome.is_err(),
        }
    }

    /// Stops a set from outgrowing the limit.
    #[inline]
    pub fn limit(&self, site: Site, size: usize) {
        if size > MAX_SET_SIZE {
            raise(site, tlac_value::Set::too_large());
        }
    }

    /// Stops a recursion from overflowing the stack.
    #[inline]
    pub fn descend(&self, site: Site) {
        if stack_position() < self.stack_limit {
            raise(site, Error::limit("this recursion is too deep, and may never end"));
        }
    }

    /// `a = b`, for values that may be incomparable.
    #[inline]
    pub fn equal<T: Comparable + Show>(&self, site: Site, a: T, b: T) -> bool {
        let equal = a == b;
        if !equal && !a.comparable(&b, self) {
            self.apply(site, Op::Equal, &[&{ a }, &{ b }]);
        }
        equal
    }

    /// Raises an error if two of these ascending elements are incomparable.
    pub fn check_elements<T: Comparable + Show>(&self, site: Site, elements: impl Iterator<Item = T>) {
        let mut last = None;
        for element in elements {
            if let Some(last) = last.replace(element) {
                self.equal(site, last, element);
            }
        }
    }

    /// Raises an error if an item that is not in a set cannot be compared with its elements.
    pub fn check_absent<T: Comparable + Show>(&self, site: Site, item: T, elements: impl Iterator<Item = T>) {
        for element in elements {
            self.equal(site, item, element);
        }
    }

    /// The elements of a dynamic set.
    pub fn elements(&self, site: Site, set: Dynamic<'a>) -> Set<'a, Dynamic<'a>> {
        Set(self.each(set.0.as_set().unwrap_or_else(|error| raise(site, error))))
    }

    /// The values of a dynamic function.
    pub fn cells(&self, site: Site, function: Dynamic<'a>) -> Seq<'a, Dynamic<'a>> {
        Seq(self.each(function.0.as_function().unwrap_or_else(|error| raise(site, error)).values()))
    }

    fn each(&self, values: &'a [Value]) -> &'a [Dynamic<'a>] {
        self.arena.alloc_slice_fill_iter(values.iter().map(Dynamic))
    }

    /// `[function EXCEPT ![key] = value]` on dynamic values.
    pub fn except(&self, site: Site, function: &dyn Show, key: &dyn Show, value: &dyn Show) -> Dynamic<'a> {
        let changed = function.to_value(self).except(&[key.to_value(self)], |_| Ok::<_, Error>(value.to_value(self)));
        self.keep(changed.unwrap_or_else(|error| raise(site, error)))
    }

    /// Evaluates a constraint or view on a successor, which for the host lies one level below its parent.
    pub fn looking_ahead<T>(&self, evaluate: impl FnOnce() -> T) -> T {
        self.host.with(&mut |host| host.look_ahead(true));
        let value = evaluate();
        self.host.with(&mut |host| host.look_ahead(false));
        value
    }
}

#[inline(always)]
pub(crate) fn stack_position() -> usize {
    let marker = 0u8;
    std::hint::black_box(&raw const marker).addr()
}

/// A value that is computed when it is first asked for.
#[inline(always)]
pub fn lazy<T: Copy>(compute: impl Fn() -> T) -> impl Fn() -> T {
    let known = Cell::new(None);
    move || match known.get() {
        Some(value) => value,
        None => {
            let value = compute();
            known.set(Some(value));
            value
        }
    }
}

/// A constant too large or too dynamic to write as Rust, decoded at its first use.
pub struct Constant<T> {
    bytes: &'static [u8],
    value: OnceLock<T>,
}

impl<T: Data<'static>> Constant<T> {
    /// The constant with this encoding.
    pub const fn new(bytes: &'static [u8]) -> Self {
        Self { bytes, value: OnceLock::new() }
    }

    /// Its value, which is kept for the life of the process.
    #[inline]
    pub fn get(&self, cx: &Context) -> &T {
        self.value.get_or_init(|| {
            let (value, lasting) = decode_lasting(self.bytes, cx);
            sure(T::from_value(&value, &lasting))
        })
    }
}

fn decode_lasting(mut bytes: &[u8], cx: &Context) -> (Value, Context<'static>) {
    let (arena, values) = (Box::leak(Box::default()), Box::leak(Box::default()));
    let lasting = Context { arena, values, names: cx.names, host: &NoHost, stack_limit: cx.stack_limit };
    (sure(Value::decode(&mut bytes, &cx.names.symbols)), lasting)
}
