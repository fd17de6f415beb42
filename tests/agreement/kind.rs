//! The kinds of value that generated specs use.

use fastrand::Rng;

/// Values of one kind can always be compared, so errors arise only where the generator risks one.
#[derive(Clone, Debug, PartialEq)]
pub enum Kind {
    Bool,
    Int,
    Text,
    /// A member of the constant set `Proc` of model values.
    Proc,
    Set(Box<Kind>),
    Seq(Box<Kind>),
    Bag(Box<Kind>),
    Pair(Box<Kind>, Box<Kind>),
    /// Fields `a` and `b`.
    Record(Box<Kind>, Box<Kind>),
    /// A function on a constant domain.
    Table(Domain, Box<Kind>),
    /// A function on some integers, which may be a sequence by accident.
    Map(Box<Kind>),
    /// The model value `Nil`, or a value.
    Optional(Box<Kind>),
    /// `[type |-> "ping"]` or `[type |-> "data", body |-> ..]`.
    Message(Box<Kind>),
}

/// A constant set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Domain {
    Proc,
    /// Functions on it are also tuples.
    FromOne,
    FromZero,
    /// Functions on it are also records.
    Fields,
}

impl Domain {
    pub fn set(self) -> &'static str {
        match self {
            Domain::Proc => "Proc",
            Domain::FromOne => "(1..2)",
            Domain::FromZero => "(0..1)",
            Domain::Fields => r#"{"a", "b"}"#,
        }
    }

    pub fn element(self) -> Kind {
        match self {
            Domain::Proc => Kind::Proc,
            Domain::FromOne | Domain::FromZero => Kind::Int,
            Domain::Fields => Kind::Text,
        }
    }
}

impl Kind {
    pub fn random(rng: &mut Rng, depth: u32) -> Self {
        if depth == 0 {
            return rng.choice([Kind::Bool, Kind::Int, Kind::Int, Kind::Text, Kind::Proc]).unwrap();
        }
        let mut inner = || {
            let depth = rng.u32(0..depth);
            Box::new(Self::random(rng, depth))
        };
        let (first, second) = (inner(), inner());
        match rng.u32(0..14) {
            0 | 1 => Kind::Set(first),
            2 | 3 => Kind::Seq(first),
            4 => Kind::Bag(first),
            5 => Kind::Pair(first, second),
            6 => Kind::Record(first, second),
            7 | 8 => {
                let domains = [Domain::Proc, Domain::Proc, Domain::FromOne, Domain::FromZero, Domain::Fields];
                Kind::Table(rng.choice(domains).unwrap(), first)
            }
            9 => Kind::Map(first),
            10 if !matches!(*first, Kind::Optional(_)) => Kind::Optional(first),
            11 => Kind::Message(first),
            12 => Kind::Set(Box::new(Kind::Message(first))),
            _ => *first,
        }
    }

    pub fn set(&self) -> Self {
        Kind::Set(Box::new(self.clone()))
    }

    pub fn seq(&self) -> Self {
        Kind::Seq(Box::new(self.clone()))
    }

    /// The kinds that a value of this kind is made of.
    pub fn parts(&self) -> Vec<&Kind> {
        match self {
            Kind::Bool | Kind::Int | Kind::Text | Kind::Proc => Vec::new(),
            Kind::Pair(first, second) | Kind::Record(first, second) => vec![first, second],
            Kind::Set(inner)
            | Kind::Seq(inner)
            | Kind::Bag(inner)
            | Kind::Table(_, inner)
            | Kind::Map(inner)
            | Kind::Optional(inner)
            | Kind::Message(inner) => vec![inner],
        }
    }

    pub fn contains(&self, other: &Kind) -> bool {
        self == other || self.parts().iter().any(|part| part.contains(other))
    }

    /// A set, often infinite, that holds most values of this kind.
    pub fn universe(&self) -> String {
        match self {
            Kind::Bool => "BOOLEAN".to_owned(),
            Kind::Int => "(0..3)".to_owned(),
            Kind::Text => r#"{"a", "b", "red"}"#.to_owned(),
            Kind::Proc => "Proc".to_owned(),
            Kind::Set(element) => format!("(SUBSET {})", element.universe()),
            Kind::Seq(element) => format!("Seq({})", element.universe()),
            Kind::Bag(_) => "{EmptyBag}".to_owned(),
            Kind::Pair(first, second) => format!("({} \\X {})", first.universe(), second.universe()),
            Kind::Record(a, b) => format!("[a : {}, b : {}]", a.universe(), b.universe()),
            Kind::Table(domain, value) => format!("[{} -> {}]", domain.set(), value.universe()),
            Kind::Map(value) => format!("[{{1}} -> {}]", value.universe()),
            Kind::Optional(inner) => format!("({{Nil}} \\cup {})", inner.universe()),
            Kind::Message(body) => {
                format!(r#"([type : {{"ping"}}] \cup [type : {{"data"}}, body : {}])"#, body.universe())
            }
        }
    }
}
