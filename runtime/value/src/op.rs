//! The first-order operators that the runtime implements.

/// An operator applied to evaluated arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// `~a`
    Not,
    /// `a <=> b`
    Equivalent,
    /// `a = b`
    Equal,
    /// `a \in S`
    In,
    /// `S \subseteq T`
    SubsetOf,
    /// `a < b`
    Less,
    /// `a <= b`
    LessOrEqual,
    /// `a > b`
    Greater,
    /// `a >= b`
    GreaterOrEqual,
    /// `a + b`
    Add,
    /// `a - b`
    Subtract,
    /// `a * b`
    Multiply,
    /// `a \div b`
    Divide,
    /// `a % b`
    Modulo,
    /// `a ^ b`
    Power,
    /// `-a`
    Negate,
    /// `a & b`
    BitAnd,
    /// `a | b`
    BitOr,
    /// `a ^^ b`
    BitXor,
    /// `{a, b, ...}`
    Set,
    /// `a .. b`
    Range,
    /// `S \cup T`
    Union,
    /// `S \cap T`
    Intersection,
    /// `S \ T`
    Difference,
    /// `UNION S`
    UnionAll,
    /// `SUBSET S`
    PowerSet,
    /// `S \X T \X ...`
    Product,
    /// `[S -> T]`
    FunctionSet,
    /// `[a : S, b : T, ...]`; the arguments alternate field names and sets.
    RecordSet,
    /// `Seq(S)`
    SequenceSet,
    /// `Nat`
    Naturals,
    /// `Int`
    Integers,
    /// `STRING`
    Strings,
    /// `Any`
    Anything,
    /// `Cardinality(S)`
    Cardinality,
    /// `IsFiniteSet(S)`
    IsFinite,
    /// The greatest of a set of integers.
    Max,
    /// The least of a set of integers.
    Min,
    /// The elements of a set, ascending.
    SetToSequence,
    /// `<<a, b, ...>>`
    Tuple,
    /// `[a |-> x, b |-> y, ...]`; the arguments alternate field names and values.
    Record,
    /// `f[a]` and `r.a`
    Apply,
    /// `DOMAIN f`
    Domain,
    /// `a :> b`
    Singleton,
    /// `f @@ g`
    Merge,
    /// `Len(s)`
    Len,
    /// `Head(s)`
    Head,
    /// `Tail(s)`
    Tail,
    /// `Append(s, a)`
    Append,
    /// `s \o t`
    Concat,
    /// `SubSeq(s, m, n)`
    SubSequence,
    /// `A (+) B`
    BagAdd,
    /// `A (-) B`
    BagSubtract,
    /// `Permutations(S)`
    Permutations,
    /// `ToString(a)`
    ToString,
    /// `Assert(condition, message)`
    Assert,
    /// `Print(shown, value)`
    Print,
    /// `PrintT(shown)`
    PrintT,
    /// `TLCGet(key)`
    Get,
    /// `TLCSet(key, value)`
    Put,
    /// `RandomElement(S)`
    RandomElement,
    /// `RandomSubset(k, S)`
    RandomSubset,
}
