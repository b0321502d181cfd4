// Prints terms from the templates of the rule files, as `src/print/terms.rs` does, but as elements.

import { element } from "./dom.js";

/**
 * @typedef {import("./certificate.js").Certificate} Certificate
 * @typedef {import("./place.js").Place} Place
 * @typedef {{ term: number, position: number }} Frame A term around another, and the argument that leads there.
 */

const ATOMIC = 9;
const KEYWORD = /([\p{L}⊢⇒⟹↝∀∃]+)/u;
/** How many of the latest entries of an environment are named. */
const MOST_ENTRIES = 200;
/** Bounds the recursion where constructors print nothing. */
const MOST_NESTING = 300;
/** How many terms around a marked one are printed. */
const MOST_FRAMES = 40;
/** A type inside a term, and each part beside a marked one, gets this share of the room. */
const MINOR_SHARE = 1 / 5;

export class Printer {
  /**
   * @param {Certificate} certificate
   * @param {{ bare: boolean, untyped: boolean }} calculus
   */
  constructor(certificate, { bare, untyped }) {
    this.certificate = certificate;
    this.bare = bare;
    this.untyped = untyped;
    /** The names of the variables in each space, outermost first. @type {string[][]} */
    this.scope = [];
    this.out = element("span", "math");
    /** How many more characters there is room for. */
    this.room = 0;
    /** How many a type inside a term can take. */
    this.roomForType = Infinity;
    this.nesting = 0;
    this.isUnderStar = false;
    /** The cell that goes on with the list being printed. */
    this.restOfList = -1;
  }

  /** A printer that has the names of the variables at `place`. @param {Place} place */
  static at(place) {
    const printer = new Printer(place.certificate, place.rule);
    const { environment, fresh } = place.context;
    if (environment !== null) printer.enter(environment);
    for (const [space, name] of fresh.slice(-MOST_ENTRIES))
      printer.variables(space).push(printer.freshName(space, name));
    return printer;
  }

  /**
   * The conclusion at `place`, with about `limit` characters of each argument.
   * @param {Place} place
   * @param {number} limit
   */
  static judgement(place, limit) {
    const printer = Printer.at(place);
    const [form, args] = [place.certificate.form(place.node), place.conclusion];
    const names = printer.binderNames(form, "");
    const { pieces } = printer.template(form);
    const hasTurnstile = pieces.some((piece) => typeof piece === "string" && piece.includes("⊢"));
    for (const piece of pieces) {
      printer.allow(limit);
      const position = typeof piece === "object" && "argument" in piece ? piece.argument : -1;
      const notation = position < 0 ? null : place.certificate.notation(args[position]);
      const isDefinedHere = place.rule.topic === "image" && position === args.length - 1;
      if (notation?.kind === "environment" && notation.space === null && !hasTurnstile) {
        printer.write("∅");
      } else if (notation?.alone) {
        printer.write(notation.alone);
      } else if (isDefinedHere && place.certificate.stars.has(args[position])) {
        printer.construct(args[position], 0);
      } else {
        printer.bracketed(notation?.kind === "list", () => printer.piece(piece, form, args, names));
      }
    }
    return printer.out;
  }

  /** The term spelled out, even if it has a name. @param {number} term @param {number} limit */
  spellOut(term, limit) {
    this.allow(limit);
    this.construct(term, 0);
    return this.out;
  }

  /**
   * `part` marked, inside the frames, which come outermost first. Their other parts are kept short.
   * @param {Frame[]} frames
   * @param {number} part
   * @param {number} limit
   */
  marked(frames, part, limit) {
    const first = Math.max(0, frames.length - MOST_FRAMES);
    for (const { term, position } of frames.slice(0, first)) {
      const hints = this.certificate.text(term).split(" ");
      const { binders } = this.certificate.notation(term);
      const earlier = binders.slice(0, position).flat().length;
      binders[position].forEach((space, at) => this.variables(space).push(hints[earlier + at] || "x"));
    }
    /** @type {(at: number, least: number) => void} */
    const fill = (at, least) => {
      this.room = at < frames.length ? limit * MINOR_SHARE : limit;
      if (at < frames.length) {
        this.construct(frames[at].term, least, { position: frames[at].position, fill: (level) => fill(at + 1, level) });
      } else {
        const outer = this.out;
        this.out = outer.appendChild(element("mark", ""));
        this.term(part, least);
        this.out = outer;
      }
      this.room = limit * MINOR_SHARE;
    };
    this.allow(limit);
    if (first > 0) this.write("… ");
    fill(first, 0);
    if (first > 0) this.write(" …");
    return this.out;
  }

  /** @param {number} limit */
  allow(limit) {
    [this.room, this.roomForType] = [limit, limit * MINOR_SHARE];
  }

