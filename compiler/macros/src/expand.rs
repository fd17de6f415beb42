//! From the macro's input to a module, or to errors at the spec's own lines.

use std::env;
use std::path::{Path, PathBuf};

use proc_macro2::TokenStream;
use quote::quote;
use syn::LitStr;
use tlac_bindings::Monitored;
use tlac_driver::{ConfigSource, Failure, Session, Stage};
use tlac_engine::report::{Style, describe};
use tlac_engine::{Finding, Options, Trace};

use crate::input::{Input, Text};

pub fn expand(input: &Input) -> TokenStream {
    let Input { attributes, visibility, name, include, .. } = input;
    let mut session = Session::new(&include.iter().map(located).collect::<Vec<_>>());
    let contents = contents(input, &mut session)
        .unwrap_or_else(|errors| errors.into_iter().map(syn::Error::into_compile_error).collect());
    // Cargo builds again when a file or variable that the code mentions changes.
    let files = session.files_read.iter().filter(|file| file.is_file()).filter_map(|file| file.canonicalize().ok());
    let files = files.filter_map(|file| file.into_os_string().into_string().ok());
    quote! {
        #(#attributes)*
        #[allow(unused, clippy::all, clippy::pedantic)]
        #visibility mod #name {
            #(const _: &[u8] = include_bytes!(#files);)*
            const _: Option<&str> = option_env!("TLA_PATH");
            #contents
        }
    }
}

fn contents(input: &Input, session: &mut Session) -> Result<TokenStream, Vec<syn::Error>> {
    let loaded = match &input.spec {
        Text::Path(path) => session.load_spec(&located(path)),
        Text::Inline(text) => session.load_text(&text.span().unwrap().file(), &in_place(text), &package_folder()),
    };
    let loaded = loaded.map_err(|failure| errors(input, session, failure))?;
    let config = match &input.config {
        Some(Text::Path(path)) => session.load_config(&loaded, &ConfigSource::File(located(path)), None),
        Some(Text::Inline(text)) => session.load_config(&loaded, &ConfigSource::Text(text.value()), None),
        None => {
            let fallback = matches!(input.spec, Text::Inline(_)).then_some("SPECIFICATION Spec");
            session.load_config(&loaded, &ConfigSource::Default, fallback)
        }
    };
    let fail = |failure| errors(input, session, failure);
    let config = config.map_err(fail)?;
    let mut checked = session.prepare(&loaded, &config).map_err(fail)?;
    if let Err(violation) = checked.check_assumptions(&Options::default()) {
        let report = describe(&checked.description, &Finding::new(violation, Trace::default()), Style::Plain);
        return Err(vec![syn::Error::new(
            input.spec.literal().span(),
            report.trim_start_matches("Error: ").trim_end(),
        )]);
    }
    let monitored = Monitored::new(&checked).map_err(|error| fail(Stage::Configuration.fail([error])))?;
    let generation_failed = |error| fail(Stage::Evaluation.fail([error]));
    let model = monitored.model().map_err(generation_failed)?;
    let checker = tlac_codegen::generate_inline(&checked.model, &session.sources, checked.description.clone());
    let (checker, facade) = (checker.map_err(generation_failed)?, monitored.facade(&config, true));
    Ok(quote! {
        use ::tlac::__embed as tlac_embed;

        #facade

        mod model {
            #model
            use super::rt::tlac_typed;
        }

        mod checker {
            #checker
            use super::rt::tlac_typed;
        }
    })
}

/// An inline spec with as many lines before it as it has in the Rust file, so that its positions are those in that file.
fn in_place(text: &LitStr) -> String {
    let span = text.span().unwrap();
    let quotation_mark = text.token().to_string().find('"').unwrap_or(0);
    "\n".repeat(span.line().saturating_sub(1)) + &" ".repeat(span.column() + quotation_mark) + &text.value()
}

/// The folder of the user's `Cargo.toml`, from the current folder if it lies within that, to keep messages short.
fn package_folder() -> PathBuf {
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    let within = env::current_dir().ok().and_then(|current| package.strip_prefix(current).map(Path::to_owned).ok());
    within.unwrap_or(package)
}

fn located(path: &LitStr) -> PathBuf {
    package_folder().join(path.value())
}

fn errors(input: &Input, session: &Session, failure: Failure) -> Vec<syn::Error> {
    let culprit = input.config.as_ref().filter(|_| failure.stage == Stage::Configuration).unwrap_or(&input.spec);
    let errors = failure.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).map(|error| {
        let text = error.render(&session.sources, tlac_source::Style::Plain);
        syn::Error::new(culprit.literal().span(), text.strip_prefix("error: ").unwrap_or(&text).trim_end())
    });
    errors.collect()
}
