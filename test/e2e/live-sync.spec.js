import { randomUUID } from "node:crypto";
import { createAccount, encrypt } from "./support/account.js";
import { listen } from "./support/hub.js";
import { expect, test } from "./support/server.js";

test("SignalR's client hears of an edit, and of the end of its session", async ({ server }) => {
  const account = await createAccount(server);
  const deviceIdentifier = randomUUID();
  const { body } = await account.grant({ deviceIdentifier });
  const { connection, messages } = await listen(server, `hub?access_token=${body.access_token}`, "ReceiveMessage");

  const folder = await account.call("POST", "/api/folders", { name: encrypt(account.userKey, Buffer.from("Work")) });
  const Payload = { Id: folder.id, RevisionDate: new Date(folder.revisionDate) };
  await expect.poll(() => messages).toMatchObject([{ Type: 7, Payload }]);

  const device = await account.call("GET", `/api/devices/identifier/${deviceIdentifier}`);
  await account.call("DELETE", `/api/devices/${device.id}`);
  await expect.poll(() => connection.state).toBe("Disconnected");
  expect(messages.map((message) => message.Type)).toEqual([7, 11]);
});

test("SignalR's client hears the answer to its login request", async ({ server }) => {
  const account = await createAccount(server);
  const deviceIdentifier = randomUUID();
  await account.grant({ deviceIdentifier });
  const publicKey = (await account.call("GET", "/api/accounts/keys")).publicKey;
  const json = { email: account.email, deviceIdentifier, publicKey, accessCode: randomUUID().slice(0, 25), type: 0 };
  const { status, body } = await server.request("/api/auth-requests", { json, headers: { "Device-Type": "2" } });
  expect(status, JSON.stringify(body)).toBe(200);
  const hub = await listen(server, `anonymous-hub?Token=${body.id}`, "AuthRequestResponseRecieved");

  const { data: devices } = await account.call("GET", "/api/devices");
  const approver = devices.find((device) => device.identifier !== deviceIdentifier).identifier;
  const key = `4.${Buffer.alloc(256, 1).toString("base64")}`;
  await account.call("PUT", `/api/auth-requests/${body.id}`, {
    key,
    deviceIdentifier: approver,
    requestApproved: true,
  });
  await expect.poll(() => hub.messages).toMatchObject([{ Type: 16, Payload: { Id: body.id } }]);
  await hub.connection.stop();
});
