//! Builds a [`Header`] from declarations, by the same rules for every format.

use std::collections::HashSet;
use std::sync::Arc;

use crate::error::Failure;
use crate::logic::MAX_WIDTH;
use crate::name::{split_reference, unescape};
use crate::{Format, Header, SignalId, Variable};

const MAX_SCOPE_DEPTH: usize = 256;
const MAX_VARIABLES: usize = 4_000_000;
/// Every scope holds its whole path, so a small file could otherwise ask for much memory.
const MAX_NAME_BYTES_IN_ALL: usize = 1 << 30;

#[derive(Default)]
pub(crate) struct Declarations {
    /// The open scopes as the file names them.
    open: Vec<String>,
    /// Their path, once a variable has needed it.
    current: Option<Arc<[String]>>,
    paths: HashSet<Arc<[String]>>,
    variables: Vec<Variable>,
    widths: Vec<u32>,
    name_bytes: usize,
}

impl Declarations {
    pub fn enter(&mut self, scope: &str) -> Result<(), Failure> {
        if self.open.len() == MAX_SCOPE_DEPTH {
            return Err(past_limit(&format!("scopes nest more than {MAX_SCOPE_DEPTH} deep")));
        }
        self.open.push(unescape(scope.trim()).to_owned());
        self.current = None;
        Ok(())
    }

    pub fn leave(&mut self) {
        self.open.pop();
        self.current = None;
    }

    /// Lists a variable, as an alias of `known` or else on a new signal. `None` if it is left out.
    pub fn variable(
        &mut self,
        reference: &str,
        width: u32,
        constant: bool,
        known: Option<SignalId>,
    ) -> Result<Option<SignalId>, Failure> {
        if !(1..=MAX_WIDTH).contains(&width) || known.is_some_and(|id| self.widths[id.index()] != width) {
            return Ok(None);
        }
        let (mut name, range) = split_reference(reference, width);
        let mut scope = self.current_path();
        if name.starts_with('[')
            && let Some((array, outer)) = scope.split_last()
        {
            name.insert_str(0, array);
            scope = self.share(outer);
        }

        self.name_bytes += name.len();
        if self.variables.len() == MAX_VARIABLES {
            return Err(past_limit(&format!("there are more than {MAX_VARIABLES} variables")));
        }
        if self.name_bytes > MAX_NAME_BYTES_IN_ALL {
            return Err(past_limit("the names take more than 1 GB"));
        }
        let signal = known.unwrap_or_else(|| {
            self.widths.push(width);
            SignalId::from_index(self.widths.len() - 1)
        });
        self.variables.push(Variable { scope, name, range, width, signal, constant });
        Ok(Some(signal))
    }

    pub fn finish(self, format: Format, tick_s: f64) -> Header {
        let signal_count = self.widths.len();
        Header {
            format,
            tick_s,
            tick_is_assumed: false,
            start_s: 0.0,
            variables: self.variables,
            signal_count,
            analog_channels: Vec::new(),
        }
    }

    fn current_path(&mut self) -> Arc<[String]> {
        if let Some(path) = &self.current {
            return path.clone();
        }
        let mut path: Vec<String> = Vec::new();
        // Verilator wraps a model that was given no name in a scope with no name.
        for scope in self.open.iter().filter(|scope| !scope.is_empty()) {
            match path.last_mut() {
                Some(array) if scope.starts_with('[') => array.push_str(scope),
                _ => path.push(scope.clone()),
            }
        }
        let path = self.share(&path);
        self.current.insert(path).clone()
    }

    fn share(&mut self, path: &[String]) -> Arc<[String]> {
        if let Some(shared) = self.paths.get(path) {
            return shared.clone();
        }
        self.name_bytes += path.iter().map(|scope| size_of::<String>() + scope.len()).sum::<usize>();
        let shared: Arc<[String]> = path.into();
        self.paths.insert(shared.clone());
        shared
    }
}

fn past_limit(what: &str) -> Failure {
    Failure::unsupported(format!("{what}; dump a smaller part of the design"))
}

/// `10^exponent`, rounded once, so that a nanosecond equals the literal `1e-9`.
pub(crate) fn power_of_ten(exponent: i32) -> f64 {
    format!("1e{exponent}").parse().unwrap_or(f64::NAN)
}
