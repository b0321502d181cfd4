//! Builds the term of a chart that has just one reading. Its plain constructors and parentheses need no weighing.

use super::{Candidate, Evaluation, Failure, Limit, Problem};
use crate::notation::grammar::chart::{EMPTY, Index};
use crate::notation::grammar::scopes::Scope;
use crate::notation::grammar::{Reading, repeated};
use crate::notation::source::MAX_NESTING;
use crate::term::{Term, with_stack};
use crate::theory::productions::{Meaning, Part, level};
use certify_kernel::signature::ENV;

/// So many calls fit in the room that [`with_stack`] leaves.
const CALLS_PER_STACK_CHECK: usize = 16;

impl Evaluation<'_, '_, '_> {
    pub fn only(mut self, root: Index, scope: Scope) -> Option<Reading> {
        self.is_certain = true;
        let outcome = self.node(root, scope).and_then(|candidate| self.in_order(candidate));
        self.reader.work += self.store.work - self.store_work;
        let Candidate { term, scope, .. } = outcome.ok()?;
        let root = self.reader.chart.node(root);
        (root.level != level::BLANK).then_some(Reading { sort: root.sort.into(), term, scope })
    }

    #[inline(always)]
    pub(super) fn is_plain(&self, node: Index) -> bool {
        let production = self.reader.chart.production_of(node);
        match &production.meaning {
            Meaning::Construct(construction) => construction.is_plain,
            Meaning::Group => production.sort != ENV,
            _ => false,
        }
    }

    /// The term of a plain node, within so many calls of this function.
    pub(super) fn plain(&mut self, node: Index, scope: Scope, calls: usize) -> Result<Term, Failure> {
        if calls == CALLS_PER_STACK_CHECK {
            return with_stack(|| self.plain(node, scope, 0));
        }
        // It counts some nodes that the limit does not, and so leaves the close cases to the full chart.
        if self.nesting >= MAX_NESTING {
            return Err(Failure { token: self.tokens.start, problem: Problem::Limit(Limit::Nesting) });
        }
        let productions = self.reader.productions;
        let (production, children) = self.reader.chart.parts(self.reader.chart.first_way(node));
        let production = &productions.all[production];
        let part_at = |this: &mut Self, offset: usize| {
            let slot = production.slots.start + offset;
            this.nesting += 1;
            let term = match (productions.slots[slot].part, children[offset], productions.tables.empty[slot]) {
                (Part::Hole(_), EMPTY, Some(empty)) => this.empty(empty, this.tokens.start, scope)?.term,
                (Part::Hole(_), child, _) if this.is_plain(child) => this.plain(child, scope, calls + 1)?,
                (Part::Hole(_), child, _) => this.weighed(child, scope)?.term,
                (_, token, _) => this.label(token, scope)?.term,
            };
            this.nesting -= 1;
            Ok(term)
        };
        let Meaning::Construct(construction) = &production.meaning else { return part_at(self, 1) };
        let mut args = repeated(Term::NONE, construction.arguments.len());
        for (arg, argument) in args.iter_mut().zip(&construction.arguments) {
            let term = part_at(self, argument.offset)?;
            *arg = self.in_order(Candidate::new(term, scope, 0))?.term;
        }
        Ok(self.store.make_con(construction.con, &args))
    }
}
