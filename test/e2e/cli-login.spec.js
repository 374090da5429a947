import { createAccount } from "./support/account.js";
import { test } from "./support/cli.js";
import { note } from "./support/sample-items.js";
import { expect } from "./support/server.js";
import { VirtualKey } from "./support/virtual-key.js";

test("a wrong password is refused, and the right one logs in", async ({ server, bw }) => {
  const account = await createAccount(server);
  await expect(bw.logIn({ ...account, password: "not the password" })).rejects.toThrow(
    /password is incorrect|Invalid master password/,
  );

  await bw.logIn({ ...account, email: account.email.toUpperCase() });
  expect(await bw.json("status")).toMatchObject({ status: "unlocked", userEmail: account.email });
});

test("an account with a key needs its API key", async ({ page, server, bw }) => {
  const account = await createAccount(server);
  await VirtualKey.register(page, account);
  const apiKey = await account.apiKey();

  // The CLI has no WebAuthn.
  await expect(bw.logIn(account)).rejects.toThrow(/No providers available/);
  const wrongSecret = { ...apiKey, BW_CLIENTSECRET: "x".repeat(30) };
  await expect(bw.logInWithApiKey(wrongSecret, account.password)).rejects.toThrow(/client_secret is incorrect/);

  await bw.logInWithApiKey(apiKey, account.password);
  expect(await bw.create("item", note)).toMatchObject(note);
});

test("an Argon2id account logs in and keeps items", async ({ server, bw }) => {
  const account = await createAccount(server, {
    email: "argon2id@example.com",
    password: "correct horse battery staple",
    kdf: { kdf: 1, kdfIterations: 6, kdfMemory: 32, kdfParallelism: 4 },
    // From golang.org/x/crypto/argon2. The CLI gets in only if it derives the same key from what the server tells it.
    masterKey: Buffer.from("2567da1406725a7bc7d90843aa7988a59d2c70461ea71a26358600707ef03188", "hex"),
  });

  await bw.logIn(account);
  await bw.create("item", note);
  await bw.run("sync", "--force");
  expect(await bw.json("list", "items")).toMatchObject([note]);
});
