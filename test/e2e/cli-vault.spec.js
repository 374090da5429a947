import { writeFileSync } from "node:fs";
import { createAccount } from "./support/account.js";
import { test as cliTest } from "./support/cli.js";
import { everyType, login, note } from "./support/sample-items.js";
import { expect } from "./support/server.js";

const test = cliTest.extend({
  account: async ({ server }, use) => use(await createAccount(server)),
  bw: async ({ bw, account }, use) => {
    await bw.logIn(account);
    await use(bw);
  },
});

/** Lists after a full sync, so that the answer is the server's and not the CLI's cache. */
async function stored(bw, ...what) {
  await bw.run("sync", "--force");
  return bw.json("list", ...what);
}

const byType = (items) => items.toSorted((a, b) => a.type - b.type);

test("every item type is created, exported, and imported into another account", async ({ server, bw, newCli }) => {
  const folder = await bw.create("folder", { name: "Work/Tools" });
  for (const item of everyType) await bw.create("item", { ...item, folderId: folder.id });
  await bw.run("sync", "--force");

  const exported = await bw.json("export", "--format", "json", "--raw");
  expect(exported.folders).toEqual([{ id: folder.id, name: "Work/Tools" }]);
  expect(byType(exported.items)).toMatchObject(everyType.map((item) => ({ ...item, folderId: folder.id })));

  const file = test.info().outputPath("export.json");
  writeFileSync(file, JSON.stringify(exported));
  const other = await newCli();
  await other.logIn(await createAccount(server));
  await other.run("import", "bitwardenjson", file);
  await other.run("sync", "--force");

  const imported = await other.json("export", "--format", "json", "--raw");
  expect(imported.folders).toMatchObject([{ name: "Work/Tools" }]);
  const folderId = imported.folders[0].id;
  expect(byType(imported.items)).toMatchObject(everyType.map((item) => ({ ...item, folderId })));
});

test("an item is edited, trashed, restored, archived and deleted", async ({ bw }) => {
  const created = await bw.create("item", login);
  const { id } = await bw.edit("item", { ...created, login: { ...created.login, password: "second password" } });
  const edited = { id, login: { password: "second password" }, passwordHistory: [{ password: login.login.password }] };

  await bw.run("delete", "item", id);
  expect(await stored(bw, "items", "--trash")).toMatchObject([edited]);

  await bw.run("restore", "item", id);
  await bw.run("archive", "item", id);
  expect(await stored(bw, "items", "--archived")).toMatchObject([edited]);

  await bw.run("restore", "item", id);
  expect(await stored(bw, "items")).toMatchObject([edited]);

  await bw.run("delete", "item", id, "--permanent");
  await bw.run("sync", "--force");
  await expect(bw.run("get", "item", id)).rejects.toThrow("Not found");
});

test("a folder is renamed, and its items outlive it", async ({ bw }) => {
  const folder = await bw.create("folder", { name: "Old name" });
  await bw.create("item", { ...note, folderId: folder.id });
  await bw.edit("folder", { id: folder.id, name: "New name" });
  expect(await stored(bw, "folders", "--search", "name")).toMatchObject([{ id: folder.id, name: "New name" }]);

  await bw.run("delete", "folder", folder.id);
  expect(await stored(bw, "items", "--folderid", "null")).toMatchObject([note]);
});

test("an edit from a device that missed a change is refused", async ({ bw, account, newCli }) => {
  const item = await bw.create("item", note);
  const stale = await newCli();
  await stale.logIn(account);
  await bw.edit("item", { ...item, notes: "first edit" });

  await expect(stale.edit("item", { ...item, notes: "stale edit" })).rejects.toThrow(/out of date/);
  // Not forced: the CLI syncs only if the server's revision date has moved.
  await stale.run("sync");
  expect(await stale.run("get", "notes", item.id)).toBe("first edit");
});

test("a browser's CSV file is imported, and exported as CSV", async ({ bw }) => {
  const file = test.info().outputPath("passwords.csv");
  const rows = Array.from({ length: 200 }, (_, n) => `site ${n},https://site${n}.example/,user${n},"pass,${n}"`);
  writeFileSync(file, ["name,url,username,password", ...rows].join("\r\n"));
  await bw.run("import", "chromecsv", file);
  await bw.run("sync", "--force");

  const lines = (await bw.run("export", "--format", "csv", "--raw")).trim().split("\r\n");
  expect(lines).toHaveLength(1 + rows.length);
  expect(lines).toContainEqual(expect.stringContaining('https://site199.example/,user199,"pass,199"'));
});

test("a refused import tells the user why", async ({ bw }) => {
  const file = test.info().outputPath("export.json");
  writeFileSync(file, JSON.stringify({ encrypted: false, items: [note, { ...login, notes: "n".repeat(900_000) }] }));
  await expect(bw.run("import", "bitwardenjson", file)).rejects.toThrow(/\[2\].*Café.*Nothing was imported/);
});
