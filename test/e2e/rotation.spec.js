import { mergeTests } from "@playwright/test";
import { createAccount, encrypt } from "./support/account.js";
import { test as cliTest } from "./support/cli.js";
import { everyType } from "./support/sample-items.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";

const test = mergeTests(cliTest, vault.test);

/** An item as a client would send it: each text encrypted, under a key of its own if one is given. */
function seal(item, userKey, ownKey) {
  const sealed = JSON.stringify(item, (_, value) =>
    typeof value === "string" ? encrypt(ownKey ?? userKey, value) : value,
  );
  return { ...JSON.parse(sealed), key: ownKey && encrypt(userKey, ownKey) };
}

const ciphertexts = (sync) => JSON.stringify(sync).match(/2\.[^|"]+\|[^"]+/g);

test("rotation waits out damage and a concurrent edit, and the CLI then reads every item", async ({
  page,
  server,
  bw,
}) => {
  const account = await createAccount(server);
  const { userKey } = account;
  const folder = await account.call("POST", "/api/folders", { name: encrypt(userKey, "Work") });
  const saved = [];
  for (const [index, item] of everyType.entries()) {
    const sealed = seal(item, userKey, index % 2 ? Buffer.alloc(64, index) : undefined);
    saved.push(await account.call("POST", "/api/ciphers", { ...sealed, folderId: folder.id }));
  }
  const damaged = await account.call("POST", "/api/ciphers", {
    ...seal({ type: 2, name: "Old note" }, userKey),
    notes: encrypt(Buffer.alloc(64), "under another key"),
  });
  await account.call("PUT", `/api/ciphers/${damaged.id}/delete`);

  await vault.logIn(page, account);
  await page.goto("./#/account/rotate");
  await vault.confirm(page, account.password);
  await expect(page.getByRole("alert")).toContainText("cannot decrypt the item “Old note”");
  await account.call("DELETE", `/api/ciphers/${damaged.id}`);
  await vault.confirm(page, account.password);
  await expect(page.getByText("8 items and 1 folder")).toBeVisible();

  const meanwhile = [
    () => account.call("PUT", `/api/ciphers/${saved[2].id}`, { ...saved[2], notes: encrypt(userKey, "Edited") }),
    () => account.call("POST", "/api/folders", { name: encrypt(userKey, "Added") }),
  ];
  for (const edit of meanwhile) {
    await page.route("**/rotate-user-account-keys", (route) => edit().then(() => route.continue()), { times: 1 });
    await Promise.all([
      page.waitForResponse("**/rotate-user-account-keys"),
      vault.button(page, "Rotate the key").click(),
    ]);
    await expect(page.getByRole("alert")).toContainText("edited on another device");
  }
  const before = ciphertexts(await account.call("GET", "/api/sync"));
  await vault.button(page, "Rotate the key").click();
  await expect(vault.heading(page, "Log in")).toBeVisible();

  const { access_token: token } = (await account.grant()).body;
  const after = ciphertexts((await server.request("/api/sync", { token })).body);
  expect(after).toHaveLength(before.length);
  expect(after.filter((text) => before.includes(text))).toEqual([]);

  await bw.logIn(account);
  const exported = await bw.json("export", "--format", "json", "--raw");
  expect(exported.folders.map(({ name }) => name).sort()).toEqual(["Added", "Work"]);
  for (const [index, item] of everyType.entries()) {
    const expected = { ...item, folderId: folder.id, ...(index === 2 && { notes: "Edited" }) };
    expect(exported.items.find(({ id }) => id === saved[index].id)).toMatchObject(expected);
  }
});
