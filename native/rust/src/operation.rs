/// A group of operations. Reports list by it, and a threshold or a budget can name it as `category:NAME`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Category {
    /// What reports and the config call it.
    pub name: &'static str,
    /// A few words on what is in it.
    pub description: &'static str,
    /// The lowest is listed first.
    pub priority: i32,
}

impl Category {
    /// Make it a `const`, and share that among your operations.
    pub const fn new(name: &'static str, description: &'static str, priority: i32) -> Self {
        Self { name, description, priority }
    }
}

/// A name that the compiler checks. Every macro takes one in place of a string.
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
    /// There should be few names, since each is kept for ever.
    fn name(&self) -> &'static str;

    /// It is asked once for each name.
    fn category(&self) -> Option<Category> {
        None
    }

    /// The type that the name belongs to. Where two types have one name, reports put this before each.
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
