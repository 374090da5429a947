// `fidovault setup renew` behind real nginx, against Pebble on loopback.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, describe, it } from "node:test";
import { install, startNginx } from "./support/local.js";
import { configurePebble, pebbleEnv, pebbleRoot } from "./support/pebble.js";
import { eventually, freePorts, run, servedCertificate, Workspace } from "./support/tools.js";

describe("a certificate from an ACME authority", () => {
  const workspace = new Workspace();
  const stored = () => readFileSync(workspace.path("instance/tls/certificate.pem"), "utf8");
  let ports, binary, nginx;

  async function startPebble(name, settings) {
    const dir = workspace.path(name);
    const { directory, management } = await freePorts("directory", "management");
    const addresses = { listenAddress: `127.0.0.1:${directory}`, managementListenAddress: `127.0.0.1:${management}` };
    await configurePebble(dir, dir, { ...addresses, httpPort: ports.http, ...settings });
    workspace.start("pebble", ["-config", `${dir}/pebble.json`], pebbleEnv);
    const root = await eventually(() => pebbleRoot(dir, management), workspace.logs);
    return { root, directory: `https://127.0.0.1:${directory}/dir`, trust: { SSL_CERT_FILE: `${dir}/cert.pem` } };
  }

  async function startRenewer({ directory, trust }) {
    const listen = `--listen=127.0.0.1:${ports.acme}`;
    const flags = [listen, "--url=https://localhost", `--acme-directory=${directory}`, "--acme-email=ops@example.com"];
    const places = ["--certificate-dir=instance/tls", `--wait-for=127.0.0.1:${ports.http}`];
    const renewer = workspace.start(binary, ["setup", "renew", ...flags, ...places], trust);
    await eventually(() => run(binary, ["healthcheck", listen]), renewer.log);
    if (!nginx)
      nginx = startNginx(
        workspace,
        ports,
        ["resolver 127.0.0.11", "# resolver"],
        ["acme:8080", `127.0.0.1:${ports.acme}`],
      );
    return renewer;
  }

  const served = ({ root }) => servedCertificate(ports.https, "localhost", root);

  before(async () => {
    ports = await freePorts("http", "https", "acme");
    const authority = ["--acme-directory", "https://127.0.0.1/dir", "--accept-acme-terms"];
    binary = await install(workspace, "--url", "localhost", "--certificate", "letsencrypt", ...authority);
  });

  after(() => workspace.close());

  it("is issued, served and renewed, while nginx keeps running", async () => {
    const pebble = await startPebble("short-lived", { certificateValidityPeriod: 15 });
    const renewer = await startRenewer(pebble);
    const first = await eventually(() => served(pebble), workspace.logs);
    await eventually(
      async () => assert.notEqual((await served(pebble)).serialNumber, first.serialNumber),
      workspace.logs,
    );
    await renewer.stop();
  });

  it("is replaced when the authority changes, and then kept over a restart", async () => {
    const pebble = await startPebble("long-lived");
    const first = await startRenewer(pebble);
    await eventually(() => served(pebble), workspace.logs);
    await first.stop();
    const issued = stored();

    const second = await startRenewer(pebble);
    await eventually(() => assert.match(second.log(), /the certificate is good/), second.log);
    await second.stop();
    assert.equal(stored(), issued);
  });

  it("stays when a challenge fails, and the log says why", async () => {
    const { closed } = await freePorts("closed");
    const earlier = stored();
    const renewer = await startRenewer(await startPebble("cut-off", { httpPort: closed }));
    await eventually(
      () => assert.match(renewer.log(), /port 80 must be open.*acme:error:connection.*retry_in=2m/),
      renewer.log,
    );
    assert.equal(stored(), earlier);
  });
});
