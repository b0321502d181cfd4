//! From templates to productions.

use super::lexicon::{Lexicon, kind, split, starts_word};
use super::{
    Argument, Construction, GrammarFault, Hole, Levels, Meaning, Part, Production, Productions, Slot, Tables, level,
};
use crate::theory::template::{ATOMIC, Piece, Place, Template, Text};
use crate::theory::{Case, Grammar, Theory};
use certify_kernel::signature::{ConId, Constructor, ENV, JUDGEMENT, Kind, LABEL, NUMBER, SortId};

/// These bound the size of the tables.
const MOST_SLOTS: usize = 50_000;
const MOST_LITERALS: usize = 4000;
/// Up to this many texts of a template can each have either spelling. With more, all have the same.
const MOST_MIXED_SPELLINGS: usize = 3;
/// So many outputs with binders can each be a bare `_`.
const MOST_BARE_BLANKS: usize = 3;

struct Builder<'t> {
    theory: &'t Theory,
    grammar: &'t Grammar,
    productions: Productions,
    /// By sort: the lowest level of its cells, if it has any.
    list_levels: Vec<Option<u8>>,
}

/// A production of a constructor while it is put together.
#[derive(Clone)]
struct Draft {
    level: u8,
    parts: Vec<Part>,
    construction: Construction,
    is_fallback: bool,
}

/// One of the ways to write a template.
#[derive(Clone, Copy, Default)]
struct Variant {
    /// One bit for each text with two spellings: whether it has that of Unicode.
    unicode: u64,
    /// The level of the operator in the first argument.
    operator: Option<u8>,
    /// The constructor is written by its name, which is then no keyword.
    is_by_name: bool,
}

pub(super) fn productions(theory: &Theory) -> Result<Productions, Vec<GrammarFault>> {
    let sorts = theory.library().signature.sorts.len();
    let grammar = theory.grammar(theory.calculus_by_templates(), false);
    let productions = Productions {
        lexicon: Lexicon::default(),
        all: Vec::new(),
        slots: Vec::new(),
        list_ends: Vec::new(),
        by_name: Vec::new(),
        is_read: Vec::new(),
        tables: Tables::default(),
    };
    let mut builder = Builder { theory, grammar, productions, list_levels: vec![None; sorts] };
    let is_read: Vec<bool> = (0..theory.shapes().len()).map(|con| builder.is_read(con)).collect();
    let read = || (0..is_read.len()).filter(|&con| is_read[con]);
    for con in read() {
        let case = builder.case(con);
        let lowest = &mut builder.list_levels[theory.shapes()[con].declared.sort];
        *lowest = lowest.iter().copied().chain(case.is_cell.then_some(case.template.level)).min();
    }
    (0..sorts).filter(|&sort| sort != JUDGEMENT).for_each(|sort| builder.add_sort(sort));
    let mut faults = theory.note_faults();
    for con in read() {
        faults.extend(builder.add_constructor(con).err().map(|problem| (con, problem)));
        if builder.is_too_large() {
            let problem = format!("a grammar can have {MOST_LITERALS} words and signs, in {MOST_SLOTS} places");
            return Err(vec![(con, problem)]);
        }
    }
    if !faults.is_empty() {
        faults.sort_by_key(|(con, _)| *con);
        return Err(faults);
    }
    let list_ends = (0..sorts).map(|sort| builder.list_end(sort)).collect();
    let by_name = theory.shapes().iter().map(|shape| Case::by_name(&shape.declared)).collect();
    let mut productions = Productions { list_ends, by_name, is_read, ..builder.productions };
    productions.lexicon.finish();
    Ok(productions)
}

