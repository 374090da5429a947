// The tests of nginx.test.js that need both sets of replicas.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer } from "node:http";
import { request } from "node:https";
import { it } from "node:test";
import { createAccount, uniqueEmail } from "../e2e/support/account.js";
import { checkFile, checkLiveSync, someText } from "./support/checks.js";
import { addKey } from "./support/key.js";
import { underLoad } from "./support/load.js";
import { eventually } from "./support/tools.js";

/** `running()` returns {server, replicas, account}. */
export function testReplicas(running) {
  it("spends one replica's FIDO2 challenge on the other, once", async () => {
    const { server, replicas } = running();
    const account = await createAccount(server);
    const answer = await addKey(server, account);
    replicas.only(1);
    const twoFactorToken = answer(await account.challenge());
    replicas.only(2);
    await account.expectLogin(twoFactorToken);
    replicas.only(1);
    assert.equal((await account.grant({ twoFactorProvider: "7", twoFactorToken })).status, 400);
    await account.expectLogin(answer(await account.challenge()));
  });

  it("counts wrong passwords on both together", async () => {
    const { replicas, account } = running();
    const username = uniqueEmail();
    const statuses = [];
    for (const set of [1, 2, 1, 2, 1, 2, 1, 2, 1, 2, 1, 2]) {
      replicas.only(set);
      statuses.push((await account.grant({ username })).status);
    }
    assert.deepEqual(statuses, [...Array(10).fill(400), 429, 429]);
  });

  it("downloads through one what was uploaded through the other", async () => {
    const { server, replicas, account } = running();
    replicas.only(1);
    await checkFile(server, account, () => replicas.only(2));
  });

  it("tells a socket on one of a change made on the other", async () => {
    const { server, replicas, account } = running();
    replicas.only(1);
    await checkLiveSync(server, account, async () => {
      assert.match(await replicas.metrics(1, "notifications"), /^fidovault_sockets [1-9]/m);
      replicas.only(2);
    });
  });

  it("never offers a write to a second server", async (t) => {
    const { server, replicas } = running();
    // Two servers that die on each request take the place of a service.
    const begun = [];
    for (const set of [1, 2]) {
      const address = `127.1.1.${set}`;
      const dying = createServer(({ method, socket }) => begun.push(method) && socket.destroy());
      await once(dying.listen(replicas.ports.service, address), "listening");
      const real = replicas.sets[set].icons;
      replicas.sets[set].icons = { address };
      t.after(() => {
        replicas.sets[set].icons = real;
        dying.close();
      });
    }
    await eventually(async () => assert.equal((await server.request("/icons/alive")).status, 502));
    begun.length = 0;
    const methods = ["POST", "PUT", "DELETE"];
    for (const method of methods) assert.equal((await server.request("/icons/x", { method, json: {} })).status, 502);
    assert.deepEqual(begun, methods);
  });

  it("fails no request, and takes one backup, while each set is restarted", async (t) => {
    const { server, replicas, account } = running();
    await eventually(async () => assert.equal((await server.request("/icons/alive")).status, 200));
    replicas.only(1);
    const finishSlowWrite = await beginSlowWrite(server, account);
    replicas.only();

    const requests = await underLoad(server, account, async () => {
      for (const set of [1, 2]) {
        const { address } = replicas.sets[set].api;
        replicas.only(3 - set);
        const stopped = replicas.stop(set);
        if (set === 1) {
          await eventually(() => assert.rejects(fetch(`http://${address}:${replicas.ports.service}/alive`)));
          assert.equal(await finishSlowWrite(), 200, "a request that is still running must finish");
        }
        await stopped;
        await replicas.start(set);
      }
      replicas.only();
      for (const set of [1, 2]) {
        const wrote = /^fidovault_http_requests_total{method="DELETE",route="\/api\/folders\/:id",status="200"}/m;
        await eventually(async () => assert.match(await replicas.metrics(set, "api"), wrote));
      }
    });
    t.diagnostic(`${requests} requests`);

    // Each scheduler looked at the folder when it started, and by then there was something to save.
    const backups = () => readdirSync(replicas.workspace.path("backups")).filter((name) => !name.startsWith("."));
    await eventually(() => assert.notEqual(backups().length, 0));
    assert.equal(backups().length, 1);
  });
}

/** Sends a request up to its body. Resolves to a function that sends the rest, and resolves to the status. */
async function beginSlowWrite(server, account) {
  const body = JSON.stringify({ type: 2, name: someText(account), secureNote: { type: 0 } });
  const headers = {
    Authorization: `Bearer ${(await account.grant()).body.access_token}`,
    "Content-Type": "application/json",
    "Content-Length": body.length,
    Expect: "100-continue",
  };
  const outgoing = request(`${server.url}/api/ciphers`, { method: "POST", ca: server.ca, agent: false, headers });
  const answered = once(outgoing, "response");
  await once(outgoing, "continue");
  return async () => {
    outgoing.end(body);
    return (await answered)[0].resume().statusCode;
  };
}
