use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use syn::{ext::IdentExt, parse_quote, Block, Error, Expr, ItemFn, Result, ReturnType, Stmt};

pub enum Timing {
    Transaction,
    Scope,
}

pub fn time(timing: Timing, name: TokenStream, function: TokenStream) -> Result<TokenStream> {
    let mut function: ItemFn = syn::parse2(function)?;
    let own_name = function.sig.ident.unraw().to_string();
    let name = if name.is_empty() {
        quote!(@function #own_name)
    } else {
        syn::parse2::<Expr>(name)?.into_token_stream()
    };
    if let (Timing::Transaction, Some(future)) = (&timing, boxed_future(&mut function.block)) {
        *future = parse_quote!(::tailgate::future!(#name, #future));
        return Ok(function.into_token_stream());
    }
    let body = &function.block;
    let statements = &body.stmts;
    *function.block = match (timing, &function.sig.asyncness) {
        (Timing::Transaction, None) => {
            parse_quote!({ let _tailgate = ::tailgate::txn!(#name); #(#statements)* })
        }
        (Timing::Scope, None) => parse_quote!({ let _tailgate = ::tailgate::scope!(#name); #(#statements)* }),
        (Timing::Transaction, Some(_)) => {
            let hint = type_hint(&function.sig.output);
            parse_quote!({ ::tailgate::future!(#name, async move { #hint #(#statements)* }).await })
        }
        (Timing::Scope, Some(token)) => {
            return Err(Error::new_spanned(
                token,
                "a scope cannot span an `.await`. Use #[tailgate::transaction]",
            ))
        }
    };
    Ok(function.into_token_stream())
}

/// Returns the async block of a body that ends in `Box::pin(async move { … })`. `#[async_trait]` rewrites an async
/// function into that form before this macro sees it.
fn boxed_future(body: &mut Block) -> Option<&mut Expr> {
    let Some(Stmt::Expr(Expr::Call(call), None)) = body.stmts.last_mut() else { return None };
    let is_pin = call.func.to_token_stream().to_string().ends_with("Box :: pin");
    call.args.first_mut().filter(|future| is_pin && matches!(future, Expr::Async(_)))
}

/// Returns an unreachable `return` statement that gives an async block the function's return type. An async block
/// cannot declare a return type, but `?` and coercions in its body need one.
fn type_hint(output: &ReturnType) -> TokenStream {
    match output {
        ReturnType::Type(_, own) if !own.to_token_stream().to_string().contains("impl ") => quote! {
            #[allow(unreachable_code, clippy::diverging_sub_expression, clippy::needless_return, clippy::empty_loop)]
            if false {
                let never: #own = loop {};
                return never;
            }
        },
        _ => TokenStream::new(),
    }
}
