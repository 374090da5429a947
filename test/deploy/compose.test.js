// The real Dockerfile and compose files, on the engine that the docker command reaches.
import assert from "node:assert/strict";
import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { after, before, describe, it } from "node:test";
import { createAccount } from "../e2e/support/account.js";
import { checkAssetLinks, checkFile, checkFraming, checkLiveSync, checkServices } from "./support/checks.js";
import { Clone } from "./support/compose.js";
import { underLoad } from "./support/load.js";
import { configurePebble, pebbleEnv } from "./support/pebble.js";
import { deployment, eventually, freePorts, run, runMainJob, servedCertificate } from "./support/tools.js";

const ports = await freePorts("http", "https");
const url = `https://localhost:${ports.https}`;
const published = ["--http-port", `127.0.0.1:${ports.http}`, "--https-port", `127.0.0.1:${ports.https}`];

const namesWhere = (containers, test) =>
  Object.keys(containers)
    .filter((name) => test(containers[name]))
    .sort();

let clone, server, account;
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
    appendFileSync(clone.path(".env"), "FIDOVAULT_SIGNUPS=open\n");
    // An installation that has not run setup since an earlier release lacks these.
    for (const folder of ["secrets/sso", "web-vault"]) rmSync(clone.path("instance", folder), { recursive: true });
    await clone.up();
    server = deployment(clone, url);
    account = await createAccount(server);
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

  const invite = () => clone.compose("exec", "-T", "identity", "fidovault", "user", "invite");

  it("serves every service, files and live sync", async () => {
    await checkServices(server);
    await checkFile(server, account);
    await checkLiveSync(server, account);
    assert.ok((await invite()).startsWith(url));
  });

  it("does the main job", async () => runMainJob(clone, server, await invite()));

  it("serves the connector and assetlinks.json", async () => {
    await checkFraming(server);
    await checkAssetLinks(server);
  });

  it("tells the services the client's address as nginx saw it", async () => {
    const { status } = await server.request("/api/devices", { headers: { "X-Forwarded-For": "203.0.113.9" } });
    assert.equal(status, 401);
    // Both write their log line after they have answered.
    await eventually(async () => {
      const [, client] = (await clone.logs("api")).match(/route=\/api\/devices status=401 client=(\S+)/);
      assert.ok((await clone.logs("nginx")).includes(`client=${client} method=GET service=api:8080 status=401`));
    }, clone.logs);
  });

  it("has no replicas to roll", () => assert.rejects(clone.roll, /docker\/setup --replicas 2/));
});

describe("two of every service", () => {
  it("keeps accounts and sessions over a second setup and new containers", async () => {
    writeFileSync(clone.path("client-secret"), "s3cret");
    const sso = ["--sso-issuer=https://localhost:9", "--sso-client-id=vault", "--sso-client-secret-file=client-secret"];
    await clone.setup("--smtp-host", "none", "--replicas", "2", ...sso);
    await clone.removeContainers();
    await clone.up();
    assert.equal((await account.call("GET", "/api/accounts/profile")).email, account.email);

    const containers = await clone.containers();
    const hasSecret = ({ Config }) => Config.Env?.some((line) => /^FIDOVAULT_SSO_CLIENT_SECRET_FILE=./.test(line));
    assert.deepEqual(namesWhere(containers, hasSecret), ["api", "api-2", "identity", "identity-2", "sso", "sso-2"]);
  });

  it("fails no request while docker/roll replaces them all, with new settings", async (t) => {
    writeFileSync(clone.path("instance/web-vault/index.html"), "<p>Another web vault", { mode: 0o644 });
    appendFileSync(clone.path(".env"), "FIDOVAULT_WEB_VAULT_DIR=/web-vault\n");
    const earlier = await clone.containers();
    t.diagnostic(`${await underLoad(server, account, clone.roll)} requests`);

    const kept = Object.entries(await clone.containers()).filter(([name, { Id }]) => Id === earlier[name].Id);
    assert.deepEqual(kept.map(([name]) => name).sort(), ["database", "nginx", "redis"]);
    assert.match((await server.request("/")).body, /Another web vault/);
    assert.deepEqual(readdirSync(clone.path("instance/nginx")).sort(), ["local", "nginx.conf", "run.sh"]);
  });
});

describe("one container on SQLite", () => {
  it("takes over from PostgreSQL by way of a backup, as documented", async () => {
    appendFileSync(clone.path(".env"), "FIDOVAULT_WEB_VAULT_DIR=\n");
    await clone.compose("exec", "-T", "backup", "fidovault", "backup", "/backups/moving.tar.gz");
    await clone.removeContainers();
    await clone.setup("--database", "sqlite", "--replicas", "1", "--sso-issuer", "none", "--force");
    await clone.compose("run", "--rm", "-T", "vault", "restore", "/backups/moving.tar.gz");
    await clone.up();

    assert.deepEqual(Object.keys(await clone.containers()).sort(), ["nginx", "vault"]);
    const token = (await account.grant()).body.access_token;
    assert.equal((await server.request("/api/sync", { token })).body.profile.email, account.email);
    await checkServices(server);
    await checkFraming(server);
  });

  const image = process.env.FIDOVAULT_TEST_PEBBLE_IMAGE;
  it("serves the acme container's certificate", {
    skip: !image && "FIDOVAULT_TEST_PEBBLE_IMAGE names no Pebble image",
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
