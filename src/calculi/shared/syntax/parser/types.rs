//! The grammar of types.

use super::{Parsed, Parser};
use crate::calculi::shared::TY;
use crate::calculi::shared::language::Feature;
use crate::calculi::shared::names::con;
use crate::calculi::shared::syntax::ast::{Binder, Component, TypeId, WrittenType};
use crate::notation::lexer::Token;
use crate::notation::source::Span;
use crate::notation::{BRIEF, abridged, counted};
use crate::term::Symbol;

impl Parser<'_> {
    pub fn add_type(&mut self, ty: WrittenType, start: Span) -> TypeId {
        self.file.types.push((ty, self.since(start)));
        TypeId(self.file.types.len() - 1)
    }

    pub fn ty(&mut self) -> Parsed<TypeId> {
        if self.has(Feature::Untyped) {
            return self.no_types();
        }
        self.nested(|parser| {
            let start = parser.span();
            let mut left = parser.simple_type()?;
            while let Some(own) = parser.own_syntax().own_type_postfix(parser, left)? {
                left = parser.add_type(own, start);
            }
            if !parser.eat(Token::Arrow) {
                return Ok(left);
            }
            let right = parser.ty()?;
            Ok(parser.add_type(WrittenType::Arrow(left, right), start))
        })
    }

    fn simple_type(&mut self) -> Parsed<TypeId> {
        let start = self.span();
        let ty = match (self.peek(), self.keyword(TY)) {
            _ if self.eat_binder_keyword(TY, "mu") => self.binding_type(con::MU)?,
            (_, keyword) if let Some(own) = self.own_syntax().own_type(self, keyword)? => own,
            (_, Some(name @ ("Top" | "Int" | "Real" | "Bool"))) => {
                self.require_that(|language| language.has_base_type(name), "`Top`")?;
                self.advance();
                WrittenType::Constant(Symbol::of(name))
            }
            (_, Some(name @ ("All" | "Some"))) => {
                self.require(Feature::SecondOrder, "quantifiers")?;
                self.advance();
                self.quantified(Symbol::of(name), start)?
            }
            (Token::OpenBracket, _) => WrittenType::Object(self.object_components()?),
            (Token::OpenBrace, _) => {
                self.require(Feature::Records, "records")?;
                self.advance();
                WrittenType::Record(self.components((Token::CloseBrace, "}"))?)
            }
            (Token::OpenParen, _) => return self.in_type_parentheses(),
            (Token::Word, None) if let Some(built) = self.built(TY)? => WrittenType::Built(built),
            (Token::Word, None) => self.type_name()?,
            _ => return self.expected("a type"),
        };
        Ok(self.add_type(ty, start))
    }

    /// `(A)`, or `(A, B) -> C` for `A -> B -> C`.
    fn in_type_parentheses(&mut self) -> Parsed<TypeId> {
        let start = self.span();
        let types = self.parenthesised(|parser| parser.separated(Self::ty))?;
        if let [only] = types[..] {
            return Ok(only);
        }
        if !self.eat(Token::Arrow) {
            let advice = "give the parts labels; `(A, B) -> C` is the type of a function of two arguments".into();
            return self.advised_error(self.since(start), "there are no tuples".into(), [advice]);
        }
        let result = self.ty()?;
        Ok(types.into_iter().rev().fold(result, |to, from| self.add_type(WrittenType::Arrow(from, to), start)))
    }

    /// One item or more, with commas between them. Each is one level deeper.
    fn separated<T>(&mut self, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(Token::Comma) {
            self.deepen()?;
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `All(X, Y) B` is `All(X) All(Y) B`.
    fn quantified(&mut self, kind: Symbol, start: Span) -> Parsed<WrittenType> {
        let bind = |parser: &mut Self| parser.bounded().inspect(|bounded| parser.bind(bounded.variable));
        let variables = self.binding(|parser| parser.separated(bind))?;
        let mut body = self.ty()?;
        for &inner in variables[1..].iter().rev() {
            body = self.add_type(WrittenType::Quantified(kind, inner, body), start);
        }
        Ok(WrittenType::Quantified(kind, variables[0], body))
    }

    /// `(a, b)` or `[a, b]`, if one of those is next.
    fn bracketed<T>(&mut self, item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        match () {
            () if self.eat(Token::OpenParen) => self.list((Token::CloseParen, ")"), item),
            () if self.eat(Token::OpenBracket) => self.list((Token::CloseBracket, "]"), item),
            () => Ok(Vec::new()),
        }
    }

    /// What follows the name in `type Pair(A, B) = ...`.
    pub(super) fn type_definition(&mut self, name: Binder) -> Parsed<TypeId> {
        let outer = self.bound.len();
        let parameters = self.bracketed(|parser| {
            let span = parser.span();
            let earlier = parser.meaning(TY, parser.text()).filter(|earlier| earlier.0 > name.0);
            match earlier {
                Some(_) => parser.error(span, format!("the parameter `{}` is repeated", parser.text())),
                None => parser.new_name(TY).inspect(|&parameter| parser.bind(parameter)),
            }
        });
        let ty = parameters.and_then(|parameters| {
            self.file.names[name.0].parameters = parameters;
            self.expect(Token::Equal, "`=`")?;
            self.ty()
        });
        self.unbind_to(outer);
        ty
    }

    /// An abbreviation that has parameters, after its name.
    fn instance(&mut self, name: Binder, start: Span) -> Parsed<WrittenType> {
        let arguments = self.bracketed(Self::ty)?;
        let parameters = self.file.parameters_of(name);
        if arguments.len() == parameters.len() {
            return Ok(WrittenType::Instance(name, arguments));
        }
        let text = |name: &Binder| self.file.names[name.0].text.as_str();
        let cause =
            format!("`{}` takes {}, and has {}", text(&name), counted(parameters.len(), "type"), arguments.len());
        let form = abridged(&parameters.iter().map(text).collect::<Vec<_>>().join(", "), BRIEF);
        self.advised_error(self.since(start), cause, [format!("write `{}({form})`", text(&name))])
    }

    pub fn binding_type(&mut self, kind: Symbol) -> Parsed<WrittenType> {
        let variable = self.binding(|parser| parser.new_name(TY))?;
        self.bind(variable);
        Ok(WrittenType::Binding(kind, variable, self.ty()?))
    }

    pub fn type_name(&mut self) -> Parsed<WrittenType> {
        let text = self.text();
        let escaped = self.escaping.iter().find(|binder| self.file.names[binder.0].text == text).copied();
        match (self.meaning(TY, text), escaped) {
            (None, Some(binder)) => {
                self.advance();
                Ok(WrittenType::Escaped(binder))
            }
            _ => {
                let start = self.span();
                let name = self.old_name(TY);
                if self.file.parameters_of(name).is_empty() {
                    Ok(WrittenType::Name(name))
                } else {
                    self.instance(name, start)
                }
            }
        }
    }

    pub fn object_components(&mut self) -> Parsed<Vec<Component>> {
        self.require(Feature::Objects, "objects")?;
        self.expect(Token::OpenBracket, "`[`")?;
        self.components((Token::CloseBracket, "]"))
    }

    /// Up to and with `close`. In `x, y: Int` both labels have the type.
    pub fn components(&mut self, close: (Token, &str)) -> Parsed<Vec<Component>> {
        let mut components = Vec::new();
        self.list(close, |parser| {
            let first = components.len();
            while components.len() == first || parser.eat(Token::Comma) {
                let label = parser.label()?;
                let has_mark = parser.peek() != Token::Colon;
                let variance =
                    if has_mark { parser.by_any_paper(|syntax, parser| syntax.variance(parser))? } else { None };
                components.push(Component { label, variance, ty: TypeId(usize::MAX) });
            }
            parser.expect(Token::Colon, "`:`")?;
            let ty = parser.ty()?;
            components[first..].iter_mut().for_each(|component| component.ty = ty);
            Ok(())
        })?;
        Ok(components)
    }
}
