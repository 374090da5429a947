// Files as people have them: saved by Windows and by spreadsheets, edited, cut short, or the wrong one.
import assert from "node:assert/strict";
import { test } from "node:test";
import { readFile } from "../../web/public/js/import/read-file.js";

const read = (content, answers) => readFile(Buffer.from(content), answers);
const itemsOf = async (content, answers) => (await read(content, answers)).entries.map(({ item }) => item);

const HEADER = "name,url,username,password,note\n";
const CLEAN = `${HEADER}Café,https://a.example,zoë, pä ss ,"one\ntwo"\nBank,,ada,007,\n`;
const utf16 = (text) => Buffer.from(text, "utf16le");

const SAVED_AS = {
  "UTF-8 with a mark": `\uFEFF${CLEAN}`,
  "UTF-16": utf16(`\uFEFF${CLEAN}`),
  "UTF-16 without a mark": utf16(CLEAN),
  "big-endian UTF-16": utf16(`\uFEFF${CLEAN}`).swap16(),
  "big-endian UTF-16 without a mark": utf16(CLEAN).swap16(),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  CR: CLEAN.replaceAll("\n", "\r"),
  semicolons: CLEAN.replaceAll(",", ";"),
  tabs: CLEAN.replaceAll(",", "\t"),
  "a sep= line": `sep=^\n${CLEAN.replaceAll(",", "^")}`,
  "other header case": CLEAN.replace(HEADER, " Name,URL ,User Name,PASSWORD,Note\n"),
  "empty rows": `\n${CLEAN.replace("Bank", ",,,,\n\n  \nBank")},,,,\n`,
  "a title line": `My "old" passwords, 2026\n\n${CLEAN}`,
  "a repeated header": CLEAN.replace("Bank", `${HEADER}Bank`),
  "no last line break": CLEAN.trimEnd(),
  "a short row": CLEAN.replace("007,", "007"),
};

for (const [name, content] of Object.entries(SAVED_AS)) {
  test(`a file with ${name} reads like a clean one`, async () => {
    const items = await itemsOf(content);
    assert.deepEqual(items, await itemsOf(CLEAN));
    assert.deepEqual(
      items.map(({ login }) => login.password),
      [" pä ss ", "007"],
    );
  });
}

test("a code page is asked for, with the affected text as each would read it", async () => {
  const bytes = Buffer.from(`${HEADER}Bank,,ada,secret,\nShop,,ada,\xe0\xe1\x80,\n`, "latin1");
  const question = await read(bytes).catch((error) => error);
  assert.equal(question.topic, "encoding");
  assert.match(question.message, /^Line 3 is not in UTF-8/);
  const sampleIn = (page) => question.readings.find(({ value }) => value === page).sample;
  assert.deepEqual(sampleIn("windows-1252"), [{ where: "Line 3", text: "àá€" }]);
  assert.deepEqual(sampleIn("windows-1251"), [{ where: "Line 3", text: "абЂ" }]);
  assert.equal((await itemsOf(bytes, { encoding: "windows-1252" }))[1].login.password, "àá€");
});

test("spaces beside separators are asked about, and never trimmed inside quotes", async () => {
  const padded = 'name, username, password\nA, ada, pass\nB, ada, " quoted "\n';
  const passwords = async (spaces) => (await itemsOf(padded, { spaces })).map(({ login }) => login.password);
  await assert.rejects(read(padded), { topic: "spaces", message: /^Row 2 has spaces/ });
  assert.deepEqual(await passwords("trimmed"), ["pass", " quoted "]);
  assert.deepEqual(await passwords("kept"), [" pass", " quoted "]);
});

test("what a spreadsheet adds or garbles is read or pointed out", async () => {
  const { entries, remarks } = await read('Group,Account,Login Name,Password,Fav\n,A,ada,"a\\b""",1.0\nTotal,,,,1\n');
  assert.deepEqual([entries.length, entries[0].item.favorite], [1, true]);
  assert.match(remarks.join("\n"), /no item are left out: Row 3.*\n.*changed the password.*Row 2/);
});

const keePass = (strings) => `<KeePassFile><Root><Group>\n<Entry>${strings}</Entry></Group></Root></KeePassFile>`;
const password = (value, attribute = "") => `<String><Key>Password</Key><Value${attribute}>${value}</Value></String>`;

test("XML's declared encoding is followed", async () => {
  const xml = `<?xml version="1.0" encoding="windows-1251"?>${keePass(password("\xe0"))}`;
  assert.equal((await itemsOf(Buffer.from(xml, "latin1")))[0].login.password, "а");
});

const REFUSED = [
  [`${HEADER}A,,ada,pa,ss,\n`, /^Row 2: It has 6 cells, and the header has 5/],
  [`${HEADER}A,,,x,"a\nb"\nB,,ada,"pa"ss,\n`, /^Row 3 \(line 4\): Text follows a closing quote/],
  [`${HEADER}A,,ada,"pass,\n`, /^Row 2: A quote opens and never closes/],
  [`${HEADER}A,,ada,x,one\ntwo\n`, /^Row 3: It has only 1 of the header's 5 cells/],
  [`${HEADER}A,,ada,x,\nB,,ada,pas`, /^Row 3: It has only 4 /],
  ["name,password,Password\nA,x,y\n", /^Line 1: Two columns have a name that means “password”/],
  ["A,https://a.example,ada,x\n", /needs a header row/],
  [HEADER, /holds no items/],
  [" \n", /is empty/],
  [Buffer.concat([Buffer.from(CLEAN), Buffer.from("B,,,\xe9,\n", "latin1")]), /^Line 5: The file is in UTF-8, but/],
  [Buffer.from("03d9a29a67fb4bb5", "hex"), /KeePass database/],
  ["PK\x03\x04", /archive/],
  ['{"items":[\n{"type":1,}]}', /^Line 2: The JSON is not well formed/],
  ['{"items":[{"type":1,"name":"A","login":{"password":7}}]}', /^Item 1 \(A\): login.password must be text/],
  ['{"items":[{"type":9,"name":"A"}]}', /^Item 1 \(A\): Its type/],
  ['{"items":[{"type":5,"name":"A"}]}', /lacks its privateKey/],
  ['{"encrypted":true,"items":[]}', /Only the account that made this export/],
  ["[]", /not a Bitwarden export/],
  [keePass(password("a&b")), /^Line 2: There is a single &/],
  [keePass(password("eA==", ' Protected="True"')), /^Line 2: This value is still encrypted/],
  [keePass(password("a") + password("b")), /two values for Password/],
  [keePass("").replace("</KeePassFile>", ""), /cut short/],
  ['<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', /document type declaration is not supported/],
  ["<a>".repeat(1000), /not well formed/],
  ["<html></html>", /not a KeePass export/],
];

for (const [content, message] of REFUSED) {
  test(`refused: ${message.source}`, () => assert.rejects(read(content), { message }));
}
