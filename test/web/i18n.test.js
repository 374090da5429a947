import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { plural, t, useLanguage } from "../../web/public/js/i18n/i18n.js";
import { SERVER_MESSAGES } from "../../web/public/js/i18n/server-messages.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const filesUnder = (folder, ending) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
const read = (file) => readFileSync(join(root, file), "utf8");

const LITERAL = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const CALL = String.raw`(?<![\w$]|[^.]\.)`;
const SINGLE = new RegExp(String.raw`${CALL}(?:t|phrase)\(\s*(${LITERAL})`, "g");
const PAIR = new RegExp(String.raw`${CALL}plural\([^;]*?,\s*(${LITERAL}),\s*(${LITERAL})`, "g");

function textsIn(source) {
  const code = source.replace(/^\s*(\/\/|\/?\*).*$/gm, "");
  const literals = [...code.matchAll(SINGLE), ...code.matchAll(PAIR)].flatMap((match) => match.slice(1));
  return literals.map((literal) =>
    literal.slice(1, -1).replace(/\\(.)/g, (_, escaped) => (escaped === "n" ? "\n" : escaped)),
  );
}

/** Each English text, with a file that uses it. */
const used = new Map(filesUnder("web", ".js").flatMap((file) => textsIn(read(file)).map((text) => [text, file])));

const entries = [];
for (const file of filesUnder("web/public/js/i18n/pt", ".js")) {
  const catalog = (await import(pathToFileURL(join(root, file)))).default;
  entries.push(...Object.entries(catalog).map(([english, portuguese]) => ({ file, english, portuguese })));
}
const inForce = (await import("../../web/public/js/i18n/pt.js")).default;

const expectNone = (problems) => assert.ok(problems.length === 0, `\n${problems.join("\n")}`);
const describe = ({ file, english }) => `${file}: ${JSON.stringify(english)}`;
const placeholders = (text) => [...new Set(text.match(/\{\w+\}/g))].sort().join();

test("texts are found however the call is laid out", () => {
  const source = `format("no"); x.t("no"); t(\n "a \\"b\\"", {}); [...phrase('c')]; plural(f(1, 2), "d", "e");\n // t("no")`;
  assert.deepEqual(textsIn(source), ['a "b"', "c", "d", "e"]);
});

test("every text has a Portuguese entry", () => {
  expectNone([...used].filter(([english]) => !inForce[english]).map(([english, file]) => describe({ file, english })));
});

test("every entry is used", () => {
  expectNone(entries.filter(({ english }) => !used.has(english)).map(describe));
});

test("an entry has the placeholders of its English text", () => {
  expectNone(
    entries.filter(({ english, portuguese }) => placeholders(english) !== placeholders(portuguese)).map(describe),
  );
});

test("no text has two translations", () => {
  const differing = entries.filter(({ english, portuguese }) => inForce[english] !== portuguese);
  expectNone(
    differing.map((entry) => `${describe(entry)} is "${entry.portuguese}", elsewhere "${inForce[entry.english]}"`),
  );
});

test("the server still says what is translated for it", () => {
  const server = filesUnder("internal", ".go")
    .filter((file) => !file.endsWith("_test.go"))
    .map(read)
    .join();
  expectNone(SERVER_MESSAGES.filter((message) => !server.includes(JSON.stringify(message))));
});

test("numbers follow the language, and values are never read as placeholders", async () => {
  await useLanguage("pt");
  assert.equal(plural(1200, "{count} item", "{count} items"), "1.200 itens");
  assert.equal(t("Delete {name}", { name: "{name} $&" }), "Excluir {name} $&");
  assert.equal(t("constructor"), "constructor");
});
