// How a source derivation is lined up with its image, without a browser.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Certificate } from "../src/certificate.js";
import { Counterparts } from "../src/counterpart.js";
import { Place } from "../src/place.js";
import { core, matchingLegs, stepAt } from "../src/run.js";
import { certify, saved } from "./support.js";

/**
 * The hypothesis and the conclusion of each instance of a theorem in a file.
 * @param {string} file
 * @param {string} theorem
 */
function instances(file, theorem) {
  /** @type {PageData} */
  const { tables, claims } = JSON.parse(
    certify(["show", "--format", "html", file]).split('id="data">')[1].split("</script>")[0],
  );
  assert.ok(tables);
  const certificate = new Certificate(tables);
  const places = Object.values(claims).flatMap((nodes = []) => nodes.map((node) => new Place(certificate, node)));
  const pairs = places
    .filter((place) => place.rule.name === theorem)
    .map(({ premises }) => {
      const target = premises[premises.length - 1];
      return { source: premises.find((premise) => premise.rule.form === target.rule.form) ?? target, target };
    });
  assert.ok(pairs.length > 0);
  return pairs;
}

/** The typings of a derivation, from left to right. @param {Place} place @returns {Place[]} */
function typings(place) {
  return [
    place,
    ...[...place.mainPremises()].filter((premise) => premise.rule.form === place.rule.form).flatMap(typings),
  ];
}

for (const [file, theorem] of [
  ["programs/points", "3.2(1)"],
  ["programs/cells", "5.2(1)"],
  ["interpretation-of-objects/cloning", "4(typing)"],
  ["primitive-objects/self-quantifier", "Self(typing)"],
]) {
  test(`each typing in ${file} has its own image, which leads back to it`, () => {
    for (const { source, target } of instances(`corpus/${file}.ob`, theorem)) {
      const counterparts = new Counterparts(source, target, false);
      for (const place of typings(source)) {
        const image = counterparts.inTarget(place);
        assert.notEqual(
          counterparts.table.isImage(place.conclusion[1], image.conclusion[1]),
          false,
          `node ${place.node}`,
        );
        assert.ok(counterparts.inSource(image) === place, `node ${place.node}`);
      }
    }
  });
}

test("premises that look alike are paired in order", () => {
  const [{ source, target }] = instances(saved("alike.ob", "check [a = 0, b = 0, c = 0]"), "3.2(1)");
  const counterparts = new Counterparts(source, target, false);
  const depths = [...source.mainPremises()].map((method) => counterparts.inTarget(method).pathFrom(target).length);
  // `create` is applied to the first method first, so that one is deepest.
  assert.deepEqual(depths, [5, 4, 3]);
});

test("each step of the target belongs to exactly one step of the source", () => {
  for (const { source, target } of instances("corpus/programs/points.ob", "3.2(2)")) {
    let simulated = 0;
    for (let index = 0; index < source.steps; index++) {
      const step = stepAt(source, index);
      const [ours, theirs] = matchingLegs(source, target, step);
      const [, back] = matchingLegs(target, source, stepAt(target, simulated));
      assert.ok(ours === step && core(back) === step);
      simulated += theirs.steps;
    }
    assert.equal(simulated, target.steps);
  }
});
