// Items saved over HTTP, as by another device, and steps on the vault screen that only its own specs take.
import { SymmetricKey } from "../../../web/public/js/crypto/symmetric-key.js";
import { mapInBatches } from "../../../web/public/js/vault/batches.js";
import { applyChanges } from "../../../web/public/js/vault/edit.js";
import { decryptItemName as decryptName } from "../../../web/public/js/vault/item.js";
import { encryptItem, readItem } from "../../../web/public/js/vault/plain.js";
import { encrypt } from "./account.js";
import { expect } from "./server.js";
import { button, choose, control, detail, heading, submitDialog } from "./vault-page.js";

/** For an account from `createAccount`. Items are given and returned in the shape of an export. */
export async function otherDevice(account) {
  const key = await SymmetricKey.import(account.userKey);
  const path = (id) => `/api/ciphers/${id}`;
  const stored = (id) => account.call("GET", path(id));
  return {
    stored,
    add: async (plain, under = key) => (await account.call("POST", "/api/ciphers", await encryptItem(plain, under))).id,
    read: async (id) => readItem(await decryptName(await stored(id), key)),
    edit: async (id, changes) =>
      account.call("PUT", path(id), await applyChanges(await decryptName(await stored(id), key), changes)),
    remove: (id) => account.call("DELETE", path(id)),
    addFolder: async (name) =>
      (await account.call("POST", "/api/folders", { name: encrypt(account.userKey, name) })).id,
    async addMany(plains) {
      const ciphers = await mapInBatches(plains, (plain) => encryptItem(plain, key));
      await account.call("POST", "/api/ciphers/import", { ciphers, folders: [], folderRelationships: [] });
    },
  };
}

export const dialog = (page) => page.getByRole("dialog").last();

export const filters = (page) => page.getByRole("region", { name: "Filters" });

export async function filterBy(page, name, title = name) {
  await filters(page).getByRole("link", { name, exact: true }).click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(title);
}

/** Sets controls of the open dialog by their labels. */
export async function fillDialog(page, values) {
  for (const [label, value] of Object.entries(values)) {
    const target = control(dialog(page), label).last();
    if (typeof value === "boolean") await target.setChecked(value);
    else if (value.option) await target.selectOption({ label: value.option });
    else await target.fill(value);
  }
}

export async function saveItem(page, name) {
  await submitDialog(page, "Save");
  await expect(heading(detail(page), name)).toBeVisible();
}

export async function addItem(page, type, values) {
  await choose(page, "New", type);
  await fillDialog(page, values);
  await saveItem(page, values.Name);
}

export async function addField(page, kind, name, value) {
  await choose(page, "Add field", kind);
  await fillDialog(page, { "Field name": name, "Field value": value });
}

/** Reveals every secret of the open item, and returns its values by label. */
export async function shownValues(page) {
  await expect(detail(page).locator("footer")).toBeVisible();
  return detail(page).evaluate((pane) => {
    for (const reveal of pane.querySelectorAll("[aria-label^=Show]")) reveal.click();
    const terms = [...pane.querySelectorAll("dt")].reverse();
    return Object.fromEntries(terms.map((term) => [term.textContent, term.nextElementSibling.textContent]));
  });
}

export async function attachInBrowser(page, file) {
  await choose(page, "More actions", "Attach files");
  await control(page, "Files").setInputFiles(file.path);
  await submitDialog(page, "Upload");
  await expect(button(page, `Download ${file.name}`)).toBeVisible();
}

/** Resolves to the path of the saved file. */
export async function downloadInBrowser(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, `Download ${name}`).click()]);
  expect(download.suggestedFilename()).toBe(name);
  return download.path();
}

export const clipboard = (page) => page.evaluate(() => navigator.clipboard.readText());
