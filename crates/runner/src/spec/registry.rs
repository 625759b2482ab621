//! The kinds and operators that specs can name: ours, and those that a user's program adds.

use std::sync::Arc;

use tourlab_solver::reference::{Auto, Eax, Exact, LinKernighan};
use tourlab_solver::{
    Dvpac, Grafted, Init, MultiCrossover, NearestNeighbor, Ocga, Operator, OperatorName,
    OperatorRegistry, TwoLevel, TwoOpt,
};

use super::keys;
use super::kind::KindEntry;
use super::start::Start;
use crate::error::{Error, Result, unknown};
use crate::host::Turns;

pub struct Registry {
    pub kinds: Vec<KindEntry>,
    pub operators: OperatorRegistry,
    /// The interpreter that runs the hosted kinds, and all registered operators.
    pub turns: Option<Arc<Turns>>,
    /// Why something could not be registered.
    refusals: Vec<String>,
}

impl Default for Registry {
    fn default() -> Self {
        let kinds = vec![
            KindEntry::of::<TwoLevel>(),
            KindEntry::of::<MultiCrossover>(),
            KindEntry::of::<Grafted>(),
            KindEntry::of::<Ocga>(),
            KindEntry::of::<Dvpac>(),
            KindEntry::of::<NearestNeighbor>(),
            KindEntry::of::<TwoOpt>(),
            KindEntry::of::<Eax>(),
            KindEntry::of::<LinKernighan>(),
            KindEntry::of::<Exact>(),
            KindEntry::of::<Auto>(),
            KindEntry::external(),
        ];
        Self {
            kinds,
            operators: OperatorRegistry::default(),
            turns: None,
            refusals: Vec::new(),
        }
    }
}

impl Registry {
    pub fn add_kind(&mut self, kind: KindEntry) {
        if self.kinds.iter().any(|other| other.name == kind.name) {
            self.refusals.push(format!(
                "kind {:?} exists already; choose another name",
                kind.name
            ));
        } else {
            self.kinds.push(kind);
        }
    }

    pub fn add_operator<O: Operator>(&mut self, operator: O, revision: u32) {
        if O::ROLE == Init::ROLE && operator.name() == Start::PUBLISHED {
            self.refusals.push(format!(
                "init {:?} exists already; choose another name",
                Start::PUBLISHED
            ));
        } else if let Err(error) = self.operators.register(operator, revision) {
            self.refusals.push(error.to_string());
        }
    }

    /// Fails on the first kind or operator that a spec could not use.
    pub fn check(&self) -> Result<()> {
        let of_kind = |kind: &KindEntry| {
            Some(format!(
                "kind {:?} {}",
                kind.name,
                self.check_kind(kind).err()?
            ))
        };
        match self
            .refusals
            .first()
            .cloned()
            .or_else(|| self.kinds.iter().find_map(of_kind))
        {
            Some(cause) => Err(Error::at("cannot register", cause)),
            None => Ok(()),
        }
    }

    fn check_kind(&self, kind: &KindEntry) -> Result<(), String> {
        const SPELLING: &str = "lower-case letters, digits, - and _, starting with a letter";
        if !OperatorName::is_valid(&kind.name) {
            return Err(format!("must be named with {SPELLING}"));
        }
        for key in kind.defaults.keys() {
            if !OperatorName::is_valid(key) {
                return Err(format!(
                    "has the parameter {key:?}, which must be named with {SPELLING}"
                ));
            }
            if keys::is_reserved(key) {
                return Err(format!(
                    "has the parameter {key:?}, which is a key or a column of every spec; rename it"
                ));
            }
        }
        if let Some(key) = kind
            .added_parameters()
            .iter()
            .find(|&&key| !kind.defaults.contains_key(key))
        {
            return Err(format!(
                "lists {key:?} in ADDED_PARAMETERS, but has no such parameter"
            ));
        }
        match kind.build(&kind.defaults, &self.operators) {
            Ok(_) => Ok(()),
            Err(cause) => Err(format!(
                "cannot read its own defaults back ({cause}); it must be a struct with named fields, whose \
                 default operators are built in"
            )),
        }
    }

    pub fn kind(&self, name: &str) -> Result<&KindEntry, String> {
        let kind = self
            .kinds
            .iter()
            .find(|kind| kind.name.eq_ignore_ascii_case(name));
        kind.ok_or_else(|| unknown("kind", name, self.kinds.iter().map(|kind| &kind.name)))
    }
}
