import { expect } from "./support/server.js";
import { addKey, addLogin, logIn, logOut, readLogin, signUp, test } from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

test.use({ subPath: "/tools/vault" });

test("the vault works under a sub-path, and asks for nothing outside it", async ({ page, server }) => {
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await VirtualKey.plugInto(page);
  const account = await signUp(page);
  await addLogin(page, { name: "Mail", password: "secret" });
  await addKey(page, account, "Blue key");
  await logOut(page);
  await logIn(page, account, { key: true });
  expect(await readLogin(page, "Mail")).toEqual({ name: "Mail", password: "secret" });
  expect(requests.filter((url) => !url.startsWith(`${server.url}/`))).toEqual([]);
});

test("the address works without its last slash", async ({ page, server }) => {
  await signUp(page, undefined, `${server.url}#/signup`);
  await expect(page).toHaveURL(`${server.url}/#/vault`);
});
