//! Random expressions of a given kind.
//!
//! Each form is a template. `$x` stands for a new expression of the kind that the letter is given, and `#x` for a
//! bound name of that kind, which is in scope for `%x` expressions but not for `$x` ones. `i`, `b` and `p` are always
//! an integer, a Boolean and a process, and `k` is the kind asked for.

use fastrand::Rng;

use super::kind::{Domain, Kind};

pub struct Generator {
    pub rng: Rng,
    /// What can be read here, with its kind.
    pub scope: Vec<(String, Kind)>,
    /// Whether to use, now and then, forms that can fail.
    reckless: bool,
    names: u32,
}

type Letters<'a> = &'a [(char, &'a Kind)];

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        Self { reckless: rng.u32(0..4) == 0, rng, scope: Vec::new(), names: 0 }
    }

    pub fn fresh_name(&mut self) -> String {
        self.names += 1;
        format!("x{}", self.names)
    }

    /// An expression that reads the scope where it can.
    pub fn expression(&mut self, kind: &Kind, depth: u32) -> String {
        let readable: Vec<_> = self.scope.iter().filter(|(_, found)| found.contains(kind)).cloned().collect();
        let reads = self.rng.u32(0..4) < if depth == 0 { 3 } else { 1 };
        match self.rng.choice(readable) {
            Some((name, found)) if reads => self.extract(name, &found, kind),
            _ if depth == 0 => self.literal(kind),
            _ if self.rng.u32(0..4) == 0 => self.general(kind, depth - 1),
            _ => self.particular(kind, depth - 1),
        }
    }

    /// A kind of the scope's, or of their parts, so that expressions tend to involve the state.
    pub fn familiar_kind(&mut self) -> Kind {
        let Some(mut kind) = self.rng.choice(&self.scope).map(|(_, kind)| kind) else { return Kind::Int };
        while let Some(part) = self.rng.choice(kind.parts()).filter(|_| self.rng.bool()) {
            kind = part;
        }
        kind.clone()
    }

    pub fn literal(&mut self, kind: &Kind) -> String {
        let forms: &[&str] = match kind {
            Kind::Bool => &["TRUE", "FALSE"],
            Kind::Int => &["0", "1", "1", "2", "3", "(-1)", "70"],
            Kind::Text => &[r#""a""#, r#""b""#, r#""red""#, r#""blue""#],
            Kind::Proc => &["P1", "P2"],
            Kind::Set(_) => &["{}", "{$e}", "{$e, $e}"],
            Kind::Seq(_) => &["<<>>", "<<$e>>", "<<$e, $e>>"],
            Kind::Bag(_) => &["EmptyBag", "SetToBag({$e})", "($e :> 2)"],
            Kind::Pair(..) => &["<<$e, $f>>"],
            Kind::Record(..) => &["[a |-> $e, b |-> $f]", "[b |-> $f, a |-> $e]"],
            Kind::Table(Domain::Proc, _) => &["[#p \\in Proc |-> %e]", "(P2 :> $e @@ P1 :> $e)"],
            Kind::Table(Domain::FromOne, _) => &["[#i \\in 1..2 |-> %e]", "<<$e, $e>>"],
            Kind::Table(Domain::FromZero, _) => &["[#i \\in 0..1 |-> %e]", "(0 :> $e @@ 1 :> $e)"],
            Kind::Table(Domain::Fields, _) => &["[a |-> $e, b |-> $e]", r#"[#t \in {"a", "b"} |-> %e]"#],
            Kind::Map(_) => &["<<>>", "<<$e>>", "($i :> $e)"],
            Kind::Optional(_) => &["Nil", "$e"],
            Kind::Message(_) => &[r#"[type |-> "ping"]"#, r#"[type |-> "data", body |-> $e]"#],
        };
        let parts = kind.parts();
        let letters: Vec<_> = ['e', 'f'].into_iter().zip(parts).chain([('t', &Kind::Text)]).collect();
        self.fill(forms, &letters, 0)
    }

    /// Reaches into `value`, of kind `found`, for a part of kind `wanted`.
    fn extract(&mut self, value: String, found: &Kind, wanted: &Kind) -> String {
        if found == wanted {
            return value;
        }
        let parts = found.parts().into_iter().enumerate().filter(|(_, part)| part.contains(wanted));
        let (index, part) = self.rng.choice(parts.collect::<Vec<_>>()).unwrap();
        let name = self.fresh_name();
        let (guard, inner) = match found {
            Kind::Set(_) => (Some(format!("{value} # {{}}")), format!("(CHOOSE {name} \\in {value} : TRUE)")),
            Kind::Seq(_) if self.rng.bool() => (Some(format!("{value} # <<>>")), format!("Head({value})")),
            Kind::Seq(_) => (Some(format!("Len({value}) > 0")), format!("{value}[Len({value})]")),
            Kind::Bag(_) => {
                (Some(format!("{value} # EmptyBag")), format!("(CHOOSE {name} \\in DOMAIN {value} : TRUE)"))
            }
            Kind::Pair(..) => (None, format!("{value}[{}]", index + 1)),
            Kind::Record(..) => (None, format!("{value}.{}", ["a", "b"][index])),
            Kind::Table(domain, _) => (None, format!("{value}[{}]", self.key(*domain))),
            Kind::Map(_) => {
                let key = self.rng.u32(0..3);
                (Some(format!("{key} \\in DOMAIN {value}")), format!("{value}[{key}]"))
            }
            Kind::Optional(_) => (Some(format!("{value} # Nil")), value),
            Kind::Message(_) => (Some(format!(r#"{value}.type = "data""#)), format!("{value}.body")),
            Kind::Bool | Kind::Int | Kind::Text | Kind::Proc => unreachable!("a scalar has no parts"),
        };
        let unguarded = self.takes_a_risk() && !matches!(found, Kind::Optional(_));
        let reached = self.extract(inner, part, wanted);
        match guard {
            Some(guard) if !unguarded => format!("(IF {guard} THEN {reached} ELSE {})", self.constant(wanted)),
            _ => reached,
        }
    }

    fn constant(&mut self, kind: &Kind) -> String {
        let scope = std::mem::take(&mut self.scope);
        let literal = self.literal(kind);
        self.scope = scope;
        literal
    }

    fn key(&mut self, domain: Domain) -> String {
        let number = self.rng.choice(self.scope.iter().filter(|(_, kind)| *kind == Kind::Int).collect::<Vec<_>>());
        let number = number.map_or("1".to_owned(), |(name, _)| name.clone());
        match domain {
            Domain::Proc => format!("(IF {number} > 0 THEN P1 ELSE P2)"),
            Domain::FromOne | Domain::FromZero if self.takes_a_risk() => number,
            Domain::FromOne => format!("({number} % 2) + 1"),
            Domain::FromZero => format!("{number} % 2"),
            Domain::Fields => format!(r#"IF {number} = 1 THEN "a" ELSE "b""#),
        }
    }

    fn takes_a_risk(&mut self) -> bool {
        self.reckless && self.rng.u32(0..12) == 0
    }

    /// The forms that every kind has.
    fn general(&mut self, kind: &Kind, depth: u32) -> String {
        let safe = [
            "(IF $b THEN $k ELSE $k)",
            "(CASE $b -> $k [] $b -> $k [] OTHER -> $k)",
            "(LET #o == $o IN %k)",
            "(LET Local~(#o) == %k IN Local~($o))",
            "(LET #k == Head(<<>>) IN $k)",
            "(CHOOSE #k \\in {$k, $k} : TRUE)",
            "[#i \\in 0..2 |-> %k][$i % 3]",
            "Apply(LAMBDA #o : %k, $o)",
            "First($k, 1 \\div 0)",
            "(LET Iter~[n~ \\in 0..2] == IF n~ = 0 THEN $k ELSE LET #k == Iter~[n~ - 1] IN %k IN Iter~[2])",
        ];
        let risky = ["(CASE $b -> $k [] $b -> $k)", "(CHOOSE #k \\in $s : %b)", "$q[$i]", "Head($q)"];
        let forms: &[&str] = if self.takes_a_risk() { &risky } else { &safe };
        let other = self.familiar_kind();
        self.fill(forms, &[('k', kind), ('o', &other), ('s', &kind.set()), ('q', &kind.seq())], depth)
    }

    /// The operators that give this kind.
    fn particular(&mut self, kind: &Kind, depth: u32) -> String {
        let other = self.familiar_kind();
        let element = kind.parts().first().map_or(other.clone(), |&part| part.clone());
        let second = kind.parts().last().map_or(Kind::Int, |&part| part.clone());
        let forms = match kind {
            Kind::Bool if self.rng.u32(0..6) == 0 => vec![format!("($e \\in {})", element.universe())],
            Kind::Int if self.takes_a_risk() => {
                ["($i \\div $i)", "($i % $i)", "(IF Assert($b, \"risked\") THEN 1 ELSE 0)"].map(String::from).to_vec()
            }
            Kind::Table(domain, _) => {
                let (key, set) = (self.key(*domain), domain.set());
                vec![format!("[$k EXCEPT ![{key}] = LET #e == @ IN %e]"), format!("[#d \\in {set} |-> %e]")]
            }
            _ => operators(kind).into_iter().map(String::from).collect(),
        };
        if forms.is_empty() {
            return self.general(kind, depth);
        }
        let key = if let Kind::Table(domain, _) = kind { domain.element() } else { Kind::Int };
        let letters = [
            ('k', kind),
            ('e', &element),
            ('f', &second),
            ('d', &key),
            ('s', &element.set()),
            ('q', &element.seq()),
            ('g', &Kind::Bag(Box::new(element.clone()))),
            ('m', &Kind::Map(Box::new(other.clone()))),
            ('o', &other),
            ('u', &other.set()),
            ('n', &Kind::Int.set()),
        ];
        self.fill(&forms.iter().map(String::as_str).collect::<Vec<_>>(), &letters, depth)
    }

    /// Fills in one of `forms`. `~` becomes a number that makes a name unique.
    pub fn fill(&mut self, forms: &[&str], letters: Letters, depth: u32) -> String {
        let form = *self.rng.choice(forms).unwrap();
        let standard = [('i', &Kind::Int), ('b', &Kind::Bool), ('p', &Kind::Proc)];
        let kind_of =
            |letter| letters.iter().chain(&standard).find(|(found, _)| *found == letter).map(|(_, kind)| *kind);
        let (unique, mut bound) = (self.fresh_name(), Vec::new());
        let (mut text, mut rest) = (String::new(), form.chars().peekable());
        while let Some(c) = rest.next() {
            let hole = rest.peek().copied().and_then(kind_of).filter(|_| "$#%".contains(c));
            let Some(kind) = hole else {
                if c == '~' {
                    text += &unique
                } else {
                    text.push(c)
                }
                continue;
            };
            rest.next();
            if c == '#' {
                let name = self.fresh_name();
                text += &name;
                bound.push((name, kind.clone()));
            } else {
                let outer = self.scope.len();
                self.scope.extend(bound.iter().filter(|_| c == '%').cloned());
                text += &self.expression(kind, depth);
                self.scope.truncate(outer);
            }
        }
        text
    }
}

/// Letters: `e` and `f` are the kind's parts, or for a scalar any kind; `s`, `q` and `g` a set, sequence and bag of
/// `e`; `o` is any kind, `u` a set and `m` a map of it; `n` is a set of integers.
fn operators(kind: &Kind) -> Vec<&'static str> {
    match kind {
        Kind::Bool => vec![
            "($e = $e)",
            "($e /= $e)",
            "($e \\in $s)",
            "($e \\notin $s)",
            "($s \\subseteq $s)",
            "($s \\in SUBSET $s)",
            "($i < $i)",
            "($i >= $i)",
            "($i \\in $i..$i)",
            "($i \\in Nat)",
            "(\\lnot $b)",
            "($b /\\ $b)",
            "($b \\/ $b)",
            "($b => $b)",
            "($b <=> $b)",
            "(\\A #e \\in $s : %b)",
            "(\\E #e \\in $s, #p \\in Proc : %b)",
            "(\\E <<#e, #i>> \\in $s \\X $n : %b)",
            "BagIn($e, $g)",
            "($g \\sqsubseteq $g)",
        ],
        Kind::Int => vec![
            "($i + $i)",
            "($i + 1)",
            "($i - $i)",
            "(($i % 5) * ($i % 4))",
            "($i \\div 2)",
            "($i % 3)",
            "(-$i)",
            "(2 ^ ($i % 4))",
            "Cardinality($s)",
            "Len($q)",
            "Sum($n)",
            "CopiesIn($e, $g)",
            "BagCardinality($g)",
        ],
        Kind::Set(element) => {
            let mut forms = vec![
                "($k \\cup {$e})",
                "($k \\cup $k)",
                "($k \\cap $k)",
                "($k \\ {$e})",
                "($k \\ $k)",
                "{#e \\in $k : %b}",
                "{$e, $e}",
                "Image(LAMBDA #o : %e, $u)",
                "(UNION {$k, $k})",
                "Range($q)",
                "BagToSet($g)",
            ];
            forms.extend(match **element {
                Kind::Int => &["(($i % 3)..($i % 4))", "(DOMAIN $m)"][..],
                Kind::Proc => &["Proc", "(Proc \\ $k)"],
                Kind::Bool => &["BOOLEAN"],
                Kind::Set(_) => &["(SUBSET Few($e))"],
                _ => &[],
            });
            forms
        }
        Kind::Seq(_) => vec![
            "Append($k, $e)",
            "Append($k, $e)",
            "($k \\o $k)",
            "Rest($k)",
            "Reverse($k)",
            "SelectSeq($k, LAMBDA #e : %b)",
            "[#i \\in 1..($i % 3) |-> %e]",
            "[$k EXCEPT ![$i] = $e]",
            "(LET q~ == $k IN SubSeq(q~, 1, Len(q~) - 1))",
        ],
        Kind::Bag(_) => vec![
            "($k (+) SetToBag({$e}))",
            "($k (-) SetToBag($s))",
            "($k (+) $k)",
            "SetToBag($s)",
            "With($k, $e)",
            "[$k EXCEPT ![$e] = @ + 1]",
        ],
        Kind::Pair(..) => vec!["<<$e, $f>>", "[$k EXCEPT ![2] = LET #f == @ IN %f]"],
        Kind::Record(..) => vec![
            "[a |-> $e, b |-> $f]",
            "[$k EXCEPT !.a = LET #e == @ IN %e]",
            "[$k EXCEPT !.b = $f, !.a = $e]",
            "([b |-> $f] @@ $k)",
        ],
        Kind::Map(_) => vec!["($i :> $e @@ $k)", "($k @@ $k)", "[#i \\in $n |-> %e]", "[$k EXCEPT ![$i] = $e]", "$q"],
        Kind::Optional(_) => vec!["$e", "(IF $b THEN Nil ELSE $e)"],
        Kind::Message(_) => vec![r#"[type |-> "data", body |-> $e]"#],
        Kind::Text | Kind::Proc | Kind::Table(..) => Vec::new(),
    }
}
