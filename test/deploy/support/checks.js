// What must hold through nginx, whether the services are processes or containers.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { encrypt } from "../../e2e/support/account.js";
import { call } from "../../e2e/support/http.js";
import { listen } from "../../e2e/support/hub.js";
import { eventually } from "./tools.js";

/** The services that nginx routes to. */
export const serviceNames = [
  "identity",
  "api",
  "sso",
  "admin",
  "events",
  "attachments",
  "notifications",
  "icons",
  "web",
];

export const someText = (account) => encrypt(account.userKey, randomBytes(8));

/** Resolves to the number of requests made. */
export async function checkServices(server) {
  for (const name of serviceNames) {
    assert.equal((await server.request(name === "web" ? "/alive" : `/${name}/alive`)).body, "alive", name);
  }
  return serviceNames.length;
}

/** Uploads more than an ordinary body may hold, calls `between`, and downloads it. */
export async function checkFile(server, account, between = () => {}) {
  const file = randomBytes(1 << 20).toString("hex");
  const item = await account.call("POST", "/api/ciphers", {
    type: 2,
    name: someText(account),
    secureNote: { type: 0 },
  });
  const described = { key: someText(account), fileName: someText(account), fileSize: file.length };
  const { attachmentId } = await account.call("POST", `/api/ciphers/${item.id}/attachment/v2`, described);
  const path = `/api/ciphers/${item.id}/attachment/${attachmentId}`;
  const uploaded = await server.request(path, {
    token: (await account.grant()).body.access_token,
    headers: { "Content-Type": "multipart/form-data; boundary=edge" },
    content: `--edge\r\nContent-Disposition: form-data; name="data"; filename="a"\r\n\r\n${file}\r\n--edge--\r\n`,
  });
  assert.equal(uploaded.status, 200, JSON.stringify(uploaded.body));
  between();
  const { status, body } = await call((await account.call("GET", path)).url, server.ca);
  assert.deepEqual([status, body === file], [200, true]);
}

/** Opens a socket, calls `between`, and makes a change that the socket must hear of. */
export async function checkLiveSync(server, account, between = () => {}) {
  const token = (await account.grant()).body.access_token;
  const { connection, messages } = await listen(server, `hub?access_token=${token}`, "ReceiveMessage");
  try {
    await between();
    const { id } = await account.call("POST", "/api/folders", { name: someText(account) });
    await eventually(() => assert.ok(messages.some(({ Payload }) => Payload.Id === id)));
  } finally {
    await connection.stop();
  }
}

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
