import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { readFile } from "../../web/public/js/import/read-file.js";

const folder = new URL("exports/", import.meta.url);
const sample = (name) => readFile(readFileSync(new URL(name, folder)));
const read = (text, answers) => readFile(Buffer.from(text), answers);
const fieldsOf = ({ item }) => item.fields.map(({ type, name, value }) => [type, name, value]);
const passwords = ({ entries }) => entries.map(({ item }) => item.login?.password);

const FORMATS = {
  "1password.csv": "1Password CSV",
  "bitwarden.csv": "Bitwarden CSV",
  "bitwarden.json": "Bitwarden JSON",
  "chrome.csv": "Chrome CSV",
  "firefox.csv": "Firefox CSV",
  "keepass.csv": "KeePass CSV",
  "keepass.xml": "KeePass XML",
  "keepassxc.csv": "KeePassXC CSV",
  "lastpass.csv": "LastPass CSV",
  "safari.csv": "Safari CSV",
};

for (const name of readdirSync(folder)) {
  test(`${name} is recognized, and its first login is read exactly`, async () => {
    const { format, entries } = await sample(name);
    const { item } = entries[0];
    assert.equal(format, FORMATS[name]);
    assert.deepEqual([item.login.username, item.login.password], ["zoë", ' pä,ss"wörd ']);
    if (name === "firefox.csv") return;
    assert.deepEqual([item.name, item.notes], ["Café", "First line\nsecond line"]);
    assert.equal(item.login.uris[0].uri, "https://cafe.example/login");
  });
}

test("Chrome's Android logins become app addresses, and passwords stay text", async () => {
  const contents = await sample("chrome.csv");
  const { name, login } = contents.entries[1].item;
  assert.deepEqual([name, login.uris], ["com.example.app", [{ uri: "androidapp://com.example.app" }]]);
  assert.deepEqual(passwords(contents).slice(1), ["007", "=1+1"]);
});

test("Firefox's logins are named after their site, and what is left out is said", async () => {
  const { entries, remarks } = await sample("firefox.csv");
  assert.deepEqual(
    entries.map(({ item }) => item.name),
    ["cafe.example", "router.example"],
  );
  assert.deepEqual(fieldsOf(entries[1]), [[0, "httpRealm", "Router"]]);
  assert.match(remarks.join("\n"), /custom fields: httpRealm\.\n.*guid, timeCreated.*\n.*no item are left out: Row 4/);
});

test("LastPass's notes, cards and folders", async () => {
  const { entries, groups } = await sample("lastpass.csv");
  assert.deepEqual(
    entries.map((entry) => [entry.item.type, entry.groups]),
    [
      [1, ["Home/Food"]],
      [2, []],
      [3, ["Home"]],
    ],
  );
  assert.deepEqual([groups, entries[0].item.favorite], [["Empty"], true]);
  const { card, notes } = entries[2].item;
  const expected = { cardholderName: "A. Tester", brand: "Visa", number: "4242424242424242", code: "012" };
  assert.deepEqual(card, { ...expected, expMonth: "6", expYear: "2031" });
  assert.deepEqual([notes, fieldsOf(entries[2])], ["For travel\nLimit: low", [[0, "Language", "en-US"]]]);
});

test("backslashes escape only in the formats that use them so", async () => {
  assert.equal(passwords(await sample("keepass.csv"))[1], "ends with\\");
  assert.equal(passwords(await sample("keepassxc.csv"))[1], "two\\\\");
  assert.equal(passwords(await sample("1password.csv"))[1], "back\\\\slash\\");
  assert.deepEqual(passwords(await read('"UUID","TITLE","PASSWORD"\n"1","Old","a\\"b"\n')), ['a"b']);

  const resaved = "Account;Login Name;Password\nServer;ada;a\\\\b\n";
  await assert.rejects(read(resaved), { topic: "escapes", message: /^Row 2 has backslashes/ });
  assert.deepEqual(passwords(await read(resaved, { escapes: "backslash" })), ["a\\b"]);
  assert.deepEqual(passwords(await read(resaved, { escapes: "doubled" })), ["a\\\\b"]);
});

test("1Password's favourites, archive and tags", async () => {
  const [entry] = (await sample("1password.csv")).entries;
  assert.deepEqual([entry.item.favorite, fieldsOf(entry)], [true, [[0, "Tags", "food;town"]]]);
  assert.ok((await read("Title,Password,Archived\nOld,x,TRUE\n")).entries[0].item.archivedDate);
});

test("Bitwarden's CSV keeps fields, addresses with commas, and collections", async () => {
  const [login, note] = (await sample("bitwarden.csv")).entries;
  assert.deepEqual(fieldsOf(login), [
    [1, "PIN", "0042"],
    [0, "Motto", "a: b"],
  ]);
  assert.deepEqual(login.item.login.uris.slice(1), [{ uri: "https://maps.example/@1,2" }, { uri: "cafe.example" }]);
  assert.deepEqual([login.item.reprompt, note.item.type, note.item.archivedDate], [1, 2, "2026-01-02T00:00:00.000Z"]);
  const shared = await read('collections,type,name,login_password\n"Food,Sales, Europe",login,A,x\n');
  assert.deepEqual(shared.entries[0].groups, ["Food", "Sales, Europe"]);
});

test("Bitwarden's JSON keeps collections, and names what it leaves out", async () => {
  const { entries, remarks } = await sample("bitwarden.json");
  assert.deepEqual([entries.length, entries[0].groups], [1, ["Food", "Town"]]);
  assert.deepEqual(remarks, ["One item in the trash is left out."]);
  const newer = await read('{"items":[{"type":1,"name":"A","login":{"hint":"x"}}]}');
  assert.match(newer.remarks[0], /left out: login\.hint/);
});

test("KeePass's XML keeps groups, fields and history", async () => {
  const { entries, groups, remarks } = await sample("keepass.xml");
  assert.deepEqual([entries.length, entries[0].groups, groups], [1, ["Home/Food"], ["Home", "Home/Food"]]);
  assert.deepEqual(fieldsOf(entries[0]), [
    [1, "Door", "<0042>"],
    [0, "Tags", "town"],
  ]);
  assert.equal(entries[0].item.login.totp, "JBSWY3DPEHPK3PXP");
  assert.deepEqual(entries[0].item.passwordHistory, [
    { password: "old", lastUsedDate: "2026-01-01T00:00:00.000Z" },
    { password: "older", lastUsedDate: "2025-01-02T03:04:05.000Z" },
  ]);
  assert.match(remarks.join("\n"), /One item in the trash.*\nAttachments are left out.*Café/);
});

test("no cell is dropped, and damage by a spreadsheet is pointed out", async () => {
  const { entries, remarks } = await read(
    "name,password,API key,,fav,url,url\nA,1.23457E+15,k,stray,maybe,a.example,b\n",
  );
  assert.deepEqual(fieldsOf(entries[0]), [
    [1, "API key", "k"],
    [0, "Column 4", "stray"],
    [0, "fav", "maybe"],
    [0, "url", "b"],
  ]);
  assert.match(remarks[1], /spreadsheet seems to have changed the password.*Row 2/);
});
