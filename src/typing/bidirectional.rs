//! Typing for the lambda calculus of objects, whose terms carry no types.
//!
//! A goal that has a type checks the term against it. One without works the type out, but only where the term can have
//! no other. So a failure means that there is no derivation, and anything less certain asks for an annotation.

use crate::logic::{
    C, Depth, Failure, Goal, J, Outcome, Proof, Prover, R, RV, Stop, Store, System, TM, TY, Term, with_stack,
};
use rustc_hash::{FxHashMap, FxHashSet};

const MISMATCH: &str = "$ has the type $, and not $";
const NO_SUBSUMPTION: &str = "$ has the type $, and not $: there is no subsumption between class types";
const NO_CLASS: &str = "$ has the type $, which is not a class type";

impl Store {
    /// The `A` of `fun(x: A) b`, which is ascribed the type `A -> Top`.
    pub fn written_parameter(&self, function: Term) -> Option<Term> {
        let ty =
            self.at(function, &[1]).filter(|&ty| self.kind(function) == C::Ascribe && self.kind(ty) == C::Arrow)?;
        (self.kind(self.arg(ty, 1)) == C::Top).then(|| self.arg(ty, 0))
    }

    /// The type of a method, under the variable of the class type, and that class type without the method.
    pub fn without_method(&mut self, class: Term, label: Term) -> Option<(Term, Term)> {
        let (mut row, mut before) = (self.at(class, &[0]).filter(|_| self.kind(class) == C::ClassType)?, Vec::new());
        while self.kind(row) == C::Field && self.arg(row, 0) != label {
            before.push(self.args(row));
            row = self.arg(row, 2);
        }
        let [_, ty, rest, ..] = self.args(Some(row).filter(|&row| self.kind(row) == C::Field)?);
        let shorter = before.iter().rev().fold(rest, |rest, cell| self.make(C::Field, &[cell[0], cell[1], rest]));
        Some((ty, self.rebuild(class, &[shorter])))
    }

    fn mentions(&mut self, term: Term, part: Term) -> bool {
        let (mut pending, mut seen) = (vec![term], FxHashSet::default());
        while let Some(next) = pending.pop().filter(|_| !seen.contains(&part)) {
            if seen.insert(next) {
                pending.extend(self.children(next));
            }
        }
        self.work += seen.len() as u64;
        seen.contains(&part)
    }

    /// `ty` with the variable of a class type for `own`. Neither has a free type variable.
    fn generalised(&mut self, ty: Term, own: Term, under: u32, done: &mut FxHashMap<(Term, u32), Term>) -> Term {
        if ty == own {
            return self.variable(TY, under);
        } else if self.reach(ty).0[RV] == 0 || self.children(ty).is_empty() {
            return ty;
        } else if let Some(&known) = done.get(&(ty, under)) {
            return known;
        }
        let (mut args, inner) = (self.children(ty).to_vec(), under + u32::from(self.kind(ty) == C::ClassType));
        with_stack(|| args.iter_mut().for_each(|arg| *arg = self.generalised(*arg, own, inner, done)));
        let generalised = self.rebuild(ty, &args);
        *done.entry((ty, under)).or_insert(generalised)
    }
}

impl Prover {
    pub fn is_bidirectional(&self, system: System) -> bool {
        self.theory.rule(system, R::ObjExt).is_some()
    }

    pub(super) fn bidirectionally(&mut self, goal: Goal) -> Outcome<Proof> {
        if goal.args[2] == Term::NONE { self.infer_type(goal) } else { self.check_type(goal) }
    }

    fn by_named_rule(&mut self, name: R, goal: Goal, given: &[(&str, Term)]) -> Outcome<Proof> {
        self.attempt(self.rule(goal.system, name)?, goal, given)
    }

