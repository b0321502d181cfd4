//! The statement `normalize`.

use super::{Derived, Program};
use crate::calculi::setback::{Cause, Setback};
use crate::calculi::shared::fact::Fact;
use crate::calculi::shared::language::Feature;
use crate::calculi::shared::names::rule;
use crate::calculi::shared::reduce::{NormalForm, Obstacle, normalize};
use crate::calculi::shared::syntax::ast::TermId;
use crate::notation::source::Span;
use crate::term::Term;

/// How many steps, and how much work, a failed `eval` spends to see whether `normalize` would hold.
const FUEL_FOR_ADVICE: u64 = 20_000;
const WORK_FOR_ADVICE: u64 = 5_000_000;

impl Program<'_, '_> {
    pub(super) fn normalization(
        &mut self,
        term: TermId,
        expected: Option<TermId>,
        span: Span,
    ) -> Result<Derived, Setback> {
        let subject = self.subject(term, None)?;
        let expected = expected.map(|id| self.counterpart(subject, id)).transpose()?;
        let NormalForm { reduction, term, steps } = self.normal_form(subject.term, span)?;
        self.prover.note_reached(reduction);
        let mut claim = self.infer(span, rule::CLAIM_REDUCES, subject.typing.into_iter().chain([reduction]))?;
        if let Some((expected, place)) = expected {
            let other = self.normal_form(expected, place)?;
            if other.term != term {
                let message = format!("the normal form is {}, not {}", self.quote(term), self.quote(other.term));
                return Err(Setback::new(Cause::OtherEnd, place, message));
            }
            claim = self.infer(place, rule::CLAIM_SAME_REDUCT, [claim, other.reduction])?;
        }
        Ok(Derived { end: Some((term, steps)), ..Derived::new(claim, Fact::Reduces { subject, reduction }) })
    }

    fn normal_form(&mut self, term: Term, span: Span) -> Result<NormalForm, Setback> {
        let reason = match normalize(&mut self.prover, self.calculus, term) {
            Ok(normal) => return Ok(normal),
            Err(Obstacle::Stop(stop)) => return Err(self.theorem_setback(stop, span, "the run")),
            Err(Obstacle::Diverges(recurrence)) => format!("{} diverges", self.quote_part(recurrence.redex)),
            Err(Obstacle::Unfolds(part)) => format!("{} unfolds for ever", self.quote_part(part)),
        };
        let advice = "so no --fuel is enough; `eval` stops at a result, and `check a ~> b` at a reduct of your choice";
        Err(Setback::gave_up(span, format!("{reason} on the way to a normal form, {advice}")))
    }

    /// The variables of a part under a binder have no names here.
    fn quote_part(&self, part: Term) -> String {
        if self.prover.store.is_closed(part) { self.quote(part) } else { "a part".into() }
    }

    /// What to tell the author of an `eval` whose two runs end in these different terms.
    pub(super) fn advice_to_normalize(&mut self, ends: [Term; 2]) -> Option<String> {
        if self.file.language.has(Feature::Store) {
            return None;
        }
        let calculus = self.calculus;
        self.prover.limit_work(WORK_FOR_ADVICE);
        let agree = self.prover.with_fuel(FUEL_FOR_ADVICE, |prover| {
            let [first, second] = ends.map(|end| normalize(prover, calculus, end).ok().map(|normal| normal.term));
            Ok(first.is_some() && first == second)
        });
        (agree == Ok(Some(true)))
            .then(|| "`eval` does not reduce inside a result: write `normalize` in its place, and this holds".into())
    }
}
