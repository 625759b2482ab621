/// Why an algorithm cannot run, or why its run gave no result.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is out of range, or does not suit the instance.
    #[error("{name} {reason}")]
    Parameter {
        /// The parameter's key in a spec.
        name: &'static str,
        /// The rest of the sentence: what it must be, and what it is.
        reason: String,
    },
    /// The algorithm cannot handle something that the instance has.
    #[error("{0}")]
    Unsupported(String),
    /// The missing edges, the fixed edges or the ends of a path leave no tour, or the run found none.
    #[error("{}: {reason}", if *.is_proven { "no tour exists" } else { "no tour was found, though one may exist" })]
    NoTour {
        /// Whether none exists.
        is_proven: bool,
        /// What stands in the way.
        reason: String,
    },
    /// The instance or the starting tour is not valid.
    #[error(transparent)]
    Instance(#[from] tourlab_tsplib::Error),
    /// An algorithm or an operator broke its contract, as by returning something that is no tour.
    #[error("{0}")]
    Contract(String),
}
