import assert from "node:assert/strict";
import { test } from "node:test";
import { randomBytes } from "../../web/public/js/crypto/encoding.js";
import { SymmetricKey } from "../../web/public/js/crypto/symmetric-key.js";
import { nest } from "../../web/public/js/vault/containers.js";
import { applyChanges, cloneOf, reencryptWithNewKey, shareRequest } from "../../web/public/js/vault/edit.js";
import { decryptItemName, uriChecksum } from "../../web/public/js/vault/item.js";
import { NameCache } from "../../web/public/js/vault/name-cache.js";
import { encryptItem, readItem } from "../../web/public/js/vault/plain.js";
import { SearchIndex } from "../../web/public/js/vault/search.js";
import { websiteLink } from "../../web/public/js/vault/website-link.js";
import { everyType } from "../e2e/support/sample-items.js";

const newKey = () => SymmetricKey.import(randomBytes(64));
const userKey = await newKey();
const revisionDate = "2026-08-20T12:00:00.123456Z";
const open = (content, key = userKey) => decryptItemName({ id: "1", revisionDate, ...content }, key);
const read = async (content, key) => readItem(await open(content, key));
const websites = async (content, key) => (await read(content, key)).login.uris.map(({ uri }) => uri);

const mail = {
  type: 1,
  name: "Mail",
  login: { username: "me", password: "first", uris: [{ uri: "https://a.example", match: 3 }] },
};

/** With something unknown at every depth. */
const futuristic = {
  ...mail,
  future: { list: [{ secret: "deep" }], number: 7 },
  fields: [{ type: 0, name: "a", value: "b", future: "in a field" }],
  passwordHistory: [{ password: "old", lastUsedDate: revisionDate, future: true }],
  login: {
    ...mail.login,
    future: ["in the login"],
    uris: [{ uri: "https://a.example", match: 3, future: "in a website" }],
    fido2Credentials: [{ credentialId: "id", keyValue: "key", creationDate: revisionDate, future: "in a passkey" }],
  },
};

test("an item of every type is encrypted under a key of its own, and reads back", async () => {
  for (const plain of [...everyType, futuristic]) {
    const sealed = await encryptItem(plain, userKey);
    await assert.rejects(userKey.decrypt(sealed.name));
    assert.doesNotMatch(JSON.stringify(sealed), /Tester|example|"deep"|in a /);
    assert.deepEqual(await read(sealed), plain);
  }
});

test("an edit sends back the ciphertext of all that it did not change", async () => {
  const stored = await encryptItem(futuristic, userKey);
  const item = await open({ ...stored, object: "cipherDetails", attachments: [] });
  const request = await applyChanges(item, { item: { name: "Post" } });
  assert.deepEqual(request, { ...stored, name: request.name });
  assert.equal((await open(request)).name, "Post");
});

test("unknown fields survive beside changed ones, at every depth", async () => {
  const stored = await encryptItem(futuristic, userKey);
  const request = await applyChanges(await open(stored), {
    section: { username: "you" },
    uris: [{ stored: stored.login.uris[0], changed: { uri: "https://b.example" } }],
    fields: [{ stored: stored.fields[0], changed: { value: "c" } }],
  });
  const expected = structuredClone(futuristic);
  expected.login.username = "you";
  expected.login.uris[0].uri = "https://b.example";
  expected.fields[0].value = "c";
  assert.deepEqual(await read(request), expected);
  assert.equal(request.key, stored.key);
  assert.equal(request.login.uri, request.login.uris[0].uri);
});

test("a website with a wrong checksum is hidden, and neither an edit nor a clone signs it", async () => {
  const stored = await encryptItem(mail, userKey);
  const swapped = { ...stored.login.uris[0], uri: stored.login.password };
  stored.login.uris = [swapped];
  assert.deepEqual(await websites(stored), []);

  const item = await open(stored);
  const uris = [{ changed: { uri: "https://b.example" } }, { stored: swapped, changed: {} }];
  const request = await applyChanges(item, { uris });
  assert.deepEqual(request.login.uris[1], swapped);
  assert.deepEqual(await websites(request), ["https://b.example"]);
  assert.deepEqual(await websites((await reencryptWithNewKey(request, item.key, userKey)).content), [
    "https://b.example",
  ]);
});

async function withoutOwnKey() {
  const seal = (text) => userKey.encryptText(text);
  const attachments = [{ id: "a", fileName: await seal("scan.pdf"), key: await seal("file key") }];
  return { type: 1, name: await seal("Old"), login: { uris: [{ uri: await seal("old.example") }] }, attachments };
}

test("an item without its own key needs no checksum, and stays under the user key", async () => {
  const stored = await withoutOwnKey();
  assert.deepEqual(await websites(stored), ["old.example"]);
  const request = await applyChanges(await open(stored), { section: { password: "new" } });
  assert.equal(await userKey.decryptText(request.login.password), "new");
  assert.equal(request.passwordHistory, undefined);
});

test("a shared item, its websites and its files open with the organization's key alone", async () => {
  const organization = { id: "org", key: await newKey() };
  const request = await shareRequest(await open(await withoutOwnKey()), userKey, organization);
  assert.deepEqual(await websites(request, organization.key), ["old.example"]);
  const { key } = await open(request, organization.key);
  assert.equal(await key.decryptText(request.attachments2.a.fileName), "scan.pdf");
  assert.equal(await key.decryptText(request.attachments2.a.key), "file key");

  const keyed = await shareRequest(await open(await encryptItem(futuristic, userKey)), userKey, organization);
  assert.deepEqual((await read(keyed, organization.key)).login, futuristic.login);
});

