/// A group of operations. Reports list operations by category, and a threshold or a budget can select one as
/// `category:NAME`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Category {
    /// The category's name in reports and in the config.
    pub name: &'static str,
    /// A short description of the operations in the category.
    pub description: &'static str,
    /// The category's place in reports. The lowest priority is listed first.
    pub priority: i32,
}

impl Category {
    /// Creates a category. Store it in a `const`, and share that among your operations.
    pub const fn new(name: &'static str, description: &'static str, priority: i32) -> Self {
        Self { name, description, priority }
    }
}

/// A name for a transaction, scope or probe that the compiler checks. Every macro that takes a name accepts an
/// `Operation` in place of a string.
///
/// ```
/// use tailgate::{Category, Operation};
///
/// struct Query {
///     writes: bool,
/// }
///
/// impl Operation for Query {
///     fn name(&self) -> &'static str {
///         if self.writes { "Write" } else { "Read" }
///     }
///     fn category(&self) -> Option<Category> {
///         Some(Category::new("SQL", "The database", 1))
///     }
/// }
///
/// let _txn = tailgate::txn!(Query { writes: true });
/// ```
pub trait Operation {
    /// Returns the operation's name. Use few distinct names, because each is kept until the process ends.
    fn name(&self) -> &'static str;

    /// Returns the operation's category, if it has one. The result is cached for each name.
    fn category(&self) -> Option<Category> {
        None
    }

    /// Returns the type that the name belongs to. If two types use the same name, reports prefix each with its type.
    #[doc(hidden)]
    fn owner(&self) -> &'static str {
        let name = core::any::type_name::<Self>();
        name.split_once('<').map_or(name, |(without_parameters, _)| without_parameters)
    }
}

impl Operation for &'static str {
    fn name(&self) -> &'static str {
        self
    }

    fn owner(&self) -> &'static str {
        ""
    }
}

impl<T: Operation> Operation for &T {
    fn name(&self) -> &'static str {
        T::name(self)
    }

    fn category(&self) -> Option<Category> {
        T::category(self)
    }

    fn owner(&self) -> &'static str {
        T::owner(self)
    }
}
