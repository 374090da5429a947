// Bitwarden's SDK writes to a V1 account, and the official CLI reads what it wrote.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { setDefaultCACertificates } from "node:tls";
import { createAccount } from "../e2e/support/account.js";
import { download, randomFile } from "../e2e/support/attachments.js";
import { test as cliTest } from "../e2e/support/cli.js";
import { createOrganization } from "../e2e/support/organization.js";
import { everyType, login, note } from "../e2e/support/sample-items.js";
import { expect } from "../e2e/support/server.js";
import { App } from "./app.js";

const test = cliTest.extend({
  account: async ({ server }, use) => {
    setDefaultCACertificates([server.ca]); // The SDK calls fetch.
    await use(await createAccount(server));
  },
  app: async ({ server, account }, use) => use(await new App(server).logIn(account)),
});

test.describe.configure({ mode: "parallel" });

const SECTIONS = ["login", "secureNote", "card", "identity", "sshKey", "bankAccount", "driversLicense", "passport"];

/** The request that creates a sample item, or that saves a decrypted one. */
function requestFor(item, changes) {
  const section = SECTIONS[item.type - 1];
  const { keyFingerprint, ...content } = item[section];
  if (keyFingerprint) content.fingerprint = keyFingerprint;
  const { fields = [], attachments = [], collectionIds = [], favorite = false, reprompt = 0 } = item;
  return { ...item, fields, attachments, collectionIds, favorite, reprompt, type: { [section]: content }, ...changes };
}

const byType = (items) => items.toSorted((a, b) => a.type - b.type);

test("every item type is created and edited, and survives a change of KDF", async ({ server, account, app, bw }) => {
  expect((await app.get("/api/devices")).data).toMatchObject([{ name: "SDK", type: 9 }]);
  const { id: folderId } = await app.folders.create({ name: "Old name" });
  await app.folders.edit(folderId, { name: "Work" });
  for (const item of everyType) await app.items.create(requestFor(item, { folderId }));
  for (const item of await app.sync()) {
    const edited = await app.items.edit(requestFor(item, { notes: "first edit" }));
    await app.items.edit(requestFor(edited, { name: `${item.name} 2`, notes: "second edit" }));
  }
  const want = everyType.map((item) => ({ ...item, folderId, name: `${item.name} 2`, notes: "second edit" }));

  const kdf = { argon2id: { iterations: 2, memory: 16, parallelism: 1 } };
  await app.client.user_crypto_management().change_kdf(account.password, kdf);
  const again = await new App(server).logIn(account);
  expect(again.kdf).toEqual(kdf);
  expect(byType(await again.sync()).map(({ name }) => name)).toEqual(want.map(({ name }) => name));

  await bw.logIn(account);
  const exported = await bw.json("export", "--format", "json", "--raw");
  expect(exported.folders).toEqual([{ id: folderId, name: "Work" }]);
  expect(byType(exported.items)).toMatchObject(want);
});

test("a stale edit is refused, and items are moved, trashed, restored and deleted", async ({
  server,
  account,
  app,
}) => {
  const item = await app.items.create(requestFor(note));
  const other = await new App(server).logIn(account);
  // The SDK states a revision in whole seconds.
  await sleep(Math.max(0, Date.parse(item.revisionDate) + 1000 - Date.now()));
  await other.items.edit(requestFor(item, { notes: "first edit" }));
  await expect(app.items.edit(requestFor(item, { notes: "stale edit" }))).rejects.toThrow(/out of date/);
  expect(await app.sync()).toMatchObject([{ notes: "first edit" }]);

  const { id: folderId } = await app.folders.create({ name: "Work" });
  await app.items.edit_partial({ id: item.id, favorite: true });
  await app.items.move_many([item.id], folderId);
  await app.items.soft_delete(item.id);
  expect(await other.sync()).toMatchObject([{ folderId, favorite: true, deletedDate: expect.any(String) }]);
  await app.items.restore_many([item.id]);
  expect((await other.sync())[0].deletedDate).toBeUndefined();
  await app.items.delete(item.id);
  expect(await other.sync()).toEqual([]);
});

