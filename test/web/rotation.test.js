import assert from "node:assert/strict";
import { constants, createHmac, createPrivateKey, privateDecrypt } from "node:crypto";
import { test } from "node:test";
import { randomBytes, toUtf8 } from "../../web/public/js/crypto/encoding.js";
import { createKeyPair, decryptWith } from "../../web/public/js/crypto/key-pair.js";
import { createKeySet, decryptKeySet, prfSalt } from "../../web/public/js/crypto/passkey-keys.js";
import { DecryptionError, SymmetricKey } from "../../web/public/js/crypto/symmetric-key.js";
import { UserKey } from "../../web/public/js/crypto/user-key.js";
import { reencrypt, UnreadableError } from "../../web/public/js/rotation/reencrypt.js";
import { checkAllShown } from "../../web/public/js/session/key-recipients.js";

const fromBytes = randomBytes(64);
const [from, to, stranger] = await Promise.all([UserKey.import(fromBytes), UserKey.random(), UserKey.random()]);
const revisionDate = "2026-08-20T12:00:00.123000Z";
const privateKey = await from.encrypt(toUtf8("private"));
const prfOutput = randomBytes(32);
const keySet = await createKeySet(prfOutput, from);

const empty = { ciphers: [], folders: [], sends: [], passkeys: [], contacts: [], organizations: [], privateKey };
const rotate = (parts) => reencrypt({ ...empty, ...parts }, from, to);
const rotateItem = async (cipher) => (await rotate({ ciphers: [cipher] })).ciphers[0];

async function item(key, fields) {
  const future = { list: [{ secret: await key.encryptText("new"), since: revisionDate }], flag: true, none: null };
  return {
    id: "1",
    type: 9,
    revisionDate,
    object: "cipherDetails",
    name: await key.encryptText("Mail"),
    future,
    ...fields,
  };
}

test("a key set is laid out as Bitwarden's clients expect", async () => {
  assert.equal(
    Buffer.from(await prfSalt()).toString("hex"),
    "97b006dfd8db597b892c9a50343b5248ba6c328059ef812cec347ce0d774390b",
  );
  const halves = ["enc", "mac"].map((info) => createHmac("sha256", prfOutput).update(`${info}\x01`).digest());
  const pkcs8 = await (await SymmetricKey.import(Buffer.concat(halves))).decrypt(keySet.encryptedPrivateKey);
  const key = createPrivateKey({ key: pkcs8, format: "der", type: "pkcs8" });
  const [type, sealed] = keySet.encryptedUserKey.split(".");
  const oaep = { key, padding: constants.RSA_PKCS1_OAEP_PADDING, oaepHash: "sha1" };
  assert.equal(type, "4");
  assert.deepEqual(privateDecrypt(oaep, Buffer.from(sealed, "base64")), Buffer.from(fromBytes));
  await assert.rejects(decryptKeySet(randomBytes(32), keySet), DecryptionError);
});

test("a passkey that is not present gets the new key", async () => {
  const { passkeys } = await rotate({ passkeys: [{ id: "p", ...keySet }] });
  const opened = await decryptKeySet(prfOutput, { ...keySet, ...passkeys[0] });
  assert.equal(await opened.decryptText(await to.encryptText("hello")), "hello");
  assert.deepEqual(await to.decrypt(passkeys[0].encryptedPublicKey), await from.decrypt(keySet.encryptedPublicKey));
});

test("fields that the web vault does not know move too, and plain ones stay", async () => {
  const moved = await rotateItem(await item(from, { label: "1.5 plain" }));
  const { secret } = moved.future.list[0];
  assert.deepEqual([await to.decryptText(moved.name), await to.decryptText(secret)], ["Mail", "new"]);
  assert.deepEqual(moved, {
    id: "1",
    type: 9,
    lastKnownRevisionDate: revisionDate,
    name: moved.name,
    label: "1.5 plain",
    future: { list: [{ secret, since: revisionDate }], flag: true, none: null },
  });
});

test("an item's own key is replaced, unless it may protect something unknown", async () => {
  const own = await from.createChild();
  const moved = await rotateItem(await item(own.key, { key: own.wrapped }));
  assert.equal(await (await to.unwrap(moved.key)).decryptText(moved.future.list[0].secret), "new");
  await assert.rejects(own.key.decrypt(moved.name), DecryptionError);

  for (const unknown of [{ blob: "b3BhcXVl" }, { data: '{"format_version":1}' }]) {
    const kept = await rotateItem(await item(own.key, { key: own.wrapped, ...unknown }));
    assert.deepEqual(await to.decrypt(kept.key), await from.decrypt(own.wrapped));
    assert.deepEqual(kept, { ...kept, ...unknown });
  }
});

