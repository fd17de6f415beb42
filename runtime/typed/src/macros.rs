//! The traits of generated structs and enums, which are all alike.

/// Implements a trait for a generated struct, given its fields and, for a record, their names.
#[macro_export]
macro_rules! structure {
    (Data for $type:ty { $($field:ident),* } $keys:expr) => {
        impl<'a> $crate::Show for $type {
            #[inline]
            fn to_value(&self, cx: &$crate::Context) -> $crate::value::Value {
                cx.structure(&$keys, &[$(&self.$field),*])
            }
        }

        impl<'a> $crate::Export for $type {
            #[inline]
            fn export(&self, cx: &$crate::Context, out: &mut ::std::vec::Vec<u8>) {
                cx.begin_structure(&$keys, <[&str]>::len(&[$(stringify!($field)),*]), out);
                $($crate::Export::export(&self.$field, cx, out);)*
            }
        }

        impl<'a> $crate::Data<'a> for $type {
            #[inline]
            fn from_value(value: &$crate::value::Value, cx: &$crate::Context<'a>) -> ::core::option::Option<Self> {
                let mut fields = cx.fields(value, &$keys, <[&str]>::len(&[$(stringify!($field)),*]))?;
                ::core::option::Option::Some(Self { $($field: $crate::Data::from_value(fields.next()?, cx)?),* })
            }

            #[inline]
            fn is(&self, value: &$crate::value::Value, cx: &$crate::Context<'a>) -> bool {
                cx.fields(value, &$keys, <[&str]>::len(&[$(stringify!($field)),*])).is_some_and(|mut fields| {
                    true $(&& fields.next().is_some_and(|field| $crate::Data::is(&self.$field, field, cx)))*
                })
            }
        }
    };
    (Comparable for $type:ty { $($field:ident),* } $outline:expr) => {
        impl<'a> $crate::Comparable for $type {
            #[inline]
            fn comparable(&self, other: &Self, cx: &$crate::Context) -> bool {
                $(if self.$field != other.$field {
                    return $crate::Comparable::comparable(&self.$field, &other.$field, cx);
                })*
                true
            }

            #[inline]
            fn outline(&self, _: &$crate::Context) -> $crate::Outline {
                $outline
            }
        }
    };
    (Symmetric for $type:ty { $($field:ident),* }) => {
        impl<'a> $crate::Symmetric for $type {
            #[inline]
            fn hash_under(&self, renaming: &$crate::Renaming) -> u64 {
                let hash = 0x243f_6a88_85a3_08d3;
                $(let hash = $crate::mix(hash, $crate::Symmetric::hash_under(&self.$field, renaming));)*
                hash
            }

            #[inline]
            fn sign(&self, place: u64, signatures: &mut $crate::Signatures) {
                $(
                    let place = $crate::mix(place, 1 << 40);
                    $crate::Symmetric::sign(&self.$field, place, signatures);
                )*
            }
        }
    };
}

/// Implements a trait for a generated enum, given its variants, and for `Symmetric` a number for each.
#[macro_export]
macro_rules! alternatives {
    (Data for $type:ty { $($variant:ident),* }) => {
        impl<'a> $crate::Show for $type {
            #[inline]
            fn to_value(&self, cx: &$crate::Context) -> $crate::value::Value {
                match self {
                    $(Self::$variant(inner) => $crate::Show::to_value(inner, cx),)*
                }
            }
        }

        impl<'a> $crate::Export for $type {
            #[inline]
            fn export(&self, cx: &$crate::Context, out: &mut ::std::vec::Vec<u8>) {
                match self {
                    $(Self::$variant(inner) => $crate::Export::export(inner, cx, out),)*
                }
            }
        }

        impl<'a> $crate::Data<'a> for $type {
            #[inline]
            fn from_value(value: &$crate::value::Value, cx: &$crate::Context<'a>) -> ::core::option::Option<Self> {
                $(if let ::core::option::Option::Some(inner) = $crate::Data::from_value(value, cx) {
                    return ::core::option::Option::Some(Self::$variant(inner));
                })*
                ::core::option::Option::None
            }

            #[inline]
            fn is(&self, value: &$crate::value::Value, cx: &$crate::Context<'a>) -> bool {
                match self {
                    $(Self::$variant(inner) => $crate::Data::is(inner, value, cx),)*
                }
            }
        }
    };
    (Comparable for $type:ty { $($variant:ident),* }) => {
        impl<'a> $crate::Comparable for $type {
            #[inline]
            fn comparable(&self, other: &Self, cx: &$crate::Context) -> bool {
                match (self, other) {
                    $((Self::$variant(a), Self::$variant(b)) => $crate::Comparable::comparable(a, b, cx),)*
                    _ => $crate::Comparable::outline(self, cx).admits($crate::Comparable::outline(other, cx)),
                }
            }

            #[inline]
            fn outline(&self, cx: &$crate::Context) -> $crate::Outline {
                match self {
                    $(Self::$variant(inner) => $crate::Comparable::outline(inner, cx),)*
                }
            }
        }
    };
    (Symmetric for $type:ty { $($variant:ident = $tag:literal),* }) => {
        impl<'a> $crate::Symmetric for $type {
            #[inline]
            fn hash_under(&self, renaming: &$crate::Renaming) -> u64 {
                match self {
                    $(Self::$variant(inner) => {
                        $crate::mix($crate::mix($tag, 0), $crate::Symmetric::hash_under(inner, renaming))
                    })*
                }
            }
        }
    };
}
