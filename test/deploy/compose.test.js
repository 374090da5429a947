// The real Dockerfile and compose files, on the engine that the docker command reaches.
import assert from "node:assert/strict";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { after, before, describe, it } from "node:test";
import { createAccount } from "../e2e/support/account.js";
import { checkAssetLinks, checkFraming } from "./support/checks.js";
import { Clone } from "./support/compose.js";
import { configurePebble, pebbleEnv } from "./support/pebble.js";
import { deployment, eventually, freePorts, run, runMainJob, servedCertificate } from "./support/tools.js";

const ports = await freePorts("http", "https");
const url = `https://localhost:${ports.https}`;
const published = ["--http-port", `127.0.0.1:${ports.http}`, "--https-port", `127.0.0.1:${ports.https}`];

const namesWhere = (containers, test) =>
  Object.keys(containers)
    .filter((name) => test(containers[name]))
    .sort();

let clone;
before(async () => {
  clone = await Clone.make();
});
after(() => clone.close());

describe("SQL Server", () => {
  it("has a compose file that compose accepts (it is NOT started)", async () => {
    await clone.setup("--url", url, ...published, "--database", "sqlserver", "--accept-eula");
    assert.match(await clone.compose("config"), /ACCEPT_EULA: .?Y/);
  });
});

describe("split services on PostgreSQL", () => {
  let server;

  before(async () => {
    writeFileSync(clone.path("mail-password"), "s3cret\r\n");
    const mail = [
      "--smtp-host",
      "localhost",
      "--smtp-from",
      "Bob's vault <vault@example.com>",
      "--smtp-username",
      "a$b",
    ];
    await clone.setup("--database", "postgres", "--force", ...mail, "--smtp-password-file", "mail-password");
    await clone.up();
    server = deployment(clone, url);
  });

  it("confines every container, and starts each at the first try", async () => {
    const containers = await clone.containers();
    assert.deepEqual(Object.keys(containers).sort(), [
      "admin",
      "api",
      "attachments",
      "backup",
      "database",
      "events",
      "icons",
      "identity",
      "nginx",
      "notifications",
      "redis",
      "sso",
      "web",
    ]);
    const secrets = ["server_key", "database_password", "redis_password", "smtp_password"].map((name) =>
      readFileSync(clone.path("instance/secrets", name), "utf8").trim(),
    );
    for (const [name, container] of Object.entries(containers)) {
      assert.doesNotMatch(container.Config.User, /^(0|root|)(:|$)/, name);
      assert.equal(container.HostConfig.ReadonlyRootfs, true, name);
      assert.deepEqual(container.HostConfig.CapDrop, ["ALL"], name);
      assert.equal(container.State.Health.Status, "healthy", name);
      assert.equal(container.RestartCount, 0, name);
      assert.ok(!secrets.some((secret) => JSON.stringify(container).includes(secret)), `${name} shows a secret`);
    }
    const publishes = ({ HostConfig }) => Object.keys(HostConfig.PortBindings ?? {}).length > 0;
    const callsOut = ({ NetworkSettings }) =>
      Object.keys(NetworkSettings.Networks).some((name) => name.endsWith("_public"));
    assert.deepEqual(namesWhere(containers, publishes), ["nginx"]);
    assert.deepEqual(namesWhere(containers, callsOut), [
      "admin",
      "api",
      "attachments",
      "backup",
      "icons",
      "identity",
      "nginx",
      "sso",
    ]);
    assert.ok(!containers.web.Mounts.some((mount) => mount.Destination.startsWith("/run/secrets")));
    assert.ok(containers.api.Config.Env.includes("FIDOVAULT_SMTP_FROM=Bob's vault <vault@example.com>"));
    assert.ok(containers.api.Config.Env.includes("FIDOVAULT_SMTP_USERNAME=a$b"));
  });

  it("does the main job", async () => {
    await runMainJob(clone, server, await clone.compose("exec", "-T", "identity", "fidovault", "user", "invite"));
  });

  it("serves the connector and assetlinks.json", async () => {
    await checkFraming(server);
    await checkAssetLinks(server);
  });

  it("tells the services the client's address as nginx saw it", async () => {
    const { status } = await server.request("/api/devices", { headers: { "X-Forwarded-For": "203.0.113.9" } });
    assert.equal(status, 401);
    const [, client] = (await clone.logs("api")).match(/route=\/api\/devices status=401 client=(\S+)/);
    assert.ok((await clone.logs("nginx")).includes(`client=${client} method=GET service=api:8080 status=401`));
  });

  it("keeps accounts and sessions over a second setup and new containers", async () => {
    appendFileSync(clone.path(".env"), "FIDOVAULT_SIGNUPS=open\n");
    await clone.setup("--smtp-host", "none");
    await clone.up();
    const account = await eventually(() => createAccount(server), clone.logs);
    const token = (await account.grant()).body.access_token;

    await clone.setup();
    await clone.compose("down");
    await clone.up();
    assert.equal((await server.request("/api/accounts/profile", { token })).body.email, account.email);
  });
});

