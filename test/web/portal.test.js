import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { addressesIn } from "../../web/public/js/portal/addresses.js";
import { EVENT_KINDS, sentenceFor } from "../../web/public/js/portal/event-sentences.js";
import { POLICY_KINDS } from "../../web/public/js/portal/policy-kinds.js";
import { hasAllRightsOf, Role } from "../../web/public/js/portal/rights.js";

const source = (path) => readFileSync(new URL(`../../internal/${path}`, import.meta.url), "utf8");
const allOf = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

test("addresses are found in a list as people paste it", () => {
  for (const pasted of [
    "a@example.com,b@example.com",
    "\uFEFF A@Example.com ;\r\n\r\nb@example.com\ta@example.com\u00a0",
    '"Doe, A" <a@example.com>; B Roe <b@example.com>',
    "a@example.com B Roe <mailto:b@example.com>",
    '"a@example.com","b@example.com"',
  ]) {
    assert.deepEqual(addressesIn(pasted), ["a@example.com", "b@example.com"], pasted);
  }
});

test("a mistyped address is kept, so that the server can name it", () => {
  assert.deepEqual(addressesIn("a.example.com, B <b.example.com>"), ["a.example.com", "b.example.com"]);
});

test("a role outranks only those that allow no more", () => {
  const [owner, admin, user] = [Role.owner, Role.admin, Role.user].map((type) => ({ type }));
  const custom = (...names) => ({
    type: Role.custom,
    permissions: Object.fromEntries(names.map((name) => [name, true])),
  });
  const ladder = [user, custom("manageUsers"), custom("manageUsers", "manageGroups"), admin, owner];
  for (const [high, own] of ladder.entries()) {
    for (const [low, other] of ladder.entries())
      assert.equal(hasAllRightsOf(own, other), high >= low, `${high} over ${low}`);
  }
});

test("every policy and option of the server can be set", () => {
  const kinds = source("feature/orgpolicy/kinds.go");
  assert.deepEqual(POLICY_KINDS.map(({ name }) => name).sort(), allOf(kinds, /\{\s*name: "([^"]+)"/g).sort());
  const options = POLICY_KINDS.flatMap((kind) => kind.options ?? []).map(({ name }) => name);
  assert.deepEqual(options.sort(), allOf(kinds, /"(\w+)": +(?:flag|number|choice)/g).sort());
});

test("every event of an organization's log has a sentence and a filter", () => {
  const uses = [...source("base/audit/names.go").matchAll(/(\d{4}): "([\w-]+)"/g)].map(([, type, name]) => [
    type,
    name,
  ]);
  const actions = allOf(source("base/audit/types.go"), /Type = (1\d{3})\b/g).map((type) => [type, "no-sentence"]);
  assert.ok(uses.length > 0 && actions.length > 0);
  for (const [number, name] of [...uses, ...actions]) {
    const type = Number(number);
    assert.match(sentenceFor({ type, name, detail: "Remove Send: on" }, new Map()), /\.$/, number);
    assert.ok(
      EVENT_KINDS.some(([, types]) => types.includes(type)),
      number,
    );
  }
});