test("an attachment's name and key follow their item, with or without a key of its own", async () => {
  const fileKey = randomBytes(64);
  for (const own of [await from.createChild(), { key: from }]) {
    const attachment = {
      id: "a",
      fileName: await own.key.encryptText("scan.pdf"),
      key: await own.key.encrypt(fileKey),
    };
    const moved = await rotateItem(await item(own.key, { key: own.wrapped, attachments: [attachment] }));
    const key = own.wrapped ? await to.unwrap(moved.key) : to;
    assert.equal(await key.decryptText(moved.attachments2.a.fileName), "scan.pdf");
    assert.deepEqual(await key.decrypt(moved.attachments2.a.key), fileKey);
    await assert.rejects(own.key.decrypt(moved.attachments2.a.key), DecryptionError);
  }
});

test("of a Send only the key moves", async () => {
  const secret = randomBytes(16);
  const send = { id: "s", key: await from.encrypt(secret), name: await stranger.encryptText("Wi-Fi") };
  const [moved] = (await rotate({ sends: [send] })).sends;
  assert.deepEqual({ ...moved, key: await to.decrypt(moved.key) }, { id: "s", key: secret });
});

test("an emergency contact gets the new key, but only at a public key that the user was shown", async () => {
  const { publicKey, encryptedPrivateKey } = await createKeyPair(stranger);
  const contact = { id: "c", name: "bob@example.com", type: 1, waitTimeDays: 7, publicKey };
  const [{ keyEncrypted, ...terms }] = (await rotate({ contacts: [contact] })).contacts;
  const received = await UserKey.import(await decryptWith(await stranger.decrypt(encryptedPrivateKey), keyEncrypted));
  assert.equal(await received.decryptText(await to.encryptText("hello")), "hello");
  assert.deepEqual(terms, { id: "c", type: 1, waitTimeDays: 7 });

  checkAllShown([contact], [{ ...contact, id: "removed meanwhile" }, contact]);
  for (const shown of [[], [{ ...contact, publicKey: "another" }]]) {
    assert.throws(() => checkAllShown([contact], shown), /bob@example.com is new or has another key/);
  }
});

test("an organization that can recover the account gets the new key", async () => {
  const { publicKey, encryptedPrivateKey } = await createKeyPair(stranger);
  const [{ organizationId, resetPasswordKey }] = (await rotate({ organizations: [{ id: "o", publicKey }] }))
    .organizations;
  const received = await UserKey.import(
    await decryptWith(await stranger.decrypt(encryptedPrivateKey), resetPasswordKey),
  );
  assert.deepEqual([organizationId, await received.decryptText(await to.encryptText("hello"))], ["o", "hello"]);
});

test("whatever cannot be moved stops the rotation, and is named", async () => {
  const foreign = await stranger.encryptText("x");
  const cases = [
    [{ ciphers: [await item(from, { notes: foreign })] }, "the item “Mail”"],
    [{ ciphers: [await item(from, { notes: `7.${"A".repeat(40)}` })] }, "the item “Mail”"],
    [{ ciphers: [await item(from, { extra: JSON.stringify([await from.encryptText("x")]) })] }, "the item “Mail”"],
    [{ ciphers: [await item(from, { data: '{"format_version":1}' })] }, "the item “Mail”"],
    [{ ciphers: [await item(from, { key: foreign })] }, "the item with ID 1"],
    [{ ciphers: [await item(from, { attachments: [{ fileName: privateKey, key: foreign }] })] }, "the item “Mail”"],
    [{ ciphers: [await item(from, { attachments: [{ fileName: privateKey, key: null }] })] }, "the item “Mail”"],
    [{ sends: [{ id: "s", key: foreign }] }, "the Send with ID s"],
    [{ contacts: [{ name: "bob@example.com", publicKey: "AAAA" }] }, "emergency contact bob@example.com"],
    [{ folders: [{ id: "f", name: foreign }] }, "the folder with ID f"],
    [{ folders: Array(7).fill({ id: "f", name: foreign }) }, "and 2 more"],
    [{ passkeys: [{ name: "Blue", encryptedPublicKey: foreign }] }, "the passkey “Blue”"],
    [{ privateKey: foreign }, "private key"],
  ];
  for (const [parts, named] of cases) {
    await assert.rejects(rotate(parts), (error) => error instanceof UnreadableError && error.message.includes(named));
  }
});