test("a clone has another key and the unknown fields, but no passkey or history", async () => {
  const item = await open(await encryptItem(futuristic, userKey));
  const { content } = await reencryptWithNewKey(await applyChanges(cloneOf(item), {}), item.key, userKey);
  await assert.rejects(item.key.decrypt(content.name));
  const { passwordHistory: _, ...expected } = futuristic;
  assert.deepEqual(await read(content), { ...expected, login: { ...expected.login, fido2Credentials: null } });
});

test("the last five passwords and hidden fields are kept, newest first", async () => {
  const now = new Date("2026-09-01T00:00:00Z");
  let stored = await encryptItem({ ...mail, fields: [{ type: 1, name: "PIN", value: "1234" }] }, userKey);
  for (const password of ["2", "3", "4", "5", "6", "7", "7"]) {
    stored = await applyChanges(await open(stored), { section: { password } }, now);
  }
  const { passwordHistory, login } = await read(await applyChanges(await open(stored), { fields: [] }));
  assert.deepEqual(
    passwordHistory.map(({ password }) => password),
    ["PIN: 1234", "6", "5", "4", "3"],
  );
  assert.equal(login.passwordRevisionDate, now.toISOString());
});

test("an item under another key, in one envelope or of an unknown type cannot be edited", async () => {
  const edit = async (stored) => applyChanges(await open(stored), { item: { name: "Mine" } });
  await assert.rejects(edit(await encryptItem(mail, await newKey())), /damaged/);
  await assert.rejects(edit(await encryptItem({ type: 99, name: "Future" }, userKey)), /newer app/);
  await assert.rejects(edit({ ...(await encryptItem(mail, userKey)), data: "{}" }), /newer app/);
});

test("a file reads back, unless it was altered or cut", async () => {
  const plain = randomBytes(1000);
  const file = await userKey.encryptFile(plain);
  assert.deepEqual(await userKey.decryptFile(file), plain);
  await assert.rejects(userKey.decryptFile(file.with(60, file[60] ^ 1)), /altered/);
  await assert.rejects(userKey.decryptFile(file.subarray(0, 20)), /altered/);
  await assert.rejects(userKey.decryptFile(file.with(0, 0)), /format/);
});

test("search puts names first, and finds no secrets", async () => {
  const plains = [
    { ...mail, name: "Bank", notes: "Café" },
    { type: 2, name: "CAFE" },
    { type: 2, name: "Guarded", notes: "café", reprompt: 1 },
  ];
  const items = await Promise.all(
    plains.map(async (plain, id) => open({ ...(await encryptItem(plain, userKey)), id })),
  );
  const index = new SearchIndex({ items });
  await index.update();
  const find = (query) => index.search(items, query).map(({ name }) => name);
  assert.deepEqual(find(" café "), ["CAFE", "Bank"]);
  assert.deepEqual(find("a.example me"), ["Bank"]);
  assert.deepEqual(find("first"), []);
});

test("clear text that a server puts in a field is damage, and is never shown", async () => {
  const sealed = await encryptItem(mail, userKey);
  const uri = "https://elsewhere.example";
  const forgeries = [
    { notes: uri },
    { fields: [{ type: 0, value: uri }] },
    { login: { username: uri } },
    { login: { uris: [{ uri, uriChecksum: await uriChecksum(uri) }] } },
  ];
  for (const forged of forgeries) {
    const item = await open({ ...sealed, ...forged });
    await assert.rejects(readItem(item));
    assert.doesNotMatch(JSON.stringify(await readItem(item, () => {})), /elsewhere/);
  }
  assert.equal((await read({ ...sealed, future: "clear" })).future, "clear");
});

test("a name is recalled only with the user key, and for the ciphertext that it was read from", async () => {
  const item = await open(await encryptItem(mail, userKey));
  const damaged = await open({ ...(await encryptItem(mail, await newKey())), id: "2" });
  const names = new NameCache();
  names.store([damaged, item], userKey);
  await assert.rejects(names.lookUp(await newKey()));

  const recall = await names.lookUp(userKey);
  assert.equal(recall(item.cipher, userKey).name, "Mail");
  assert.deepEqual(await readItem(recall(item.cipher, userKey)), mail);
  await assert.rejects(readItem(recall(item.cipher, await newKey())));
  assert.equal(recall(item.cipher, null), undefined);
  assert.equal(recall(damaged.cipher, userKey), undefined);
  for (const change of [{ name: damaged.cipher.name }, { key: damaged.cipher.key }, { organizationId: "o" }]) {
    assert.equal(recall({ ...item.cipher, ...change }, userKey), undefined);
  }
});

test("names nest under the nearest folder that exists", () => {
  const names = ["Home/Bills", "Work", "Work stuff", "Work/A", "Work/A/B/C", "Work/"];
  const shown = nest(names.map((name) => ({ name }))).map(({ label, depth }) => `${depth} ${label}`);
  assert.deepEqual(shown, ["0 Home/Bills", "0 Work", "1 A", "2 B/C", "1 Work/", "0 Work stuff"]);
});

test("only http and https addresses become links", () => {
  const links = {
    " https://example.com/a?b ": "https://example.com/a?b",
    "http://192.168.1.1": "http://192.168.1.1/",
    "example.com:8443/login": "https://example.com:8443/login",
    "javascript:alert(1)": undefined,
    " JaVa\tScript://example.com/%0aalert(1)": undefined,
    "data:text/html,<b>": undefined,
    "androidapp://com.example": undefined,
    "not an address": undefined,
    "": undefined,
  };
  for (const [text, href] of Object.entries(links)) assert.equal(websiteLink(text)?.href, href, text);
});
