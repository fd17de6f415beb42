//! TLA+ and PlusCal specs inside Rust programs.
//!
//! [`tla!`] compiles a spec into a module with typed states and actions. A test can check the model, drive an
//! implementation through its behaviours, or have a [`Monitor`] follow what the implementation does.

#[doc(hidden)]
pub use tlac_embed as __embed;
#[cfg(feature = "tracing")]
pub use tlac_embed::MonitorLayer;
pub use tlac_embed::{
    Behaviour, CheckOptions, Error, ErrorKind, Monitor, MonitorOptions, Report, Spec, Value, Verdict,
};
/// Compiles a spec and its configuration into a module.
///
/// ```
/// tlac::tla! {
///     mod light {
///         spec: r#"
///             ---- MODULE Light ----
///             VARIABLE colour
///             Change(from, to) == colour = from /\ colour' = to
///             Init == colour = "red"
///             Next == Change("red", "green") \/ Change("green", "red")
///             Lit == colour \in {"red", "green"}
///             ====
///         "#,
///         config: "INIT Init NEXT Next INVARIANT Lit",
///     }
/// }
///
/// use light::{Action, Colour};
///
/// light::check()?.assert_holds();
///
/// let mut monitor = light::monitor()?;
/// monitor.step(&Action::Change(Colour::Red, Colour::Green))?;
/// assert!(monitor.step(&Action::Change(Colour::Red, Colour::Green)).is_err());
/// # Ok::<(), tlac::Error>(())
/// ```
///
/// | Key | Value |
/// |---|---|
/// | `spec` or `spec_path` | a module, in TLA+ or with a PlusCal algorithm; or its file |
/// | `config` or `config_path` | the configuration, or its file; by default the one beside the spec or in it |
/// | `include` | more folders to seek modules in, as `["specs/common"]` |
///
/// Paths start at the folder of `Cargo.toml`. The module has the types `State`, `PartialState` and `Action`, and the
/// functions `initial_states`, `successors`, `invariants::*`, `check`, `check_with`, `random_behaviours`,
/// `covering_behaviours` and `monitor`. `cargo doc --document-private-items` shows them for your spec.
pub use tlac_macros::tla;