describe("one container on SQLite", () => {
  it("takes over from PostgreSQL by way of a backup, as documented", async () => {
    const server = deployment(clone, url);
    const account = await createAccount(server);
    await clone.compose("exec", "-T", "backup", "fidovault", "backup", "/backups/moving.tar.gz");
    await clone.compose("down");
    await clone.setup("--database", "sqlite", "--force");
    await clone.compose("run", "--rm", "-T", "vault", "restore", "/backups/moving.tar.gz");
    await clone.up();

    assert.deepEqual(Object.keys(await clone.containers()).sort(), ["nginx", "vault"]);
    const token = (await account.grant()).body.access_token;
    assert.equal((await server.request("/api/sync", { token })).body.profile.email, account.email);
    await checkFraming(server);
  });

  const image = process.env.FIDOVAULT_TEST_PEBBLE_IMAGE;
  it("serves the acme container's certificate", {
    skip: !image && "NOT TESTED: no Pebble image",
  }, async () => {
    // Pebble runs on the acme container's loopback, and Docker's DNS leads it to nginx.
    const addresses = { listenAddress: "127.0.0.1:14000", managementListenAddress: "127.0.0.1:15000" };
    await configurePebble(clone.path("pebble"), "/pebble", { ...addresses, httpPort: 8080 });
    const volumes = ["./pebble:/pebble:ro"];
    const services = {
      pebble: {
        image,
        volumes,
        command: "pebble -config /pebble/pebble.json",
        environment: pebbleEnv,
        network_mode: "service:acme",
        healthcheck: { test: "netstat -ltn | grep -q :14000", interval: "1s", retries: 120 },
      },
      acme: { volumes, environment: { SSL_CERT_FILE: "/pebble/cert.pem" } },
      nginx: {
        networks: { internal: { aliases: ["vault.test"] } },
        depends_on: { pebble: { condition: "service_healthy" } },
      },
    };
    // As at a first start. The running nginx would pass for the new one, which alone has the name that Pebble looks up.
    await clone.compose("stop", "nginx");
    writeFileSync(clone.path("pebble.yml"), JSON.stringify({ services }));
    appendFileSync(clone.path(".env"), "COMPOSE_FILE=docker-compose.yml:docker-compose.sqlite.yml:pebble.yml\n");
    await clone.setup(
      "--url",
      "vault.test",
      ...published,
      "--force",
      "--acme-directory",
      "https://127.0.0.1:14000/dir",
      "--accept-acme-terms",
    );
    await clone.up();

    const { pebble } = await clone.containers();
    const fetchRoot =
      "printf 'GET /roots/0 HTTP/1.0\\r\\n\\r\\n' | openssl s_client -quiet -connect 127.0.0.1:15000 2>/dev/null || true";
    const root = await run("docker", ["exec", pebble.Id, "sh", "-c", fetchRoot]);
    await eventually(() => servedCertificate(ports.https, "vault.test", root), clone.logs);
    assert.doesNotMatch(await clone.logs("acme"), /level=ERROR/, "the first order must succeed");
  });
});
