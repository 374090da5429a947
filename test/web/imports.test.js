// The web vault has no build step, so nothing else would notice a broken import before a browser does.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { test } from "node:test";

const PUBLIC = new URL("../../web/public/", import.meta.url);

/** These folders may import only each other. */
const SHARED_FOLDERS = ["api", "browser", "crypto", "i18n", "i18n/pt", "ui"].map((name) => `js/${name}`);

/** `import … from`, `export … from`, and the `@import` of JSDoc types. */
const FROM_CLAUSE =
  /(?:^import|^export|@import)\s+(\{[^}]*\}|\*(?: as \w+)?|\w+(?:,\s*\{[^}]*\})?)\s+from\s+"([^"]+)"/gm;
/** `import "…"`, `import("…")`, and the address of a worker. */
const WHOLE_FILE = /(?:^import\s+|\bimport\(\s*|new URL\()"([^"]+\.js)"/gm;
const DECLARATION = /^export\s+(?:async\s+)?(?:function\*?|class|const|let)\s+([\w$]+)/gm;
const EXPORT_LIST = /^export\s+\{([^}]*)\}/gm;

const sources = new Map(
  readdirSync(PUBLIC, { recursive: true })
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => file.endsWith(".js"))
    .map((file) => [file, readFileSync(new URL(file, PUBLIC), "utf8")]),
);

/** The entries of `a, b as c`, each as `[name]` or `[name, alias]`. */
function entriesOf(list) {
  const entries = list.split(",").map((entry) => entry.trim());
  return entries.filter(Boolean).map((entry) => entry.split(/\s+as\s+/));
}

function importedNames(clause) {
  const names = entriesOf(clause.match(/\{([^}]*)\}/)?.[1] ?? "").map(([name]) => name);
  return /^\w/.test(clause) ? ["default", ...names] : names;
}

function exportedNames(source) {
  const declared = [...source.matchAll(DECLARATION)].map(([, name]) => name);
  const listed = [...source.matchAll(EXPORT_LIST)].flatMap(([, list]) => entriesOf(list).map((entry) => entry.at(-1)));
  return [...declared, ...listed, ...(/^export default\b/m.test(source) ? ["default"] : [])];
}

/** Every import, as `{ file, target, names }`. The names of types are left to the type checker. */
function importsOf(files) {
  return [...files].flatMap(([file, source]) => {
    const entry = (path, names) => ({ file, target: posix.join(posix.dirname(file), path), names });
    const named = [...source.matchAll(FROM_CLAUSE)].map(([statement, clause, path]) =>
      entry(path, statement.startsWith("@") ? [] : importedNames(clause)),
    );
    return [...named, ...[...source.matchAll(WHOLE_FILE)].map(([, path]) => entry(path, []))];
  });
}

const describe = ({ file, target }) => `${file} imports ${target}`;

function brokenImports(files) {
  return importsOf(files).flatMap((entry) => {
    if (!files.has(entry.target)) return [`${describe(entry)}, which does not exist`];
    const exported = exportedNames(files.get(entry.target));
    const missing = entry.names.filter((name) => !exported.includes(name));
    return missing.map((name) => `${describe(entry)}, which does not export ${name}`);
  });
}

/** The imports that form the first cycle between folders, or none. */
function folderCycle(files) {
  const crossings = importsOf(files)
    .map((entry) => ({ ...entry, from: posix.dirname(entry.file), to: posix.dirname(entry.target) }))
    .filter(({ from, to }) => from !== to);
  const cleared = new Set();

  function search(folder, path) {
    const start = path.findIndex(({ from }) => from === folder);
    if (start >= 0) return path.slice(start);
    if (cleared.has(folder)) return undefined;
    for (const crossing of crossings.filter(({ from }) => from === folder)) {
      const cycle = search(crossing.to, [...path, crossing]);
      if (cycle) return cycle;
    }
    cleared.add(folder);
    return undefined;
  }

  for (const { from } of crossings) {
    const cycle = search(from, []);
    if (cycle) return cycle.map(describe);
  }
  return [];
}

test("every import names a file and an export that exist", () => {
  assert.ok(importsOf(sources).length > sources.size);
  assert.deepEqual(brokenImports(sources), []);
});

test("the imports between folders form no cycle", () => {
  assert.deepEqual(folderCycle(sources), []);
});

test("the shared folders import no feature", () => {
  const isShared = (file) => SHARED_FOLDERS.includes(posix.dirname(file));
  const upward = importsOf(sources).filter(({ file, target }) => isShared(file) && !isShared(target));
  assert.deepEqual(upward.map(describe), []);
});

test("a missing file and a missing export are reported by name", () => {
  const files = new Map([
    ["a/x.js", 'import {\n  one,\n  two as second,\n} from "./y.js";\nimport y from "./y.js";\nimport("./gone.js");'],
    ["a/y.js", "export async function one() {}\nfunction two() {}"],
  ]);
  assert.deepEqual(brokenImports(files), [
    "a/x.js imports a/y.js, which does not export two",
    "a/x.js imports a/y.js, which does not export default",
    "a/x.js imports a/gone.js, which does not exist",
  ]);
});

test("a cycle is found through static, dynamic and type imports", () => {
  const files = new Map([
    ["main.js", 'import "./a/x.js";'],
    ["a/x.js", 'import { y } from "../b/y.js";'],
    ["b/y.js", 'export const y = () => import("../c/z.js");'],
    ["c/z.js", '/** @import { Other } from "../a/other.js" */'],
  ]);
  assert.deepEqual(folderCycle(files), ["a/x.js imports b/y.js", "b/y.js imports c/z.js", "c/z.js imports a/other.js"]);
});
