//! The sorts and the scopes of arguments, in terms and in judgements alike.

use super::stream::Problem;
use super::{Certificate, Node, TermId};
use crate::count::Count;
use crate::signature::{ENV, Param};

/// What some arguments need and supply.
pub(crate) struct Scope<C> {
    /// The binders that the arguments before the first environment need around them.
    pub loose: C,
    /// The binders that the last environment supplies, or none.
    pub supplied: C,
}

/// Checks that each argument has its parameter's sort, and that each one after an environment has no variable but
/// those of that environment and of its own binders.
///
/// A term's reach is one more than its highest loose index, in each space. So all its variables are bound by `n`
/// binders exactly if its reach is within `n`, and under `k` binders of its own it needs `reach - k` more. No term has
/// to be walked, since the reach of each argument is exact by induction on the table.
#[inline(always)]
pub(super) fn check_arguments<'p, C: Count>(
    certificate: &Certificate,
    arguments: impl Iterator<Item = (&'p Param, TermId)>,
) -> Result<Scope<C>, Problem> {
    let mut loose = C::ZERO;
    let mut environment: Option<TermId> = None;
    for (param, argument) in arguments {
        if certificate.entry(argument).sort() != param.sort {
            return Err("an argument has the wrong sort");
        }
        if param.sort == ENV {
            environment = Some(argument);
            continue;
        }
        let reach: C = certificate.reach(argument);
        if reach == C::ZERO {
            continue;
        }
        let needed = reach.minus(C::bound_in(param));
        match environment {
            Some(environment) if needed.within(certificate.reach(environment)) => {}
            Some(_) => return Err("a variable is not in its environment"),
            None => loose = loose.max(needed),
        }
    }
    Ok(Scope { loose, supplied: environment.map_or(C::ZERO, |environment| certificate.reach(environment)) })
}

/// Checks the arguments of the judgement that a node concludes, and the sort of each of its witnesses.
#[inline(always)]
pub(crate) fn check_conclusion<C: Count>(certificate: &Certificate, node: Node) -> Result<Scope<C>, Problem> {
    let scope = check_arguments(certificate, node.cited.params.iter().zip(node.terms().iter()))?;
    let rule = node.cited.rule;
    for (site, witness) in node.witnesses() {
        if certificate.entry(witness).sort() != rule.metas[rule.sites[site].meta].sort {
            return Err("a witness has the wrong sort");
        }
    }
    Ok(scope)
}
