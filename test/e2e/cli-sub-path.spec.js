import { createAccount } from "./support/account.js";
import { test } from "./support/cli.js";
import { login } from "./support/sample-items.js";
import { expect } from "./support/server.js";

test.use({ subPath: "/tools/vault" });

test("the CLI works with a server under a sub-path", async ({ server, bw }) => {
  expect(server.url).toMatch(/\/tools\/vault$/);
  await bw.logIn(await createAccount(server));
  await bw.create("item", login);
  await bw.run("sync", "--force");
  expect(await bw.json("list", "items")).toMatchObject([login]);
});
