import assert from "node:assert/strict";
import fc from "fast-check";
import { parseHTML } from "linkedom";
import { withError } from "./tables/format.ts";
import { figuresIn, Html, html, prose } from "./html.ts";

function elementOf(text: string) {
  return parseHTML(`<html><p>${prose(text).markup}</p></html>`).document.querySelector("p");
}

Deno.test("prose() keeps any text as it is", () => {
  const word = fc.oneof(fc.string(), fc.constantFrom("<b>", "-1e-5", " ± ", "2", "&lt;".repeat(9)));
  fc.assert(
    fc.property(
      fc.array(word),
      (words) => elementOf(words.join("")).textContent === words.join(""),
    ),
    { seed: 1 },
  );
});

Deno.test("prose() holds a value together with its error", () => {
  const size = fc.double({ min: -20, max: 20, noNaN: true }).map((exponent) => 10 ** exponent);
  fc.assert(
    fc.property(size, size, fc.constantFrom(1, -1), (value, error, sign) => {
      const number = withError(sign * value, error);
      assert.equal(
        elementOf(`It is ${number}, or so`).querySelector(".number").textContent,
        number,
      );
    }),
    { seed: 1 },
  );
});

Deno.test("figuresIn() finds the figures at any depth, in order", () => {
  const [a, b] = ["a", "b"].map((name) => new Html("", [{ name, svg: "" }]));
  const body = [html`<div>${["text", [html`<p>${a}</p>`]]}</div>`, b];
  assert.deepEqual(figuresIn(body).map(({ name }) => name), ["a", "b"]);
});