    fn refuse<T>(&mut self, name: R, goal: Goal, reason: &'static str, terms: [Term; 3]) -> Outcome<T> {
        let rule = self.rule(goal.system, name)?;
        Err(self.fail(Failure { rule, premise: None, goal, found: None, cause: None, reason: Some((reason, terms)) }))
    }

    /// The type of a term, or `None` if it takes an annotation to tell.
    pub(super) fn evident_type(&mut self, system: System, env: Term, term: Term) -> Outcome<Option<Term>> {
        match self.compute(system, J::Typing, &[env, term]) {
            Err(Stop::Unclear(_)) => Ok(None),
            found => found.map(Some),
        }
    }

    /// The type of the argument, for a function whose own type is not evident.
    pub(super) fn parameter_type(&mut self, system: System, env: Term, application: Term) -> Outcome<Term> {
        let [function, argument, ..] = self.store.args(application);
        self.store.written_parameter(function).map_or_else(|| self.compute(system, J::Typing, &[env, argument]), Ok)
    }

    fn check_type(&mut self, goal: Goal) -> Outcome<Proof> {
        let ([env, term, expected, ..], system) = (goal.args, goal.system);
        let ([first, second, ..], [from, to, ..]) = (self.store.args(term), self.store.args(expected));
        let (is_arrow, mistyped) = (self.store.kind(expected) == C::Arrow, [term, expected, Term::NONE]);
        match (self.store.kind(term), self.store.written_parameter(term)) {
            (_, Some(written)) if is_arrow && written != from => {
                self.refuse(R::ValFun, goal, "the parameter of $ has the type $, and not $", [first, written, from])
            }
            (_, Some(_)) => self.check(system, env, first, expected),
            (C::Fun, _) if is_arrow => self.by_named_rule(R::ValFun, goal, &[("A", from), ("B", to)]),
            (C::Fun, _) => self.refuse(R::ValFun, goal, "$ is a function, and cannot have the type $", mistyped),
            (C::Cond, _) => self.by_named_rule(R::ValIf, goal, &[("A", expected)]),
            (C::Override, _) if self.store.kind(expected) == C::ClassType => {
                self.by_named_rule(R::ObjOver, goal, &[("A", expected)])
            }
            (C::Override, _) => self.refuse(R::ObjOver, goal, "$ is an object, and cannot have the type $", mistyped),
            (C::Extend, _) => {
                let Some((method, shorter)) = self.store.without_method(expected, second) else {
                    return self.refuse(
                        R::ObjExt,
                        goal,
                        "$ has a method $, which the type $ lacks",
                        [term, second, expected],
                    );
                };
                if matches!(self.store.kind(first), C::Var | C::Ascribe) {
                    self.evident_type(system, env, first)?.map(|own| self.require_lacks(goal, own)).transpose()?;
                }
                self.by_named_rule(R::ObjExt, goal, &[("R", self.store.arg(shorter, 0)), ("T", method)])
            }
            (C::App, _) if self.evident_type(system, env, first)?.is_none() => {
                let parameter = self.parameter_type(system, env, term)?;
                self.by_named_rule(R::ValAppl, goal, &[("A", parameter), ("B", expected)])
            }
            _ => {
                let typing = self.synthesise(system, env, term)?;
                let (rule, found) = (self.rule_of(typing), self.output(typing));
                let are_classes = [found, expected].iter().all(|&ty| self.store.kind(ty) == C::ClassType);
                let reason = Some((if are_classes { NO_SUBSUMPTION } else { MISMATCH }, [term, found, expected]));
                let failure = Failure { rule, premise: None, goal, found: None, cause: None, reason };
                if found == expected { Ok(typing) } else { Err(self.fail(failure)) }
            }
        }
    }

