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
    /// `RandomSetOfSubsets(k, n, S)`
    RandomSetOfSubsets,
    /// `RandomSubsetSet(k, probability, S)`
    RandomSubsetSet,
    /// Whether a value is a function.
    IsFunction,
    /// Whether a value is an integer.
    IsInteger,
    /// An evaluation error with the given message, for an operator that cannot be evaluated.
    Refuse,
    /// Whether evaluating the argument is an error. An evaluator catches the error of the argument itself: given a
    /// value, the operator is false.
    Fails,
    /// `TLCModelValue(name)`
    ModelValue,
    /// `TLCFP(a)`
    Fingerprint,
    /// `TLCGetOrDefault(key, default)`
    GetOrDefault,
    /// `JavaTime`
    Time,
    /// `Trace`. Its argument, if any, is the current state as a record: a constraint sees it before the search does.
    Trace,
    /// `CounterExample`
    CounterExample,
    /// `ToJson(a)`
    ToJson,
    /// `ToJsonArray(a)`
    ToJsonArray,
    /// `ToJsonObject(a)`
    ToJsonObject,
    /// `JsonSerialize(file, a)`
    WriteJson,
    /// `JsonDeserialize(file)`
    ReadJson,
    /// `ndJsonSerialize(file, s)`
    WriteJsonLines,
    /// `ndJsonDeserialize(file)`
    ReadJsonLines,
    /// `CSVWrite(template, values, file)`
    WriteCsv,
    /// `CSVWriteRecord(record, delimiter, headers, file)`
    WriteCsvRecord,
    /// `CSVRead(columns, delimiter, file)`
    ReadCsv,
    /// `CSVRecords(file)`
    CountLines,
    /// `IOSerialize(a, file, compress)`
    WriteValue,
    /// `IODeserialize(file, compressed)`
    ReadValue,
    /// `Serialize(a, file, options)`
    WriteText,
    /// `Deserialize(file, options)`
    ReadText,
    /// `IOEnv`
    Environment,
    /// `IOEnvExec(environment, command)`
    Execute,
    /// A template with each `%s` or `%1$s` replaced by an item of a sequence.
    Format,
    /// `atoi(text)`
    ParseInteger,
}

/// What an operator's value depends on, beside its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Effect {
    /// Nothing.
    Pure,
    /// Files or the environment. With constant arguments it is evaluated once, when the model is compiled.
    Input,
    /// The host's generator.
    Random,
    /// The run, which it reads or changes: it must be evaluated each time it is reached.
    Run,
}

impl Op {
    /// What the operator depends on.
    pub fn effect(self) -> Effect {
        use Op::*;
        match self {
            ReadJson | ReadJsonLines | ReadCsv | ReadValue | ReadText | Environment => Effect::Input,
            RandomElement | RandomSubset | RandomSetOfSubsets | RandomSubsetSet => Effect::Random,
            Print | PrintT | Get | GetOrDefault | Put | Time | Trace | CounterExample | Execute => Effect::Run,
            WriteJson | WriteJsonLines | WriteCsv | WriteCsvRecord | WriteValue | WriteText => Effect::Run,
            // Specs count the lines of a file that they are appending to.
            CountLines => Effect::Run,
            _ => Effect::Pure,
        }
    }
}
