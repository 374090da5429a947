import assert from "node:assert/strict";
import { test } from "node:test";
import { randomBytes } from "../../web/public/js/crypto/encoding.js";
import { SymmetricKey } from "../../web/public/js/crypto/symmetric-key.js";
import { openItem, openSecrets } from "../../web/public/js/vault/login-item.js";
import { editLoginRequest, newLoginRequest } from "../../web/public/js/vault/login-request.js";
import { websiteLink } from "../../web/public/js/vault/website-link.js";

const userKey = await SymmetricKey.import(randomBytes(64));
const revisionDate = "2026-08-20T12:00:00.123456Z";
const open = (request) => openItem({ ...request, id: "1", revisionDate }, userKey);
const texts = (item) => item.websites.map(({ text }) => text);
const newLogin = () =>
  newLoginRequest(
    { name: "Mail", username: "me", password: "first", websites: [{ text: "https://a.example" }] },
    userKey,
  );

test("a new login is encrypted under a key of its own", async () => {
  const request = await newLogin();
  await assert.rejects(userKey.decrypt(request.name));
  const item = await open(request);
  assert.deepEqual([item.name, item.username, texts(item)], ["Mail", "me", ["https://a.example"]]);
  assert.deepEqual(await openSecrets(item), { password: "first", notes: "" });
});

test("an edit sends back every field that it did not change", async () => {
  const stored = await newLogin();
  Object.assign(stored, { folderId: "f", favorite: true, reprompt: 1, fields: [{ type: 1 }], future: { a: 1 } });
  Object.assign(stored.login, { totp: "2.t", fido2Credentials: [{ credentialId: "2.c" }], future: [2] });

  const request = await editLoginRequest(await open({ ...stored, object: "cipherDetails", attachments: [] }), {
    name: "Post",
  });

  assert.deepEqual(request, { ...stored, name: request.name, lastKnownRevisionDate: revisionDate });
  assert.equal((await open(request)).name, "Post");
});

test("a changed website keeps its match rule and gets a new checksum", async () => {
  const stored = await newLogin();
  stored.login.uris[0].match = 3;
  const item = await open(stored);
  const request = await editLoginRequest(item, { websites: [{ ...item.websites[0], text: "https://b.example" }] });
  assert.equal(request.login.uris[0].match, 3);
  assert.equal(request.login.uri, request.login.uris[0].uri);
  assert.deepEqual(texts(await open(request)), ["https://b.example"]);
});

test("a website with a wrong checksum is hidden, and an edit neither drops nor re-signs it", async () => {
  const stored = await newLogin();
  const swapped = { ...stored.login.uris[0], uri: stored.login.password };
  stored.login.uris = [swapped];
  const item = await open(stored);
  assert.deepEqual(texts(item), []);

  const request = await editLoginRequest(item, { websites: [{ text: "https://b.example" }] });
  assert.deepEqual(request.login.uris[1], swapped);
  assert.deepEqual(texts(await open(request)), ["https://b.example"]);
});

test("an item without its own key needs no checksum, and stays under the user key", async () => {
  const uris = [{ uri: await userKey.encryptText("old.example") }];
  const item = await open({ type: 1, name: await userKey.encryptText("Old"), login: { uris } });
  assert.deepEqual(texts(item), ["old.example"]);
  const request = await editLoginRequest(item, { password: "new" });
  assert.equal(await userKey.decryptText(request.login.password), "new");
  assert.equal(request.passwordHistory, undefined);
});

test("the last five passwords are kept, newest first", async () => {
  const now = new Date("2026-09-01T00:00:00Z");
  let item = await open(await newLogin());
  for (const password of ["2", "3", "4", "5", "6", "7", "7"])
    item = await open(await editLoginRequest(item, { password }, now));
  const history = await Promise.all(item.cipher.passwordHistory.map((entry) => item.key.decryptText(entry.password)));
  assert.deepEqual(history, ["6", "5", "4", "3", "2"]);
  assert.equal(item.cipher.login.passwordRevisionDate, now.toISOString());
});

test("an item under another key is marked unreadable and cannot be edited", async () => {
  const item = await open(await newLoginRequest({ name: "Theirs" }, await SymmetricKey.import(randomBytes(64))));
  assert.equal(item.key, null);
  await assert.rejects(editLoginRequest(item, { name: "Mine" }), /damaged/);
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
