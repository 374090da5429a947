// Real nginx with setup's configuration, before two sets of processes on PostgreSQL, Redis and a stand-in for S3.
import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { request } from "node:https";
import { after, afterEach, before, describe, it } from "node:test";
import { createAccount } from "../e2e/support/account.js";
import { call } from "../e2e/support/http.js";
import { testReplicas } from "./replicas.js";
import { checkAssetLinks, checkFraming, checkServices } from "./support/checks.js";
import { startDns } from "./support/dns.js";
import { build, install, startNginx } from "./support/local.js";
import { Replicas } from "./support/replicas.js";
import { deployment, eventually, freePorts, run, runMainJob, Workspace } from "./support/tools.js";

describe("two of every service behind nginx, under a sub-path", () => {
  const workspace = new Workspace();
  let ports, binary, settings, server, nginx, replicas, dns, account;

  before(async () => {
    const { FIDOVAULT_TEST_DATABASE_URLS: databases, FIDOVAULT_TEST_REDIS_URL: redis } = process.env;
    assert.ok(databases && redis, "run this with: make test-nginx");
    ports = await freePorts("http", "https", "service", "metrics", "s3");
    const url = `https://localhost:${ports.https}/vault`;
    binary = await install(workspace, "--url", url, "--certificate", "self-signed", "--replicas", "2");
    workspace.start(await build("./test/deploy/s3"), [`127.0.0.1:${ports.s3}`]);
    const common = {
      FIDOVAULT_URL: url,
      FIDOVAULT_TRUSTED_PROXIES: "127.0.0.1,127.1.0.0/16",
      FIDOVAULT_SHUTDOWN_DELAY: "3s",
      FIDOVAULT_SHUTDOWN_GRACE: "1m",
    };
    settings = {
      ...common,
      FIDOVAULT_DATABASE_URL: databases.split(" ").at(-1),
      FIDOVAULT_REDIS_URL: redis,
      FIDOVAULT_SERVER_KEY_FILE: workspace.path("instance/secrets/server_key"),
      FIDOVAULT_S3_URL: `http://127.0.0.1:${ports.s3}/vault`,
      FIDOVAULT_S3_REGION: "local",
      FIDOVAULT_S3_ACCESS_KEY: "key",
      FIDOVAULT_S3_SECRET_KEY: "secret",
      FIDOVAULT_BACKUP_SCHEDULE: "24h",
      FIDOVAULT_BACKUP_DIR: workspace.path("backups"),
    };
    // No two processes share a data folder.
    replicas = new Replicas(workspace, binary, ports, (services) =>
      ["web", "icons"].includes(services.join())
        ? common
        : { ...settings, FIDOVAULT_DATA_DIR: workspace.path("data", services.join()) },
    );
    dns = await startDns(replicas.lookUp);
    nginx = startNginx(
      workspace,
      ports,
      ["resolver 127.0.0.11", `resolver 127.0.0.1:${dns.address().port}`],
      [":8080;", `:${ports.service};`],
      ["/instance/", workspace.path("instance/")],
    );
    // All at once on an empty database, as compose starts them.
    await Promise.all([replicas.start(1), replicas.start(2)]);
    server = deployment(workspace, url);
    await eventually(() => checkServices(server), workspace.logs);
    account = await createAccount(server);
  });

  afterEach(() => replicas.only());

  after(() => {
    dns?.close();
    return workspace.close();
  });

  it("passes each path to its own service, as the doctor confirms", async () => {
    replicas.only(1);
    const findings = JSON.parse(await run(binary, ["doctor", server.url, "--ca-file", server.caFile, "--json"]));
    assert.equal(findings.find(({ code }) => code.startsWith("services")).status, "ok");
    assert.equal((await server.request("/admin")).headers.location, "/vault/admin/");
    assert.match((await server.request("/admin/")).body, /<html/);
    assert.equal((await server.request("/events/collect", { json: [] })).status, 401);
    assert.equal((await server.request("/sso-connector.html")).status, 200);
    assert.match((await server.request("/fidovault")).body, /src="js\/main.js"/);
    assert.equal((await server.request("/fidovault/")).headers.location, "/vault/fidovault");
    assert.equal((await server.request("/metrics")).status, 404);
  });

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
    replicas.only(1);
    const headers = { "X-Forwarded-For": "203.0.113.9" };
    const options = { ca: server.ca, agent: false, family: 4, localAddress: "127.0.0.7", headers };
    const [reply] = await once(request(`${server.url}/api/sync`, options).end(), "response");
    assert.equal(reply.resume().statusCode, 401);
    await eventually(() =>
      assert.match(replicas.sets[1].api.log(), /route=\/api\/sync status=401 client=127\.0\.0\.7 /),
    );
    assert.doesNotMatch(workspace.logs(), /203\.0\.113\.9/);
  });

  it("passes a large import, and refuses a larger one in words", async () => {
    const token = (await account.grant()).body.access_token;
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

  testReplicas(() => ({ server, replicas, account }));

  it("picks up the operator's own directives", async () => {
    const { extra } = await freePorts("extra");
    writeFileSync(workspace.path("instance/nginx/local/inner.admin"), "allow 10.0.0.0/8; deny all;");
    writeFileSync(
      workspace.path("instance/nginx/local/extra.conf"),
      `server { listen 127.0.0.1:${extra}; return 204; }`,
    );
    await eventually(async () => assert.equal((await fetch(`http://127.0.0.1:${extra}`)).status, 204), nginx.log);
    await eventually(async () => assert.equal((await server.request("/admin/")).status, 403), nginx.log);
    assert.equal((await server.request("/api/alive")).status, 200);
  });

  it("answers a probe while the service runs, and is ready until it is told to stop", async () => {
    const { address, stop } = replicas.sets[1].web;
    const probe = (...flags) => run(binary, ["healthcheck", `--listen=${address}:${ports.service}`, ...flags]);
    await probe("--ready");
    const stopped = stop();
    await eventually(() => assert.rejects(probe("--ready"), /is stopping|connection refused/));
    await stopped;
    await assert.rejects(probe, /connection refused/);
  });

  it("logs no token, not even of a request that fails", async () => {
    replicas.only(1);
    await replicas.sets[1].web.stop();
    const options = { token: "s3cret", headers: { Referer: "https://example.com/s3cret" } };
    assert.equal((await server.request("/api/s3cret?access_token=s3cret", options)).status, 404);
    const { status, body } = await server.request("/s3cret?access_token=s3cret", options);
    assert.deepEqual([status, body.object], [502, "error"]);
    await eventually(() => assert.match(nginx.log(), new RegExp(`service=api:${ports.service} status=404`)));
    assert.doesNotMatch(nginx.log(), /s3cret|eyJ|invite/);
  });
});
