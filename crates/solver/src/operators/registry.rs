//! Users' operators under names that a spec can give.

use std::any::Any;
use std::cell::RefCell;
use std::sync::Arc;

use crate::error::Error;

/// One of the six enums of operators: [`Init`](crate::Init), [`Selection`](crate::Selection),
/// [`Crossover`](crate::Crossover), [`Mutation`](crate::Mutation), [`LocalSearch`](crate::LocalSearch) and
/// [`Replacement`](crate::Replacement).
pub trait Operator: Sealed + Clone + Send + Sync + 'static {
    /// The key that names such an operator in a spec, such as `mutation`.
    const ROLE: &'static str;
    /// The names of the built-in ones.
    const NAMES: &'static [&'static str];

    /// The name of this one.
    fn name(&self) -> &str;
}

/// Not exported, so that only this crate implements [`Operator`].
pub trait Sealed: Sized {
    fn built_in(index: usize) -> Option<Self>;
    /// The same operator, marked as registered. `None` for a built-in one.
    fn registered(&self) -> Option<Self>;
}

/// What tells a registered operator from every other, and from its own earlier versions.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct OperatorName {
    /// Its [role](Operator::ROLE).
    pub role: &'static str,
    /// Its name in a spec.
    pub name: String,
    /// Its revision.
    pub revision: u32,
}

/// Operators of your own, which deserialization can then find by name.
///
/// ```
/// use tourlab_solver::{City, Mutate, Mutation, Ocga, OperatorRegistry, Toolkit};
///
/// struct Shuffle;
///
/// impl Mutate for Shuffle {
///     fn mutate(&self, tour: &mut [City], toolkit: &mut Toolkit<'_>) {
///         toolkit.random().shuffle(tour);
///     }
/// }
///
/// let mut registry = OperatorRegistry::default();
/// registry.register(Mutation::custom("shuffle", Shuffle), 1)?;
/// let (ocga, used) = registry.resolve(|| serde_json::from_str::<Ocga>(r#"{"mutation": "shuffle"}"#));
/// assert!(ocga.is_ok());
/// assert_eq!(used[0].name, "shuffle");
/// # Ok::<(), tourlab_solver::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct OperatorRegistry {
    entries: Vec<(OperatorName, Arc<dyn Any + Send + Sync>)>,
}

thread_local! {
    /// The registry that deserialization on this thread asks, and the operators that it has given out.
    /// Serde has no other way to hand context to a derived implementation.
    static IN_USE: RefCell<(OperatorRegistry, Vec<OperatorName>)> = RefCell::default();
}

impl OperatorRegistry {
    /// Adds an operator that one of the enums' `custom` functions made. Raise `revision` with every
    /// change that alters its results, so that stored runs are not reused.
    pub fn register<O: Operator>(&mut self, operator: O, revision: u32) -> Result<(), Error> {
        let name = operator.name();
        let refuse = |cause: &str| Error::Parameter {
            name: O::ROLE,
            reason: format!("{name:?} {cause}"),
        };
        let registered = operator
            .registered()
            .ok_or_else(|| refuse("is built in, and needs no registering"))?;
        if !OperatorName::is_valid(name) {
            return Err(refuse(
                "must be named with lower-case letters, digits, - and _, starting with a letter",
            ));
        }
        if self.names::<O>().any(|taken| taken == name) {
            return Err(refuse("exists already; choose another name"));
        }
        let name = OperatorName {
            role: O::ROLE,
            name: name.to_owned(),
            revision,
        };
        self.entries.push((name, Arc::new(registered)));
        Ok(())
    }

    /// The names of all operators of one role: the built-in ones, and then those registered.
    pub fn names<O: Operator>(&self) -> impl Iterator<Item = &str> {
        let registered = self
            .entries
            .iter()
            .filter(|(entry, _)| entry.role == O::ROLE);
        O::NAMES
            .iter()
            .copied()
            .chain(registered.map(|(entry, _)| entry.name.as_str()))
    }

    /// Calls `deserialize`, in which the registered names are known. Also returns those that it used.
    pub fn resolve<T>(&self, deserialize: impl FnOnce() -> T) -> (T, Vec<OperatorName>) {
        /// Puts the outer registry back, even after a panic.
        struct Restore((OperatorRegistry, Vec<OperatorName>));

        impl Drop for Restore {
            fn drop(&mut self) {
                IN_USE.set(std::mem::take(&mut self.0));
            }
        }

        let _outer = Restore(IN_USE.replace((self.clone(), Vec::new())));
        let result = deserialize();
        let (_, mut used) = IN_USE.take();
        used.sort();
        used.dedup();
        (result, used)
    }
}

impl std::fmt::Display for OperatorName {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} {}, revision {}", self.role, self.name, self.revision)
    }
}

impl OperatorName {
    /// Whether a spec can give this as the name of an operator or an algorithm, and not be misread.
    pub fn is_valid(name: &str) -> bool {
        let is_plain =
            |c: char| c.is_ascii_lowercase() || c.is_ascii_digit() || c == '-' || c == '_';
        name.starts_with(|c: char| c.is_ascii_lowercase()) && name.chars().all(is_plain)
    }
}

/// The operator of this name, among the built-in ones and those of the registry in use. The error is
/// worded as serde words it.
pub(super) fn find<O: Operator>(name: &str) -> Result<O, String> {
    if let Some(operator) = O::NAMES
        .iter()
        .position(|&other| other == name)
        .and_then(O::built_in)
    {
        return Ok(operator);
    }
    IN_USE.with_borrow_mut(|(registry, used)| {
        for (entry, operator) in &registry.entries {
            if let Some(operator) = operator.downcast_ref::<O>().filter(|_| entry.name == name) {
                used.push(entry.clone());
                return Ok(operator.clone());
            }
        }
        let names: Vec<String> = registry
            .names::<O>()
            .map(|name| format!("`{name}`"))
            .collect();
        Err(format!(
            "unknown variant `{name}`, expected one of {}",
            names.join(", ")
        ))
    })
}
