// Which node of a target derivation goes with which node of its source. A certificate does not record that, so it is
// worked out from the image judgements, from the roots up. It is an aid to reading, and no part of what is verified.

import { isRun, matchingLegs } from "./run.js";

/**
 * @typedef {import("./certificate.js").Certificate} Certificate
 * @typedef {import("./place.js").Place} Place
 */

/** How many places one search visits, and how many premises of one node get a counterpart. */
const MOST_VISITS = 4000;
const MOST_PREMISES = 500;
/** How deep two terms are compared where no node gives the image. */
const MOST_COMPARED = 4;

/**
 * The images that a certificate gives. They are taken up to variables, which a translation shifts under its binders.
 */
class ImageTable {
  /** @param {Certificate} certificate */
  constructor(certificate) {
    this.certificate = certificate;
    /** A hash of each term that leaves out which variables it has. */
    this.outlines = new Int32Array(certificate.terms.starts.length);
    for (let term = 0; term < this.outlines.length; term++) {
      if (certificate.terms.kind(term) < 0) continue;
      const parts =
        certificate.notation(term).kind === "atom"
          ? [certificate.value(term)]
          : certificate.args(term).map((arg) => this.outlines[arg]);
      this.outlines[term] = parts.reduce((hash, part) => mix(hash + part), mix(certificate.terms.kind(term) + 1));
    }
    /** @type {Map<number, Set<number>>} */
    this.images = new Map();
    certificate.eachNode((node, rule) => {
      if (rule.topic !== "image") return;
      const [source, image] = certificate
        .conclusion(node)
        .slice(-2)
        .map((term) => this.outlines[term]);
      this.images.set(source, (this.images.get(source) ?? new Set()).add(image));
    });
  }

  /**
   * Whether `target` is the image of `source`, or `undefined` if the certificate does not tell.
   * @param {number} source
   * @param {number} target
   * @returns {boolean | undefined}
   */
  isImage(source, target, depth = MOST_COMPARED) {
    const { certificate, outlines } = this;
    const known = this.images.get(outlines[source]);
    if (known) return known.has(outlines[target]);
    if (outlines[source] === outlines[target]) return true;
    if (depth === 0 || certificate.terms.kind(source) !== certificate.terms.kind(target)) return undefined;
    const targets = certificate.args(target);
    const parts = certificate.args(source).map((part, at) => this.isImage(part, targets[at], depth - 1));
    return parts.length === 0 || parts.includes(false) ? false : parts.includes(undefined) ? undefined : true;
  }
}

/** @param {number} hash */
function mix(hash) {
  const product = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
  return Math.imul(product ^ (product >>> 12), 0x297a2d39);
}

/** @type {WeakMap<Certificate, ImageTable>} */
const imageTables = new WeakMap();

/** What a judgement is about, without its environment. @param {Place} place */
function subjects(place) {
  return place.conclusion.filter((term) => place.certificate.notation(term).kind !== "environment");
}

/** Orders two places of one tree from left to right. @param {Place} first @param {Place} second */
function leftToRight(first, second) {
  const [ours, theirs] = [first.pathFrom(null), second.pathFrom(null)];
  const fork = ours.findIndex((place, at) => place !== theirs[at]);
  return fork < 0 ? -1 : fork >= theirs.length ? 1 : ours[fork].position - theirs[fork].position;
}

export class Counterparts {
  /**
   * @param {Place} source
   * @param {Place} target
   * @param {boolean} simulates For two runs: the target follows the source step by step.
   */
  constructor(source, target, simulates) {
    this.source = source;
    this.target = target;
    this.simulates = simulates;
    /** The counterpart of each source place so far. One without any has that of the place below it. */
    this.found = new Map([[source, target]]);
    /** @type {Map<Place, Place[]>} */
    this.matched = new Map();
  }

  get table() {
    const { certificate } = this.source;
    const table = imageTables.get(certificate) ?? new ImageTable(certificate);
    imageTables.set(certificate, table);
    return table;
  }

  /** The image of a source place, or else of the nearest one below it that has an image. @param {Place} place */
  inTarget(place) {
    if (isRun(this.source)) return this.simulates ? matchingLegs(this.source, this.target, place)[1] : this.target;
    let image = this.target;
    for (const step of place.pathFrom(this.source)) {
      image = this.found.get(step) ?? image;
      if (step !== place && this.found.has(step)) this.matchPremises(step);
    }
    return image;
  }

  /** The highest source place whose image has this target place in it. @param {Place} place */
  inSource(place) {
    if (isRun(this.source)) return this.simulates ? matchingLegs(this.target, this.source, place)[1] : this.source;
    const heights = new Map(place.pathFrom(this.target).map((step, height) => [step, height]));
    const height = (/** @type {Place} */ source) => heights.get(this.found.get(source) ?? source) ?? -1;
    const pending = [this.source];
    let best = this.source;
    for (let source, visits = 0; (source = pending.pop()) && visits < MOST_VISITS; visits++) {
      if (height(source) > height(best)) best = source;
      pending.push(...this.matchPremises(source).filter((premise) => height(premise) >= 0));
    }
    return best;
  }

  /**
   * Finds the counterparts of the main premises of a place that has one, and returns those premises.
   * @param {Place} source
   */
  matchPremises(source) {
    const known = this.matched.get(source);
    if (known) return known;
    const [target, premises] = [this.found.get(source) ?? this.target, /** @type {Place[]} */ ([])];
    /** Premises that look alike, such as those of `x * x`. @type {Map<string, Place[]>} */
    const groups = new Map();
    for (const premise of source.mainPremises()) {
      const key = [premise.rule.form, ...subjects(premise).map((term) => this.table.outlines[term])].join();
      groups.set(key, [...(groups.get(key) ?? []), premise]);
      if (premises.push(premise) === MOST_PREMISES) break;
    }
    const searches = [...groups.values()].map((group) => ({ group, fit: 0, best: /** @type {Place[]} */ ([]) }));
    const visits = [...target.premises];
    for (const place of visits) {
      let isSettled = false;
      for (const search of searches) {
        const fit = this.fit(search.group[0], place);
        if (fit > search.fit) [search.fit, search.best] = [fit, []];
        if (fit > 0 && fit === search.fit && search.best.length < search.group.length) search.best.push(place);
        isSettled ||= fit === 1;
      }
      const isRelevant = place.certificate.matters[place.node] || source.rule.topic === "well-formedness";
      if (!isSettled && isRelevant && visits.length < MOST_VISITS) visits.push(...place.premises);
    }
    for (const { group, fit, best } of searches) {
      // A rule with no work left in the target has the image of its premise as its own.
      const images = this.fit(group[0], target) > fit ? [] : best.sort(leftToRight);
      group.forEach((premise, at) => this.found.set(premise, images[at] ?? target));
    }
    this.matched.set(source, premises);
    return premises;
  }

  /**
   * From 0, if `target` cannot be the image of `source`, to 1, if each argument is.
   * @param {Place} source
   * @param {Place} target
   */
  fit(source, target) {
    const form = source.rule.form === this.source.rule.form ? this.target.rule.form : source.rule.form;
    if (target.rule.form !== form) return 0;
    const targets = subjects(target);
    const answers = subjects(source).map((term, at) => at < targets.length && this.table.isImage(term, targets[at]));
    if (answers[0] === false) return 0;
    const points = answers.map((answer) => (answer ? 2 : answer === undefined ? 1 : 0));
    return points.reduce((/** @type {number} */ sum, each) => sum + each, 1) / (2 * answers.length + 1);
  }
}
