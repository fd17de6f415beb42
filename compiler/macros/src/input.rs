//! What stands between the macro's braces.

use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::{Attribute, Error, Ident, LitStr, Result, Token, Visibility, braced, bracketed};

/// `pub mod name { key: value, .. }`
pub struct Input {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub name: Ident,
    pub spec: Text,
    pub config: Option<Text>,
    pub include: Vec<LitStr>,
}

/// A module or a configuration.
pub enum Text {
    Inline(LitStr),
    Path(LitStr),
}

impl Text {
    pub fn literal(&self) -> &LitStr {
        let (Self::Inline(literal) | Self::Path(literal)) = self;
        literal
    }
}

impl Parse for Input {
    fn parse(input: ParseStream) -> Result<Self> {
        let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
        input.parse::<Token![mod]>()?;
        let (name, body): (Ident, _);
        name = input.parse()?;
        braced!(body in input);
        let (mut spec, mut config, mut include) = (None, None, Vec::new());
        while !body.is_empty() {
            let key: Ident = body.parse()?;
            body.parse::<Token![:]>()?;
            let once = |slot: &mut Option<Text>, text: Text, what: &str| match slot.replace(text) {
                Some(_) => Err(Error::new(key.span(), format!("the {what} is given twice"))),
                None => Ok(()),
            };
            match key.to_string().as_str() {
                "spec" => once(&mut spec, Text::Inline(body.parse()?), "spec")?,
                "spec_path" => once(&mut spec, Text::Path(body.parse()?), "spec")?,
                "config" => once(&mut config, Text::Inline(body.parse()?), "configuration")?,
                "config_path" => once(&mut config, Text::Path(body.parse()?), "configuration")?,
                "include" => {
                    let folders;
                    bracketed!(folders in body);
                    include.extend(Punctuated::<LitStr, Token![,]>::parse_terminated(&folders)?);
                }
                _ => {
                    let expected = "expected `spec`, `spec_path`, `config`, `config_path` or `include`";
                    return Err(Error::new(key.span(), expected));
                }
            }
            if !body.is_empty() {
                body.parse::<Token![,]>()?;
            }
        }
        let missing = || Error::new(name.span(), "give the spec, as `spec: r#\"..\"#` or `spec_path: \"Spec.tla\"`");
        Ok(Self { spec: spec.ok_or_else(missing)?, attributes, visibility, name, config, include })
    }
}
