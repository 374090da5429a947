// A mixed load whose every write can be found again.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { checkServices, someText } from "./checks.js";

/** Runs `action` under load. No request may fail, and each write must be applied once. Resolves to their number. */
export async function underLoad(server, account, action) {
  const folders = async () =>
    new Map((await account.call("GET", "/api/sync")).folders.map(({ id, name }) => [id, name]));
  const expected = await folders();
  let { refresh_token } = (await account.grant()).body;
  let requests = 0;
  let running = true;

  // A POST applied twice leaves a folder too many, and a DELETE applied twice is refused.
  async function write(round) {
    const { id } = await account.call("POST", "/api/folders", { name: someText(account) });
    const name = someText(account);
    await account.call("PUT", `/api/folders/${id}`, { name });
    if (round % 5 === 0) expected.set(id, name);
    else await account.call("DELETE", `/api/folders/${id}`);
    requests += round % 5 === 0 ? 2 : 3;
  }

  async function read() {
    const form = { grant_type: "refresh_token", client_id: "browser", refresh_token };
    const { status, body } = await server.request("/identity/connect/token", { form });
    assert.equal(status, 200, JSON.stringify(body));
    ({ refresh_token } = body);
    await folders();
    requests += 2 + (await checkServices(server));
  }

  const failures = [];
  const clients = [write, write, write, read].map(async (work) => {
    for (let round = 0; running; round++) {
      await work(round).catch((error) => failures.push(error.message));
      await sleep(20);
    }
  });
  try {
    await action();
  } finally {
    running = false;
    await Promise.all(clients);
  }
  assert.deepEqual(failures.slice(0, 5), [], `${failures.length} requests failed`);
  assert.deepEqual(await folders(), expected);
  assert.ok(expected.size > 3, "the load ran");
  return requests;
}