    fn infer_type(&mut self, goal: Goal) -> Outcome<Proof> {
        let ([env, term, ..], system) = (goal.args, goal.system);
        let [first, second, third, fourth, _] = self.store.args(term);
        if let Some(parameter) = self.store.written_parameter(term) {
            return self.by_named_rule(R::ValFun, self.goal(system, J::Typing, &[env, first]), &[("A", parameter)]);
        }
        match self.store.kind(term) {
            C::Fun => Err(Stop::Unclear(term)),
            C::Select | C::Override | C::Extend => {
                let own = self.compute(system, J::Typing, &[env, first])?;
                match self.store.kind(term) {
                    C::Select if self.store.kind(own) == C::ClassType => {
                        self.by_named_rule(R::MethApp, goal, &[("A", own)])
                    }
                    C::Select => self.refuse(R::MethApp, goal, NO_CLASS, [first, own, Term::NONE]),
                    _ if self.store.kind(own) != C::ClassType => {
                        self.refuse(R::ObjExt, goal, NO_CLASS, [first, own, Term::NONE])
                    }
                    C::Override => self.by_named_rule(R::ObjOver, goal, &[("A", own)]),
                    _ => {
                        self.require_lacks(goal, own)?;
                        let method = self.type_of_new_method(goal, own)?;
                        self.by_named_rule(R::ObjExt, goal, &[("R", self.store.arg(own, 0)), ("T", method)])
                    }
                }
            }
            C::Cond => {
                let branch = self.evident_type(system, env, third)?;
                let ty = branch.map_or_else(|| self.compute(system, J::Typing, &[env, fourth]), Ok)?;
                self.by_named_rule(R::ValIf, goal, &[("A", ty)])
            }
            C::App if self.store.kind(first) == C::Fun => {
                let types = [self.parameter_type(system, env, term)?, self.store.make(C::Top, &[])];
                let parts = [first, self.store.make(C::Arrow, &types)];
                let parts = [self.store.make(C::Ascribe, &parts), second];
                let annotated = self.store.make(C::App, &parts);
                self.synthesise(system, env, annotated)
            }
            _ => self.least_typing(goal),
        }
    }

    fn require_lacks(&mut self, extension: Goal, own: Term) -> Outcome<()> {
        let [object, label, ..] = self.store.args(extension.args[1]);
        match self.store.without_method(own, label) {
            Some(_) => self.refuse(
                R::ObjExt,
                extension,
                "$ has a method $ already, which `<-` overrides",
                [object, label, own],
            ),
            None => Ok(()),
        }
    }

    /// The environment of a method of this class type, which has a row variable for the extensions, and its self type.
    pub fn inside_method(&mut self, system: System, env: Term, class: Term) -> Outcome<(Term, Term)> {
        let names = self.solve(system, J::RowLabels, &[self.store.arg(class, 0)])?;
        let kind = self.store.make(C::Lacking, &[self.arg(names, 1)]);
        let parts = [self.store.shift(class, Depth::of(RV, 1)), self.store.variable(RV, 0)];
        Ok((self.store.make_named(C::AssumeRow, &[env, kind], "r"), self.compute(system, J::Opened, &parts)?))
    }

    /// Works out the type of the body with a self that lacks the new method. That is enough unless the body uses it.
    fn type_of_new_method(&mut self, extension: Goal, own: Term) -> Outcome<Term> {
        let ([env, term, ..], system) = (extension.args, extension.system);
        let [_, label, method, ..] = self.store.args(term);
        if self.store.kind(method) != C::Fun {
            return Err(Stop::Unclear(term));
        }
        let (with_row, self_type) = self.inside_method(system, env, own)?;
        let with_self = self.store.extend(with_row, TM, self_type);
        self.store.suggest(with_self, self.store.hint(method));
        let found = match self.compute(system, J::Typing, &[with_self, self.store.arg(method, 1)]) {
            Err(Stop::No(_) | Stop::NoRule) if self.store.mentions(method, label) => Err(Stop::Unclear(term)),
            found => found,
        }?;
        let generalised = self.store.generalised(found, self_type, 0, &mut FxHashMap::default());
        self.store.lower(generalised, RV).ok_or(Stop::Unclear(term))
    }
}
