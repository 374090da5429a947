import { createAccount } from "./support/account.js";
import { attach, download, randomFile } from "./support/attachments.js";
import { test } from "./support/cli.js";
import { login } from "./support/sample-items.js";
import { expect } from "./support/server.js";

test.use({ subPath: "/tools/vault" });

test("the CLI works with a server under a sub-path", async ({ server, bw }) => {
  expect(server.url).toMatch(/\/tools\/vault$/);
  await bw.logIn(await createAccount(server));
  const item = await bw.create("item", login);
  const file = randomFile("scan.pdf", 50_000);
  await attach(bw, item, file);
  await bw.run("sync", "--force");
  expect(await bw.json("list", "items")).toMatchObject([login]);
  expect(await download(bw, item, file)).toBe(file.digest);
});
