//! The demands on sketches that must wait until more of them is known.

use super::motion::Moved;
use super::sketch::Sketch;
use super::{Narrowing, require};
use crate::term::{Bindings, Schema, Term};
use crate::testing::theorems::survey::Sorts;
use certify_kernel::rule::{Condition, Operand};
use certify_kernel::signature::ConId;
use std::ops::Range;

/// Constraints that feed each other for longer than this are taken to ask for an infinite term.
const MOST_ROUNDS: usize = 32;
/// So is a longer chain of labels, each below the next.
const LONGEST_CHAIN: usize = 6;

#[derive(Clone, Copy)]
pub enum Constraint<'t> {
    Moved(Moved),
    /// The label is below the first one of the sorted list, if that has any.
    Precedes {
        label: Sketch,
        list: Sketch,
    },
    /// The sorted list does not have the label.
    Lacks {
        label: Sketch,
        list: Sketch,
    },
    Apart(Sketch, Sketch),
    LabelBelow(Sketch, Sketch),
    Different(Sketch, Sketch),
    IsNo(Sketch, ConId),
    HasNo(Sketch, ConId),
    Natural(Sketch),
    /// A condition of a rule on numbers, with a sketch for each operand that is a metavariable.
    Arithmetic(&'t Schema, usize, [Option<Sketch>; 3]),
}

