// Real nginx with setup's configuration, before separate identity, api and web processes on PostgreSQL and Redis.
import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { request } from "node:https";
import { after, before, describe, it } from "node:test";
import { createAccount } from "../e2e/support/account.js";
import { call } from "../e2e/support/http.js";
import { checkAssetLinks, checkFraming } from "./support/checks.js";
import { install, startNginx } from "./support/local.js";
import { deployment, eventually, freePorts, run, runMainJob, Workspace } from "./support/tools.js";

const serviceNames = ["identity", "api", "attachments", "notifications", "events", "sso", "admin", "icons", "web"];

describe("split services behind nginx, under a sub-path", () => {
  const workspace = new Workspace();
  const services = {};
  let ports, binary, settings, server, nginx;

  before(async () => {
    const { FIDOVAULT_TEST_DATABASE_URLS: databases, FIDOVAULT_TEST_REDIS_URL: redis } = process.env;
    assert.ok(databases && redis, "run this with: make test-nginx");
    ports = await freePorts("http", "https", ...serviceNames);
    const url = `https://localhost:${ports.https}/vault`;
    binary = await install(workspace, "--url", url, "--certificate", "self-signed");
    const common = { FIDOVAULT_URL: url, FIDOVAULT_TRUSTED_PROXIES: "127.0.0.1" };
    settings = {
      ...common,
      FIDOVAULT_DATABASE_URL: databases.split(" ").at(-1),
      FIDOVAULT_REDIS_URL: redis,
      FIDOVAULT_SERVER_KEY_FILE: workspace.path("instance/secrets/server_key"),
    };
    // All at once on an empty database, as compose starts them.
    for (const name of serviceNames) {
      const args = ["serve", name, "--listen", `127.0.0.1:${ports[name]}`];
      services[name] = workspace.start(
        binary,
        args,
        ["web", "icons"].includes(name) ? common : { ...settings, FIDOVAULT_DATA_DIR: workspace.path("data") },
      );
    }
    nginx = startNginx(workspace, ports);
    server = deployment(workspace, url);
    for (const path of serviceNames.map((name) => (name === "web" ? "/alive" : `/${name}/alive`))) {
      await eventually(async () => assert.equal((await server.request(path)).body, "alive"), workspace.logs);
    }
  });

  after(() => workspace.close());

  it("does the main job", async () => {
    await runMainJob(workspace, server, await run(binary, ["user", "invite"], { env: settings }));
  });

  it("leaves the connector framable, and nothing else", () => checkFraming(server));

  it("serves assetlinks.json at the root, as JSON and without a redirect", () => checkAssetLinks(server));

  it("sends plain HTTP and the bare host to the vault", async () => {
    for (const port of [ports.http, ports.https]) {
      const reply = await fetch(`http://127.0.0.1:${port}/vault/?a=b`, { redirect: "manual" });
      assert.deepEqual([reply.status, reply.headers.get("location")], [308, `${server.url}/?a=b`]);
    }
    assert.equal((await call(`${server.origin}/`, server.ca)).headers.location, "/vault/");
  });

  it("tells the services the client's address, not the one that it claims", async () => {
    const headers = { "X-Forwarded-For": "203.0.113.9" };
    const options = { ca: server.ca, agent: false, family: 4, localAddress: "127.0.0.7", headers };
    const [reply] = await once(request(`${server.url}/api/sync`, options).end(), "response");
    assert.equal(reply.resume().statusCode, 401);
    await eventually(() => assert.match(services.api.log(), /route=\/api\/sync status=401 client=127\.0\.0\.7 /));
    assert.doesNotMatch(workspace.logs(), /203\.0\.113\.9/);
  });

  it("passes a large import, and refuses a larger one in words", async () => {
    const token = (await (await createAccount(server)).grant()).body.access_token;
    const json = {
      folders: [],
      folderRelationships: [],
      ciphers: [{ type: 2, name: "plain" }],
      padding: "x".repeat(63 << 20),
    };
    const passed = await server.request("/api/ciphers/import", { token, json });
    assert.equal(passed.status, 400);
    assert.match(passed.body.message, /encrypted/, "the api read the body to its end");

    for (const [path, size] of [
      ["/api/ciphers/import", 65 << 20],
      ["/identity/connect/token", 2 << 20],
    ]) {
      const refused = await server.request(path, { token, method: "POST", headers: { "Content-Length": size } });
      assert.deepEqual(
        [refused.status, refused.body.message],
        [413, "The request is larger than this server accepts."],
      );
    }
  });

  it("picks up the operator's own directives", async () => {
    const { extra } = await freePorts("extra");
    writeFileSync(
      workspace.path("instance/nginx/local/extra.conf"),
      `server { listen 127.0.0.1:${extra}; return 204; }`,
    );
    await eventually(async () => assert.equal((await fetch(`http://127.0.0.1:${extra}`)).status, 204), nginx.log);
  });

  it("answers a probe only while the service runs", async () => {
    const probe = () => run(binary, ["healthcheck", "--listen", `:${ports.web}`]);
    await probe();
    await services.web.stop();
    await assert.rejects(probe, /connection refused/);
  });

  it("logs no token, not even of a request that fails", async () => {
    await services.web.stop();
    const options = { token: "s3cret", headers: { Referer: "https://example.com/s3cret" } };
    assert.equal((await server.request("/api/s3cret?access_token=s3cret", options)).status, 404);
    const { status, body } = await server.request("/s3cret?access_token=s3cret", options);
    assert.deepEqual([status, body.object], [502, "error"]);
    await eventually(() => assert.match(nginx.log(), new RegExp(`service=127.0.0.1:${ports.api} status=404`)));
    assert.doesNotMatch(nginx.log(), /s3cret|eyJ|invite/);
  });

  it("carries a WebSocket", async (t) => {
    // No service has a socket yet, so an echo takes web's place.
    await services.web.stop();
    const echo = createServer().on("upgrade", (_, socket) => {
      socket.write("HTTP/1.1 101 Switching Protocols\r\nConnection: upgrade\r\nUpgrade: websocket\r\n\r\n");
      socket.pipe(socket);
    });
    await once(echo.listen(ports.web, "127.0.0.1"), "listening");
    t.after(() => echo.close());

    const headers = { Connection: "Upgrade", Upgrade: "websocket" };
    const outgoing = request(`${server.url}/hub`, { ca: server.ca, agent: false, headers }).end();
    const [, socket] = await once(outgoing, "upgrade", { signal: AbortSignal.timeout(60_000) });
    t.after(() => socket.destroy());
    socket.write("ping");
    assert.equal(String(await once(socket, "data")), "ping");
  });
});