  /** @param {string} text @param {string} [style] */
  write(text, style) {
    this.room -= text.length;
    this.out.append(style ? element("span", style, text) : text);
  }

  /** @param {boolean} needed @param {() => void} print */
  bracketed(needed, print) {
    if (needed) this.write("(");
    print();
    if (needed) this.write(")");
  }

  /** @param {Notation} notation */
  template(notation) {
    return notation.templates[this.bare ? 1 : 0];
  }

  /** @param {number} term */
  level(term) {
    const { certificate } = this;
    const by = certificate.notation(term).kind === "binary" ? certificate.args(term)[0] : term;
    return this.template(certificate.notation(by)).level;
  }

  /** @param {number} term @param {number} least The level below which it needs parentheses. */
  term(term, least) {
    const name = this.certificate.names.get(term);
    const source = this.isUnderStar ? undefined : this.certificate.stars.get(term);
    if (name !== undefined) {
      this.write(name, "name");
    } else if (source !== undefined) {
      this.isUnderStar = true;
      this.term(source, ATOMIC);
      this.isUnderStar = false;
      this.write("*", "star");
    } else if ((this.room <= 0 || this.nesting > MOST_NESTING) && this.certificate.args(term).length > 0) {
      this.write("…", "cut");
    } else {
      this.nesting++;
      this.construct(term, least);
      this.nesting--;
    }
  }

  /**
   * @typedef {{ position: number, fill: (least: number) => void }} Hole What prints one argument in its place.
   * @param {number} term
   * @param {number} least
   * @param {Hole} [hole]
   */
  construct(term, least, hole) {
    const { certificate } = this;
    const [notation, args] = [certificate.notation(term), certificate.args(term)];
    if (notation.kind === "object type" && certificate.args(args[0]).length === 0) return this.write("unit", "keyword");
    if (notation.kind === "new" && certificate.notation(args[1]).kind === "empty class") return this.write("()");
    const layers = notation.kind === "extension" && !hole ? this.literalLayers(term) : null;
    if (layers) return this.literal(layers);
    switch (notation.kind) {
      case "variable": {
        const [names, index] = [this.variables(notation.space ?? 0), certificate.value(term)];
        return this.write(names.at(-1 - index) ?? `?${index - names.length}`, "variable");
      }
      case "atom":
        return this.write(certificate.text(term));
      case "literal": {
        const digits = certificate.text(args[1]);
        return this.write(
          certificate.notation(args[0]).kind === "real" && !digits.includes(".") ? `${digits}.0` : digits,
        );
      }
      case "even":
      case "odd":
        return this.address(term);
      case "environment":
        return this.environment(term);
      case "list":
        return this.list(term, hole);
      default:
        return this.bracketed(this.level(term) < least, () => this.byTemplate(term, hole));
    }
  }

  /** A number in binary, with its lowest bit outermost. @param {number} term */
  address(term) {
    let bits = "";
    for (let rest = term; rest !== undefined && bits.length <= 64; [rest] = this.certificate.args(rest)) {
      bits = (this.certificate.notation(rest).kind === "even" ? "0" : "1") + bits;
    }
    this.write(bits.length > 64 ? "…" : BigInt(`0b${bits}`).toString());
  }

  /** The extensions of the empty object that `term` is made of, innermost first. @param {number} term */
  literalLayers(term) {
    const { certificate } = this;
    const layers = [];
    do {
      layers.unshift(term);
      [term] = certificate.args(term);
    } while (
      certificate.notation(term).kind === "extension" &&
      !certificate.names.has(term) &&
      layers.length < MOST_ENTRIES
    );
    return certificate.notation(term).kind === "empty object" ? layers : null;
  }

  /** @param {number[]} layers */
  literal(layers) {
    layers.forEach((layer, at) => {
      const [, label, body] = this.certificate.args(layer);
      this.write(`${at === 0 ? "⟨" : ", "}${this.certificate.text(label)} = `);
      this.term(body, 0);
    });
    this.write("⟩");
  }

  /** A row variable stands in front of the methods that extend it. @param {number} cell */
  rowVariable(cell) {
    const { certificate } = this;
    for (let count = 0; certificate.notation(cell).kind === "list" && count < MOST_ENTRIES; count++) {
      cell = certificate.args(cell).at(-1) ?? cell;
    }
    if (certificate.notation(cell).kind !== "row variable") return;
    this.byTemplate(cell);
    this.write(" | ");
  }

  /** @param {number} cell @param {Hole} [hole] */
  list(cell, hole) {
    if (cell !== this.restOfList) this.rowVariable(cell);
    this.restOfList = -1;
    const args = this.certificate.args(cell);
    const rest = args[args.length - 1];
    this.byTemplate(cell, hole);
    if (this.template(this.certificate.notation(rest)).pieces.length === 0) return;
    if (this.certificate.notation(rest).kind === "row variable") return;
    this.write(", ");
    this.restOfList = rest;
    if (hole?.position === args.length - 1) hole.fill(0);
    else this.term(rest, 0);
  }