impl<'t> Builder<'t> {
    fn declared(&self, con: ConId) -> &'t Constructor {
        &self.theory.shapes()[con].declared
    }

    /// A user's constructor has no special cases.
    fn case(&self, con: ConId) -> &'t Case {
        self.grammar.syntax[con].cases.last().expect("every constructor has a case")
    }

    /// Entries need an environment to start from.
    fn is_read(&self, con: ConId) -> bool {
        let declared = self.declared(con);
        let is_baseless = declared.sort == ENV && self.theory.vocabulary.empty_environment.is_none();
        declared.kind == Kind::Node && !declared.name.starts_with('(') && !is_baseless
    }

    fn is_too_large(&self) -> bool {
        self.productions.slots.len() > MOST_SLOTS || self.productions.lexicon.count() > MOST_LITERALS
    }

    fn literal(&mut self, text: &str) -> Part {
        Part::Literal(self.productions.lexicon.add(text, false))
    }

    fn literals(&mut self, text: &str, are_keywords: bool) -> Vec<Part> {
        split(text).iter().map(|token| Part::Literal(self.productions.lexicon.add(token, are_keywords))).collect()
    }

    fn hole(&self, sort: SortId, least: u8) -> Hole {
        let takes_lists = self.list_levels[sort].is_some_and(|its| its >= least);
        let levels = (least..=level::NAME).chain(takes_lists.then_some(level::LIST));
        Hole { sort, levels: levels.fold(0, |levels: Levels, level| levels | 1 << level), may_be_empty: true }
    }

    fn add(&mut self, sort: SortId, level: u8, parts: &[Part], meaning: Meaning) -> &mut Production {
        let Productions { all, slots, .. } = &mut self.productions;
        let start = slots.len();
        slots.extend(parts.iter().chain([&Part::End]).map(|&part| Slot { part, production: all.len() }));
        all.push_mut(Production { sort, level, slots: start..start + parts.len(), meaning, is_fallback: false })
    }

    /// What every sort has, whatever its constructors are.
    fn add_sort(&mut self, sort: SortId) {
        if sort == LABEL {
            self.add(sort, ATOMIC, &[Part::Token(kind::NAME | kind::KEYWORD | kind::QUOTED)], Meaning::Label);
            return;
        }
        let has_variables = self.theory.vocabulary.space_of(sort).is_some();
        let name = if has_variables { Part::Token(kind::NAME) } else { Part::Abbreviation(sort) };
        let group = [self.literal("("), Part::Hole(self.hole(sort, 0)), self.literal(")")];
        self.add(sort, level::NAME, &[name], Meaning::Name);
        self.add(sort, level::GROUP, &group, Meaning::Group);
        self.add(sort, level::BLANK, &[Part::Token(kind::BLANK)], Meaning::Blank);
        if sort == NUMBER {
            let parts = [kind::SIGN, kind::DIGITS, kind::POINT, kind::DIGITS].map(Part::Token);
            for range in [1..2, 0..2, 1..4, 0..4] {
                self.add(sort, ATOMIC, &parts[range], Meaning::Number);
            }
        } else if sort == ENV {
            let parts = [self.earlier_entries(), self.literal(","), name];
            self.add(sort, ATOMIC, &parts, Meaning::Name);
        }
    }

    fn earlier_entries(&self) -> Part {
        Part::Hole(Hole { may_be_empty: false, ..self.hole(ENV, 0) })
    }

    fn add_constructor(&mut self, con: ConId) -> Result<(), String> {
        let shape = &self.theory.shapes()[con];
        let syntax = &self.grammar.syntax[con];
        let case = self.case(con);
        check_arguments(&shape.declared, case)?;
        for variant in self.variants(con, &case.template) {
            let draft = self.draft(con, case, variant);
            self.add_forms(draft, case)?;
        }
        let by_name = Case::by_name(&shape.declared);
        let draft = self.draft(con, &by_name, Variant { is_by_name: true, ..Variant::default() });
        if self.theory.vocabulary.empty_environment == Some(con) || self.list_end(shape.declared.sort) == Some(con) {
            let own_name = self.literals(&shape.declared.name, false);
            self.add_draft(Draft { parts: own_name, ..draft.clone() });
            if !case.template.pieces.is_empty() {
                self.add_draft(Draft { parts: Vec::new(), ..draft.clone() });
            }
        }
        if let Some(Text { ascii, unicode }) = syntax.alone.as_ref().filter(|alone| alone.ascii != "()") {
            for text in std::iter::once(ascii).chain((unicode != ascii).then_some(unicode)) {
                let parts = self.literals(text, true);
                self.add_draft(Draft { parts, ..draft.clone() });
            }
        }
        self.add_forms(draft, &by_name)
    }

    /// The constant that ends the lists of this sort, if it has cells.
    fn list_end(&self, sort: SortId) -> Option<ConId> {
        self.list_levels[sort].and_then(|_| self.theory.vocabulary.first_constant(sort))
    }

    fn variants(&self, con: ConId, template: &Template) -> Vec<Variant> {
        let respelled = template.texts().filter(|text| text.ascii != text.unicode).count();
        let spellings =
            if respelled <= MOST_MIXED_SPELLINGS { (0..1 << respelled).collect() } else { vec![0, u64::MAX] };
        let mut operators = vec![None];
        if template.has_operator() {
            let sort = self.declared(con).params[0].sort;
            let own = (0..self.grammar.syntax.len()).filter(|&other| self.declared(other).sort == sort);
            let levels = own.map(|other| self.case(other).template.level);
            operators = levels.chain([ATOMIC]).map(Some).collect();
            operators.sort_unstable();
            operators.dedup();
        }
        let variant = |unicode| operators.iter().map(move |&operator| Variant { unicode, operator, is_by_name: false });
        spellings.into_iter().flat_map(variant).collect()
    }

    fn draft(&mut self, con: ConId, case: &Case, variant: Variant) -> Draft {
        let declared = self.declared(con);
        let pieces = &case.template.pieces;
        let mut construction = Construction { con, twins: case.twins.clone(), ..Construction::default() };
        let mut parts = Vec::new();
        let mut spellings = variant.unicode;
        for (at, piece) in pieces.iter().enumerate() {
            match *piece {
                Piece::Text(ref text) => {
                    let spelling = if spellings & 1 == 1 { &text.unicode } else { &text.ascii };
                    spellings = spellings.rotate_right((text.ascii != text.unicode).into());
                    parts.extend(self.literals(spelling, !variant.is_by_name));
                    self.note_neighbours(declared, spelling, at > 0, pieces.get(at + 1), parts.last());
                }
                Piece::Binder(binder) => {
                    construction.binders.push((binder, parts.len()));
                    parts.push(Part::Token(kind::NAME | kind::BLANK));
                }
                Piece::Argument(position, place) => {
                    let is_alone = place == Place::Alone;
                    construction.arguments.push(Argument { position, offset: parts.len(), is_alone });
                    parts.push(self.argument(declared, position, place, variant));
                }
            }
        }
        let last = construction.arguments.last().filter(|last| last.offset + 1 == parts.len());
        let ends_in_scope = last.is_some_and(|last| !declared.params[last.position].binders.is_empty());
        construction.is_open_ended = ends_in_scope && !construction.binders.is_empty() && declared.sort != JUDGEMENT;
        // A label that stands for a whole term is written as a variable is, so a keyword there is a keyword.
        if let [Part::Token(kinds)] = &mut parts[..] {
            *kinds &= if case.is_cell { !0 } else { !kind::KEYWORD };
        }
        let level = variant.operator.filter(|&level| level < ATOMIC).unwrap_or(case.template.level);
        Draft { level, parts, construction, is_fallback: variant.is_by_name }
    }

    /// Tells the lexicon where a word ends, for a text that touches an argument or a binder.
    fn note_neighbours(
        &mut self,
        of: &Constructor,
        text: &str,
        follows: bool,
        next: Option<&Piece>,
        last: Option<&Part>,
    ) {
        let lexicon = &mut self.productions.lexicon;
        lexicon.has_postfix_prime |= follows && text.starts_with('\'');
        let Some(&Part::Literal(last)) = last.filter(|_| !text.trim().is_empty()) else { return };
        let word = lexicon.text(last);
        let is_letter = !word.is_ascii() && word.chars().count() == 1;
        let touches = text.ends_with(word);
        let is_prefix = match next {
            Some(Piece::Binder(_)) => is_letter,
            Some(Piece::Argument(position, _)) => touches && (is_letter || of.params[*position].sort == NUMBER),
            _ => false,
        };
        if is_prefix && word.starts_with(starts_word) {
            lexicon.add_prefix(last);
        }
    }

    fn argument(&self, declared: &Constructor, position: usize, place: Place, variant: Variant) -> Part {
        let sort = declared.params[position].sort;
        let is_in_judgement = declared.sort == JUDGEMENT;
        if sort == LABEL {
            let blank = if is_in_judgement { kind::BLANK } else { 0 };
            return Part::Token(kind::NAME | kind::KEYWORD | kind::QUOTED | blank);
        }
        let operator = variant.operator.unwrap_or(0);
        let mut hole = match place {
            _ if position == 0 && variant.operator == Some(ATOMIC) => self.hole(sort, ATOMIC),
            _ if position == 0 && variant.operator.is_some() => Hole { levels: 1 << operator, ..self.hole(sort, 0) },
            Place::Level(least) => self.hole(sort, least),
            Place::AboveOperator(more) => self.hole(sort, ATOMIC.min(operator + more)),
            Place::Alone => self.hole(sort, 0),
        };
        hole.levels |= Levels::from(is_in_judgement) << level::BLANK;
        Part::Hole(hole)
    }

    /// The productions that one way to write a template gives.
    fn add_forms(&mut self, draft: Draft, case: &Case) -> Result<(), String> {
        let declared = self.declared(draft.construction.con);
        if case.is_cell {
            return self.add_cell(draft);
        }
        if declared.sort == JUDGEMENT {
            self.add_judgement(draft);
        } else if declared.sort == ENV && !declared.params.is_empty() {
            if draft.parts.is_empty() {
                return Err("an entry of an environment cannot be written as nothing".into());
            }
            let mut later = draft.clone();
            later.splice(0..0, &[self.earlier_entries(), self.literal(",")]);
            later.construction.arguments.push(Argument { position: 0, offset: 0, is_alone: false });
            self.add_draft(later);
            self.add_draft(draft);
        } else {
            self.add_draft(draft);
        }
        Ok(())
    }

    fn add_cell(&mut self, mut draft: Draft) -> Result<(), String> {
        let declared = self.declared(draft.construction.con);
        let sort = declared.sort;
        let position = declared.params.len() - 1;
        let name = &self.theory.library().signature.sorts[sort];
        let end =
            self.list_end(sort).ok_or(format!("it is the cell of a list, but `{name}` has no constant to end one"))?;
        if draft.parts.is_empty() {
            return Err("the cell of a list cannot be written as nothing".into());
        }
        // Nothing would show where a list at the edge of a cell ends, and where the list of that cell goes on.
        for edge in [0, draft.parts.len() - 1] {
            if let Part::Hole(hole) = &mut draft.parts[edge]
                && hole.sort == sort
            {
                hole.levels &= !(1 << level::LIST);
                hole.may_be_empty = false;
            }
        }
        draft.level = level::LIST;
        draft.construction.is_open_ended = false;
        let is_other_end = |con: ConId| con != end && self.declared(con).sort == sort && !self.case(con).is_cell;
        let other_end = (0..self.grammar.syntax.len()).any(is_other_end).then(|| self.hole(sort, 0).levels);
        let rests = [(",", 1 << level::LIST | 1 << level::NAME)].into_iter();
        for (separator, levels) in rests.chain(other_end.map(|levels| ("|", levels & !(1 << level::LIST)))) {
            let mut longer = draft.clone();
            longer.parts.push(self.literal(separator));
            longer.construction.arguments.push(Argument { position, offset: longer.parts.len(), is_alone: false });
            longer.parts.push(Part::Hole(Hole { sort, levels, may_be_empty: false }));
            self.add_draft(longer);
        }
        draft.construction.end = Some(end);
        self.add_draft(draft);
        Ok(())
    }

    /// An output with binders is `_` with or without them.
    fn add_judgement(&mut self, draft: Draft) {
        let con = draft.construction.con;
        let params = &self.declared(con).params;
        let outputs = self.theory.mode(con).inputs..params.len();
        let mut drafts = vec![draft];
        for position in outputs.filter(|&position| !params[position].binders.is_empty()).take(MOST_BARE_BLANKS) {
            let bare =
                drafts.iter().filter_map(|draft| draft.without_binders(position, params[position].binders.len()));
            drafts.extend(bare.collect::<Vec<_>>());
        }
        drafts.into_iter().for_each(|draft| self.add_draft(draft));
    }

    fn add_draft(&mut self, Draft { level, parts, mut construction, is_fallback }: Draft) {
        let Constructor { sort, ref params, sorted, .. } = *self.declared(construction.con);
        construction.is_plain = ![ENV, JUDGEMENT].contains(&sort)
            && !sorted
            && construction.end.is_none()
            && construction.arguments.len() == params.len()
            && params.iter().all(|param| param.binders.is_empty() && param.sort != ENV);
        construction.arguments.sort_by_key(|argument| argument.position);
        let is_start = self.theory.vocabulary.empty_environment == Some(construction.con);
        let meaning = if is_start { Meaning::NoEntries(construction.con) } else { Meaning::Construct(construction) };
        if !self.is_too_large() {
            self.add(sort, level, &parts, meaning).is_fallback = is_fallback;
        }
    }
}