impl<'t> Narrowing<'_, 't> {
    /// Draws all conclusions that need no choice.
    pub(super) fn propagate(&mut self) -> Option<()> {
        for _ in 0..MOST_ROUNDS {
            let bound = self.sketches.bound_so_far();
            self.has_news = false;
            // What has to wait goes to the end again.
            let count = self.constraints.len();
            for position in 0..count {
                self.revisit(self.constraints[position])?;
            }
            self.constraints.drain(..count);
            if !self.has_news && self.sketches.bound_so_far() == bound {
                return Some(());
            }
        }
        None
    }

    fn revisit(&mut self, constraint: Constraint<'t>) -> Option<()> {
        let verdict = match constraint {
            Constraint::Moved(moved) => return self.relate(moved),
            Constraint::Precedes { label, list } => {
                self.by_first_cell(list, |first, _| [Some(Constraint::LabelBelow(label, first)), None])
            }
            Constraint::Lacks { label, list } => self.by_first_cell(list, |first, list| {
                [Some(Constraint::Different(label, first)), Some(Constraint::Lacks { label, list })]
            }),
            Constraint::Apart(left, list) => self.by_first_cell(left, |label, rest| {
                [Some(Constraint::Lacks { label, list }), Some(Constraint::Apart(rest, list))]
            }),
            Constraint::LabelBelow(low, high) => match [low, high].map(|label| self.sketches.resolve(label)) {
                [Sketch::Whole(low), Sketch::Whole(high)] => Some(self.text(low) < self.text(high)),
                [low, high] => (low == high).then_some(false),
            },
            Constraint::Different(left, right) => {
                self.are_equal(self.sketches.resolve(left), self.sketches.resolve(right)).map(|is_equal| !is_equal)
            }
            Constraint::IsNo(sketch, con) => self.head(self.sketches.resolve(sketch)).map(|head| head != con),
            Constraint::HasNo(sketch, con) => self.has_no(self.sketches.resolve(sketch), con),
            Constraint::Natural(number) => self.whole(number).map(|number| !self.text(number).contains(['-', '.'])),
            Constraint::Arithmetic(schema, condition, operands) => self.calculate(schema, condition, operands),
        };
        self.constraints.extend(verdict.is_none().then_some(constraint));
        require(verdict != Some(false))
    }

    /// Replaces a constraint on a sorted list by some on its first label and its rest. `None` if it has to wait.
    fn by_first_cell(
        &mut self,
        list: Sketch,
        parts: impl FnOnce(Sketch, Sketch) -> [Option<Constraint<'t>>; 2],
    ) -> Option<bool> {
        let list = self.sketches.resolve(list);
        if self.survey.sorts.declared(self.head(list)?).sorted {
            let parts = parts(self.argument(list, 0), self.argument(list, self.arity(list) - 1));
            self.constraints.extend(parts.into_iter().flatten());
            self.has_news = true;
        }
        Some(true)
    }

    fn has_no(&mut self, sketch: Sketch, con: ConId) -> Option<bool> {
        let head = self.head(sketch)?;
        for position in 0..self.arity(sketch) {
            self.constraints.push(Constraint::HasNo(self.argument(sketch, position), con));
            self.has_news = true;
        }
        Some(head != con && self.spend().is_some())
    }

    fn calculate(&mut self, schema: &'t Schema, condition: usize, operands: [Option<Sketch>; 3]) -> Option<bool> {
        let written = &schema.rule.conditions[condition];
        let computed = match written {
            Condition::Sum(_) => 1,
            Condition::Product(_) => usize::from(operands[2].is_some_and(|product| self.whole(product).is_none())),
            _ => 0,
        };
        if operands.iter().flatten().filter(|&&operand| self.whole(operand).is_none()).count() > computed {
            return None;
        }
        let metas = Sorts::operands(written).iter().zip(operands).filter_map(|pair| match pair {
            (Operand::Meta(meta), Some(sketch)) => Some((*meta, sketch)),
            _ => None,
        });
        let mut bindings = Bindings::comparing(schema);
        for (meta, sketch) in metas.clone() {
            bindings.set(meta, self.whole(sketch).unwrap_or(Term::NONE));
        }
        let holds = bindings.satisfies(&mut self.prover.store, written) == Ok(true);
        let agrees = |(meta, sketch)| {
            bindings.has_value(meta).then_some(())?;
            self.unify(sketch, Sketch::Whole(bindings.value(meta)))
        };
        Some(holds && metas.into_iter().try_for_each(agrees).is_some())
    }

    /// Whether each unknown label still has one that it could be.
    pub(super) fn labels_have_room(&self) -> bool {
        self.label_order()
            .all(|(low, high)| self.labels_below(low, 0) + self.labels_above(high, 0) + 2 <= self.terms.labels.len())
    }

    /// The positions of the labels that are left for this one.
    pub(super) fn room_for(&self, label: Sketch) -> Range<usize> {
        self.labels_below(label, 0)..self.terms.labels.len().saturating_sub(self.labels_above(label, 0))
    }

    fn labels_below(&self, label: Sketch, chain: usize) -> usize {
        match label {
            Sketch::Whole(label) => self.terms.labels.partition_point(|&other| self.text(other) < self.text(label)),
            _ if chain > LONGEST_CHAIN => self.terms.labels.len(),
            _ => {
                let lower = self.label_order().filter(|&(_, high)| high == label);
                lower.map(|(low, _)| self.labels_below(low, chain + 1) + 1).max().unwrap_or(0)
            }
        }
    }

    fn labels_above(&self, label: Sketch, chain: usize) -> usize {
        match label {
            Sketch::Whole(label) => {
                self.terms.labels.iter().filter(|&&other| self.text(other) > self.text(label)).count()
            }
            _ if chain > LONGEST_CHAIN => self.terms.labels.len(),
            _ => {
                let higher = self.label_order().filter(|&(low, _)| low == label);
                higher.map(|(_, high)| self.labels_above(high, chain + 1) + 1).max().unwrap_or(0)
            }
        }
    }

    fn label_order(&self) -> impl Iterator<Item = (Sketch, Sketch)> {
        self.constraints.iter().filter_map(|constraint| match *constraint {
            Constraint::LabelBelow(low, high) => Some((self.sketches.resolve(low), self.sketches.resolve(high))),
            _ => None,
        })
    }

    pub(super) fn whole(&self, sketch: Sketch) -> Option<Term> {
        if let Sketch::Whole(term) = self.sketches.resolve(sketch) { Some(term) } else { None }
    }

    fn text(&self, atom: Term) -> &str {
        self.prover.store.text(atom)
    }
}
