// What must hold through nginx, whether the services are processes or containers.
import assert from "node:assert/strict";
import { call } from "../../e2e/support/http.js";

export async function checkFraming(server) {
  const connector = (await server.request("/webauthn-connector.html")).headers;
  assert.equal(connector["x-frame-options"], undefined);
  assert.match(connector["content-security-policy"], /frame-ancestors 'self' .*chrome-extension:/);
  assert.doesNotMatch(connector["content-security-policy"], /frame-ancestors 'none'/);

  for (const path of ["/", "/api/config"]) {
    const { headers } = await server.request(path);
    assert.equal(headers["x-frame-options"], "DENY");
    assert.match(headers["content-security-policy"], /frame-ancestors 'none'/);
    assert.equal(headers["x-content-type-options"], "nosniff");
    assert.equal(headers["referrer-policy"], "no-referrer");
    assert.equal(headers.server, "nginx");
  }
}

export async function checkAssetLinks({ origin, ca }) {
  const { status, headers, body } = await call(`${origin}/.well-known/assetlinks.json`, ca);
  assert.equal(status, 200);
  assert.equal(headers["content-type"], "application/json");
  assert.ok(body.some(({ target }) => target.namespace === "android_app"));
  assert.ok(body.some(({ target }) => target.site === origin));
}