test("items are shared with their attachments, and another member reads them", async ({ server, account, app, bw }) => {
  const [organization, member] = await Promise.all([createOrganization(account), createAccount(server)]);
  const { id: organizationId, collectionId } = organization;
  await organization.addMember(member, { collections: [{ id: collectionId, readOnly: true }] });
  const hidden = await organization.addCollection("Hidden");
  await app.sync();

  const { id } = await app.items.create(requestFor(login));
  const file = randomFile("manual.pdf", 20_000);
  const content = readFileSync(file.path);
  const dropped = await app.attach(await app.items.get(id), "dropped.txt", Buffer.from("dropped"));
  await app.attach(await app.items.get(id), file.name, content);
  await app.attachments.delete_attachment(id, dropped);
  const [item] = await app.sync();
  expect(item.attachments).toMatchObject([{ fileName: file.name }]);
  expect((await app.download(item, item.attachments[0])).equals(content)).toBe(true);

  await app.items.share_cipher(item, organizationId, [hidden]);
  await app.items.update_collection(id, [collectionId], false);
  await app.items.share_ciphers_bulk([await app.items.create(requestFor(note))], organizationId, [collectionId]);
  await app.items.create(requestFor(note, { name: "Hidden note", organizationId, collectionIds: [hidden] }));
  await app.items.edit(requestFor(await app.items.get(id), { notes: "edited when shared" }));
  const { listViews } = await app.items.admin().list_org_ciphers(organizationId, false);
  expect(listViews.map(({ name }) => name).sort()).toEqual([login.name, "Hidden note", note.name]);

  await bw.logIn(member);
  const place = { organizationId, collectionIds: [collectionId] };
  expect(byType(await bw.json("list", "items"))).toMatchObject([
    { ...place, name: login.name, login: login.login, notes: "edited when shared" },
    { ...place, ...note },
  ]);
  expect(await download(bw, item, file)).toBe(file.digest);
});

test("text and file Sends are created, edited, opened and deleted", async ({ server, app, bw }) => {
  const send = (viewType, auth) => {
    const deletionDate = new Date(Date.now() + 86_400_000).toISOString();
    return { name: "Send", viewType, auth, disabled: false, hideEmail: false, deletionDate };
  };
  const textOf = (text) => ({ Text: { text, hidden: false } });
  const linkTo = ({ accessId, key }) => `${server.url}/#/send/${accessId}/${key}`;
  const tokenFor = ({ accessId }) => app.client.auth().send_access().request_send_access_token({ sendId: accessId });

  const text = await app.sends.create(send(textOf("first"), { type: "password", password: "open sesame" }));
  await app.sends.edit(text.id, send(textOf("Grüße 🔑"), { type: "preserve" }));
  await expect(tokenFor(text)).rejects.toBeDefined();
  expect(await bw.run("receive", linkTo(text), "--password", "open sesame")).toBe("Grüße 🔑");

  await app.sends.remove_password(text.id);
  const opened = await app.sends.access_send((await tokenFor(text)).token);
  expect(app.sends.constructor.decrypt_send_access(text.key, opened).text.text).toBe("Grüße 🔑");
  await app.sends.delete(text.id);
  expect((await app.get("/api/sends")).data).toEqual([]);

  const file = randomFile("sent.bin", 50_000);
  const content = readFileSync(file.path);
  const made = await app.sends.create_file_send(send({ File: { fileName: file.name } }, { type: "none" }), content);
  const { fileId, encryptedFileName, fileUploadType, url, encryptedFileBuffer } = made;
  await app.sends.upload_send_file(made.send.id, fileId, encryptedFileName, fileUploadType, url, encryptedFileBuffer);
  await bw.run("receive", linkTo(made.send), "--output", `${file.path}.copy`);
  expect(readFileSync(`${file.path}.copy`).equals(content)).toBe(true);
});

test("key rotation needs routes that the server lacks, so it fails and changes nothing", async ({ account, app }) => {
  await app.items.create(requestFor(note));
  const before = await app.get("/api/sync");
  const rotating = app.client.user_crypto_management().password_change_and_rotate_user_keys({
    old_password: account.password,
    password: "a new master password",
    trusted_emergency_access_public_keys: [],
    trusted_organization_public_keys: [],
  });
  await expect(rotating).rejects.toMatchObject({ variant: "Api" });
  expect(await app.get("/api/sync")).toEqual(before);
});
