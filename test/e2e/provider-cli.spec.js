import { createAccount } from "./support/account.js";
import { test } from "./support/cli.js";
import { authenticatorCode } from "./support/providers.js";
import { expect } from "./support/server.js";

test("the official CLI logs in with an authenticator code, and not with a used one", async ({ server, bw }) => {
  const account = await createAccount(server);
  const { key } = await account.post("/api/two-factor/get-authenticator");
  const used = authenticatorCode(key);
  await account.post("/api/two-factor/authenticator", { key, token: used });
  const logIn = (code) => bw.run("login", account.email, account.password, "--method", "0", "--code", code, "--raw");

  await expect(logIn(used)).rejects.toThrow(/has been used|code is incorrect/);
  const session = await logIn(authenticatorCode(key, 1));
  expect(await bw.json("status", "--session", session)).toMatchObject({ status: "unlocked", userEmail: account.email });
});
