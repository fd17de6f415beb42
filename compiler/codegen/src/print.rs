//! Tokens as readable text.

use proc_macro2::TokenStream;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, Stmt};
use tlac_source::Diagnostic;

/// The text of a file.
pub fn print(tokens: TokenStream) -> Result<String, Diagnostic> {
    let bug =
        |error| Diagnostic::error(format!("tlac generated Rust that does not parse ({error}); this is a bug in tlac"));
    let mut file = syn::parse2(tokens).map_err(bug)?;
    Tidy.visit_file_mut(&mut file);
    // The printer leaves no blank line between items.
    Ok(prettyplease::unparse(&file).replace("\n}\n", "\n}\n\n").trim_end().to_owned() + "\n")
}

/// Drops all parentheses, as the printer puts back those that are needed, and the braces of a block that ends another.
struct Tidy;

impl VisitMut for Tidy {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        while let Expr::Paren(parenthesised) = expr {
            *expr = std::mem::replace(&mut *parenthesised.expr, Expr::PLACEHOLDER);
        }
        visit_mut::visit_expr_mut(self, expr);
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        visit_mut::visit_block_mut(self, block);
        if let Some(Stmt::Expr(Expr::Block(last), None)) = block.stmts.last_mut()
            && last.label.is_none()
        {
            let inner = std::mem::take(&mut last.block.stmts);
            block.stmts.pop();
            block.stmts.extend(inner);
        }
    }
}
