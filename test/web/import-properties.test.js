import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { argon2id } from "../../web/public/js/crypto/argon2.js";
import { randomBytes } from "../../web/public/js/crypto/encoding.js";
import { SymmetricKey } from "../../web/public/js/crypto/symmetric-key.js";
import { countFormulas, toCsv, toJson } from "../../web/public/js/export/formats.js";
import { csvRows } from "../../web/public/js/import/csv.js";
import { FileError, Question } from "../../web/public/js/import/model.js";
import { protect } from "../../web/public/js/import/protected-file.js";
import { readFile } from "../../web/public/js/import/read-file.js";
import { importRequest, planImport, withRowNamed } from "../../web/public/js/import/request.js";
import { parseXml } from "../../web/public/js/import/xml.js";
import { decryptItemName } from "../../web/public/js/vault/item.js";
import { readItem } from "../../web/public/js/vault/plain.js";

const PIECES = [..."\"'\\,;|\t\n\r =+-@<>&07aZé€😀\uFEFF", "\r\n", '""', "]]>", "&amp;", "1e5", "null", "sep=;"];

function seeded(seed) {
  let state = seed;
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const text = () => Array.from({ length: 1 + below(8) }, () => PIECES[below(PIECES.length)]).join("");
  return { below, text };
}

function randomVault({ below, text }) {
  const line = () => `x${text().replace(/[\r\n]/g, "")}x`;
  const items = Array.from({ length: 1 + below(4) }, () => ({
    type: 1,
    name: `=${line()}`,
    notes: text().replaceAll("\r", "\n"),
    folderId: "f",
    fields: [{ type: 0, name: "Field", value: line() }],
    login: { username: text(), password: text(), totp: line(), uris: [{ uri: line() }, { uri: line() }] },
  }));
  return { organizationId: null, groups: [{ id: "f", name: line() }], items };
}

const essence = ({ name, notes, fields, login }) => ({ name, notes, fields, login });
const read = (text, answers) => readFile(Buffer.from(text), answers, argon2id);

const WRITERS = { JSON: toJson, CSV: toCsv, "CSV for a spreadsheet": (vault) => toCsv(vault, true) };
for (const [name, write] of Object.entries(WRITERS)) {
  test(`what is exported as ${name} is imported unchanged`, async () => {
    for (let seed = 1; seed <= 150; seed++) {
      const vault = randomVault(seeded(seed));
      const { entries } = await read(write(vault));
      assert.deepEqual(
        entries.map(({ item }) => essence(item)),
        vault.items.map(essence),
        `seed ${seed}`,
      );
      assert.deepEqual(entries[0].groups, [vault.groups[0].name], `seed ${seed}`);
    }
  });
}

test("no cell of the CSV for a spreadsheet begins a formula", () => {
  for (let seed = 1; seed <= 150; seed++) {
    const vault = randomVault(seeded(seed));
    const cells = [...csvRows(toCsv(vault, true), { delimiter: "," })].flatMap((row) => row.cells);
    assert.deepEqual(
      cells.filter((cell) => /^\s*[=+\-@]|^[\t\r]/.test(cell)),
      [],
      `seed ${seed}`,
    );
    assert.ok(countFormulas(vault) >= vault.items.length);
  }
});

test("XML text and attributes come back as they were escaped", () => {
  const escaped = (text) => text.replace(/[<>&"\r]/g, (sign) => `&#${sign.codePointAt(0)};`);
  for (let seed = 1; seed <= 500; seed++) {
    const text = seeded(seed).text();
    const root = parseXml(`<!-- c --><a b="${escaped(text)}">${escaped(text)}</a>`);
    assert.deepEqual([root.text, root.attributes.get("b")], [text, text], `seed ${seed}`);
  }
});

test("a mangled file is read, questioned or refused, and never crashes a parser", async () => {
  const folder = new URL("exports/", import.meta.url);
  const outcomes = new Set();
  for (const name of readdirSync(folder)) {
    const original = readFileSync(new URL(name, folder));
    for (let seed = 1; seed <= 150; seed++) {
      const { below, text } = seeded(seed * 7919);
      let bytes = original;
      for (let edits = 1 + below(3); edits > 0; edits--) {
        const at = below(bytes.length);
        const inserted = below(8) ? Buffer.from(text()) : Buffer.of(below(256));
        bytes = Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + below(12))]);
      }
      const outcome = await readFile(bytes).catch((error) => error);
      const isClear = outcome instanceof FileError || outcome instanceof Question || outcome.entries?.length > 0;
      assert.ok(isClear, `${name}, seed ${seed}: ${outcome.stack}`);
      outcomes.add(outcome.constructor);
    }
  }
  assert.equal(outcomes.size, 3);
});

for (const [name, kdf] of [
  ["PBKDF2", { kdfType: 0, iterations: 5000 }],
  ["Argon2id", { kdfType: 1, iterations: 2, memory: 16, parallelism: 1 }],
]) {
  test(`an export protected with ${name} opens only with its exact password`, async () => {
    const vault = randomVault(seeded(1));
    const text = await protect(toJson(vault), " file password ", kdf, argon2id);
    const file = JSON.parse(text);
    assert.equal(file.kdfIterations, kdf.kdfType ? 2 : 600_000);
    await assert.rejects(read(text), { topic: "password" });
    await assert.rejects(read(text, { password: "file password" }), /not this file's password/);
    await assert.rejects(read(JSON.stringify({ ...file, kdfIterations: 1e9 }), { password: "x" }), /never use/);
    const { entries } = await read(text, { password: " file password " });
    assert.deepEqual(entries[0].item.login, vault.items[0].login);
  });
}

const key = await SymmetricKey.import(randomBytes(64));
const personal = { organizationId: null, groups: [{ id: "old", name: "Home" }] };
const request = async (csv, destination, collection) =>
  importRequest(planImport(await read(csv), destination, collection), { ...destination, userId: "u", key });

test("the request reuses folders by name, and puts every shared item in a collection", async () => {
  const csv = "name,password,folder\nA,first,Work\nB,second,Home\nC,third,\n";
  const { body } = await request(csv, personal);
  assert.deepEqual(
    body.folders.map(({ id }) => id),
    [undefined, "old"],
  );
  assert.deepEqual(body.folderRelationships, [
    { key: 0, value: 0 },
    { key: 1, value: 1 },
  ]);
  assert.equal((await readItem(await decryptItemName(body.ciphers[1], key))).login.password, "second");
  assert.doesNotMatch(JSON.stringify(body), /"(first|Work|A)"/);

  const shared = { organizationId: "o", groups: [] };
  const asInFile = (await request(csv, shared)).body;
  assert.equal(await key.decryptText(asInFile.collections[2].name), "Imported items");
  const inOne = (await request(csv, shared, { id: "c", name: "Team" })).body;
  assert.deepEqual(
    inOne.collectionRelationships.map(({ value }) => inOne.collections[value].id),
    ["c", "c", "c"],
  );
});

test("a value over the server's limit names its row", async () => {
  const csv = (notes, folder) => `name,password,notes,folder\nA,x,,\nB,x,${notes},${folder}\n`;
  await assert.rejects(request(csv("n".repeat(800_000), ""), personal), /Row 3: The item is too large/);
  await assert.rejects(request(csv("", "é".repeat(3501)), personal), /Row 3: The name of the folder/);
  assert.equal(withRowNamed("Item 2 of the import: No.", (await read(csv("", ""))).entries), "Row 3: No.");
});