  /**
   * Brings the variables of an environment into scope. Of two with one name, the later keeps it.
   * @param {number} environment
   */
  enter(environment) {
    this.scope = [];
    const entries = [];
    let { space, separator } = this.certificate.notation(environment);
    while (space !== null && entries.length < MOST_ENTRIES) {
      const name = this.freshName(space, this.certificate.text(environment));
      const [earlier, type] = this.certificate.args(environment);
      this.variables(space).unshift(name);
      entries.unshift({ space, name, separator, type });
      environment = earlier;
      ({ space, separator } = this.certificate.notation(environment));
    }
    return entries;
  }

  /** Leaves its variables in scope for the rest of the judgement. @param {number} environment */
  environment(environment) {
    const [entries, limit] = [this.enter(environment), this.room];
    // The latest entries are those that a rule is about.
    const first = Math.max(0, entries.length - Math.ceil(limit / 16));
    let base = environment;
    entries.forEach(() => ([base] = this.certificate.args(base)));
    // An environment that starts with the types of a store's cells.
    const hasBase =
      first === 0 && this.certificate.notation(base).space === null && this.certificate.args(base).length > 0;
    if (hasBase) this.byTemplate(base);
    if (first > 0) this.write("…", "cut");
    this.scope = [];
    entries.forEach(({ space, name, separator, type }, at) => {
      if (at >= first) {
        this.room = limit / (entries.length - first);
        if (at > 0 || hasBase) this.write(", ");
        this.write(name, "variable");
        if (!this.untyped && type !== undefined) {
          this.write(separator === ":" ? ": " : ` ${separator} `);
          this.term(type, 0);
        }
      }
      this.variables(space).push(name);
    });
  }

  /** @param {number} term @param {Hole} [hole] */
  byTemplate(term, hole) {
    const [notation, args] = [this.certificate.notation(term), this.certificate.args(term)];
    const names = this.binderNames(notation, this.certificate.text(term));
    for (const piece of this.template(notation).pieces) this.piece(piece, notation, args, names, hole);
  }

  /**
   * @param {Piece} piece
   * @param {Notation} notation
   * @param {number[]} args
   * @param {string[]} names
   * @param {Hole} [hole]
   */
  piece(piece, notation, args, names, hole) {
    if (typeof piece === "string")
      return piece.split(KEYWORD).forEach((text, at) => this.write(text, at % 2 ? "keyword" : ""));
    if ("binder" in piece) return this.write(names[piece.binder], "variable");
    const least = Math.min(ATOMIC, piece.level + (piece.aboveOperator ? this.level(args[0]) : 0));
    const [spaces, earlier] = [
      notation.binders[piece.argument],
      notation.binders.slice(0, piece.argument).flat().length,
    ];
    spaces.forEach((space, at) => this.variables(space).push(names[earlier + at]));
    const isAnnotation = notation.sort === "term" && this.certificate.notation(args[piece.argument]).sort === "type";
    const keptBack = isAnnotation ? Math.max(0, this.room - this.roomForType) : 0;
    this.room -= keptBack;
    if (hole?.position === piece.argument) hole.fill(least);
    else this.term(args[piece.argument], least);
    this.room += keptBack;
    spaces.forEach((space) => this.variables(space).pop());
  }

  /**
   * A binder that the template does not show is named like the first of its space.
   * @param {Notation} notation
   * @param {string} hints
   */
  binderNames(notation, hints) {
    const [spaces, { pieces }] = [notation.binders.flat(), this.template(notation)];
    const names = spaces.map((space, binder) => {
      const isShown = pieces.some((piece) => typeof piece === "object" && "binder" in piece && piece.binder === binder);
      const earlier = spaces.slice(0, binder).filter((other) => other === space).length;
      const variables = this.variables(space);
      const name =
        !isShown && earlier > 0
          ? variables[variables.length - earlier]
          : this.freshName(space, hints.split(" ")[binder]);
      variables.push(name);
      return name;
    });
    spaces.forEach((space) => this.variables(space).pop());
    return names;
  }

  /** The hint, made to differ from every name in scope. @param {number} space @param {string | undefined} hint */
  freshName(space, hint) {
    const [stem, variables] = [hint || ["x", "X", "r"][space], this.variables(space)];
    let name = stem;
    for (
      let number = variables.length || 1;
      variables.includes(name) || this.certificate.takenNames.has(`${space} ${name}`);
      number++
    ) {
      name = stem + number;
    }
    return name;
  }

  /** @param {number} space */
  variables(space) {
    return (this.scope[space] ??= []);
  }
}
