import assert from "node:assert/strict";
import { test } from "node:test";
import { readDomains } from "../../web/public/js/domain-rules/read-domains.js";
import { firstUnmetRule, strictestRules } from "../../web/public/js/master-password/rules.js";
import { findRoute, parseAddress } from "../../web/public/js/routing/addresses.js";

test("a spelled-out path wins, and a parameter cannot leave its place", () => {
  const routes = [{ path: "/teams/:org" }, { path: "/teams/new" }];
  assert.deepEqual(findRoute(routes, "/teams/new"), { route: routes[1], pathParams: {} });
  assert.deepEqual(findRoute(routes, parseAddress("/teams/a-1/?x=1").path).pathParams, { org: "a-1" });
  for (const path of ["/teams/", "/teams/..", "/teams/a%2Fb", "/teams/:org", "/teams/a/b"]) {
    assert.equal(findRoute(routes, path), undefined, path);
  }
});

test("domains are read as people paste them", () => {
  const typed =
    " Example.com,\r\nhttps://www.example.org:8443/a?b; bücher.de\texample.com. androidapp://com.Bank, www.com";
  assert.deepEqual(readDomains(typed), [
    "example.com",
    "example.org",
    "xn--bcher-kva.de",
    "androidapp://com.Bank",
    "www.com",
  ]);
  assert.throws(() => readDomains("a.com, A.com"), /at least two/);
  for (const wrong of ["*.b.com", "me@b.com", "b..com", "javascript:alert(1)"]) {
    assert.throws(() => readDomains(`a.com ${wrong}`), /is not a domain/, wrong);
  }
});

test("the strictest rule of each kind applies, in either spelling", () => {
  const rules = strictestRules({ MinLength: 14, RequireUpper: true, Object: "masterPasswordPolicy" }, null, {
    minLength: 13,
    minComplexity: 4,
    requireLower: true,
    requireUpper: false,
    requireNumbers: true,
    requireSpecial: true,
  });
  const cases = {
    "Short 1!": /14 characters/,
    "ONLY CAPITALS 1!": /lower-case/,
    "no capitals at all 1!": /capital/,
    "No digits at all!": /digit/,
    "No sign at all 1": /one of/,
    "Aaaaaaaaaaaaaaa1!": /hard to guess/,
    "Ärger mit 7 Zwergen!": /^$/,
  };
  for (const [password, expected] of Object.entries(cases))
    assert.match(firstUnmetRule(password, rules), expected, password);
  assert.match(firstUnmetRule("elevenchars", { minLength: 8 }), /12 characters/);
});
