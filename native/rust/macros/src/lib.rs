//! The derive and attribute macros of the crate `tailgate`. Use them through that crate.

mod function;
mod operation;

use function::Timing;
use proc_macro::TokenStream;

/// Implements `Operation` for an enum, so that each variant can name a transaction, scope or probe.
///
/// ```
/// use tailgate::{Category, Operation};
///
/// const IO: Category = Category::new("IO", "Disk and network", 1);
/// const CPU: Category = Category::new("CPU", "Computing", 2);
///
/// #[derive(Operation)]
/// #[operation(category = IO)]
/// enum Op {
///     Read,
///     Write(usize),
///     #[operation(name = "Parse", category = CPU)]
///     ParseOrder { bytes: usize },
/// }
///
/// let _txn = tailgate::txn!(Op::Read);
/// assert_eq!(Op::Write(3).category(), Some(IO));
/// assert_eq!(Op::ParseOrder { bytes: 9 }.name(), "Parse");
/// ```
#[proc_macro_derive(Operation, attributes(operation))]
pub fn derive_operation(input: TokenStream) -> TokenStream {
    finish(syn::parse(input).and_then(operation::derive))
}

/// Times each call of a function as a transaction, which has the function's name unless another is given. The function
/// may be `async`.
///
/// ```
/// #[tailgate::transaction]
/// fn cancel() {}
///
/// #[tailgate::transaction("Order")]
/// async fn handle(quantity: u32) -> Result<u32, std::num::ParseIntError> {
///     Ok(quantity * "2".parse::<u32>()?)
/// }
/// ```
#[proc_macro_attribute]
pub fn transaction(name: TokenStream, function: TokenStream) -> TokenStream {
    finish(function::time(Timing::Transaction, name.into(), function.into()))
}

/// Times each call of a function as a scope, which has the function's name unless another is given.
#[proc_macro_attribute]
pub fn scoped(name: TokenStream, function: TokenStream) -> TokenStream {
    finish(function::time(Timing::Scope, name.into(), function.into()))
}

fn finish(code: syn::Result<proc_macro2::TokenStream>) -> TokenStream {
    code.unwrap_or_else(syn::Error::into_compile_error).into()
}
