//! Tokens as readable text.

use proc_macro2::TokenStream;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, ExprCall, ExprIndex, ExprParen, Stmt};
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
        // The printer leaves these out after a prefix operator, where rustc may still take the block for a statement.
        if let Expr::Index(ExprIndex { expr: base, .. }) | Expr::Call(ExprCall { func: base, .. }) = expr
            && matches!(**base, Expr::Block(_) | Expr::If(_) | Expr::Match(_))
        {
            let expr = Box::new(std::mem::replace(&mut **base, Expr::PLACEHOLDER));
            **base = Expr::Paren(ExprParen { attrs: Vec::new(), paren_token: Default::default(), expr });
        }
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

#[cfg(test)]
mod tests {
    #[test]
    fn an_indexed_block_keeps_its_parentheses() {
        let text = super::print(quote::quote!(
            fn f() -> bool {
                !(({
                    g();
                    a
                })[(0)])
            }
        ))
        .unwrap();
        assert_eq!(text.split_whitespace().collect::<String>(), "fnf()->bool{!({g();a})[0]}");
    }
}