/// The text has to say what each argument is.
fn check_arguments(declared: &Constructor, case: &Case) -> Result<(), String> {
    let count = declared.params.len();
    let is_rest = |position: usize| case.is_cell && position + 1 == count || declared.sort == ENV && position == 0;
    if let Some(position) = (0..count).find(|&position| !case.template.shows(position) && !is_rest(position)) {
        return Err(format!(
            "its template leaves out `${}`; only the cell of a list leaves out an argument, which is its last and has \
             its own sort",
            position + 1
        ));
    }
    if case.template.has_operator() && declared.params[0].sort == LABEL {
        return Err("`@=` and `@+` need an operator as the first argument, and a label is none".into());
    }
    if declared.params.iter().any(|param| param.sort == ENV && !param.binders.is_empty()) {
        return Err("an environment cannot stand under a binder".into());
    }
    Ok(())
}

impl Draft {
    fn splice(&mut self, old: std::ops::Range<usize>, new: &[Part]) {
        let Construction { arguments, binders, .. } = &mut self.construction;
        binders.retain(|(_, offset)| !old.contains(offset));
        let offsets = arguments.iter_mut().map(|argument| &mut argument.offset);
        for offset in offsets.chain(binders.iter_mut().map(|(_, offset)| offset)).filter(|offset| **offset >= old.end) {
            *offset = *offset - old.len() + new.len();
        }
        self.parts.splice(old, new.iter().copied());
    }

    /// The same with a bare `_` for this argument, if its binders stand just before it, as in `x. y. b`.
    fn without_binders(&self, position: usize, count: usize) -> Option<Draft> {
        let offset = self.construction.arguments.iter().find(|argument| argument.position == position)?.offset;
        let start = offset.checked_sub(2 * count)?;
        let is_binder = |at: usize| self.construction.binders.iter().any(|(_, offset)| *offset == at);
        if !(start..offset).step_by(2).all(|at| is_binder(at) && matches!(self.parts[at + 1], Part::Literal(_))) {
            return None;
        }
        let mut bare = self.clone();
        bare.parts[offset] = Part::Token(kind::BLANK);
        bare.splice(start..offset, &[]);
        Some(bare)
    }
}
