// The data is what Vaultwarden 1.37.2 wrote; see test/fixtures/vaultwarden.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "./support/cli.js";
import { expect } from "./support/server.js";
import { itemRows, logIn } from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

const data = join(import.meta.dirname, "../fixtures/vaultwarden/sqlite");
const { ada, file } = JSON.parse(readFileSync(`${data}.json`, "utf8"));

/** Attachments get new ids and links. */
const comparable = (items) =>
  items
    .map(({ attachments, ...item }) => ({
      ...item,
      files: (attachments ?? []).map(({ fileName, size }) => [fileName, size]),
    }))
    .sort((a, b) => a.id.localeCompare(b.id));

test("after a move from Vaultwarden, the same password and key open the same vault", async ({ server, bw, page }) => {
  expect(await server.run("import", "vaultwarden", data, "--dry-run")).toMatch(/^Would be imported:\n {2}4 accounts/);
  expect(await server.run("import", "vaultwarden", data)).toMatch(/^Imported:\n {2}4 accounts.*Not imported:.*eve@/s);

  await bw.logInWithApiKey(ada.apiKey, ada.password);
  expect(comparable(await bw.json("list", "items"))).toEqual(comparable(ada.items));
  for (const { id } of ada.items.filter((item) => item.attachments?.length)) {
    expect(await bw.run("get", "attachment", "plan.txt", "--itemid", id, "--raw")).toBe(file);
  }

  const key = await VirtualKey.plugInto(page);
  await key.hold({ ...ada.keys[0], isResidentCredential: false, signCount: 7 });
  await logIn(page, ada, { key: true });
  await expect(itemRows(page).filter({ hasText: "By group" })).toBeVisible();
});
