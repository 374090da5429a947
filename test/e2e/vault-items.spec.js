import { randomBytes } from "../../web/public/js/crypto/encoding.js";
import { SymmetricKey } from "../../web/public/js/crypto/symmetric-key.js";
import { createAccount } from "./support/account.js";
import {
  addItem,
  clipboard,
  dialog,
  fillDialog,
  filterBy,
  filters,
  otherDevice,
  saveItem,
  shownValues,
} from "./support/items.js";
import { everyType } from "./support/sample-items.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

const { button, choose, control, detail, heading, itemRows, logIn, openItem, submitDialog, test } = vault;

test.use({ permissions: ["clipboard-read", "clipboard-write"] });

test("items are made, found, filed, cloned and thrown away", async ({ page, server }) => {
  test.slow();
  const account = await createAccount(server);
  const device = await otherDevice(account);
  await logIn(page, account);
  await expect(heading(page, "Your vault is empty")).toBeVisible();
  await checkScreen(page, "vault-empty");

  await test.step("a login gets a generated password, a code and a history", async () => {
    await button(page, "Add your first login").click();
    await fillDialog(page, {
      Name: "Café Müller",
      Username: "me",
      Website: "coffee.example",
      "Authenticator key": "12",
    });
    await button(page, "Generate a password").click();
    await expect(control(page, "Generated password")).toHaveText(/^.{20}$/);
    const generated = await control(page, "Generated password").textContent();
    await checkScreen(page, "vault-generator-dialog");
    await button(page, "Use this password").click();
    await expect(control(page, "Password")).toHaveValue(generated);
    await button(page, "Save").click();
    await expect(page.getByRole("alert")).toContainText("only the letters A to Z");
    await fillDialog(page, { "Authenticator key": "JBSW Y3DP EHPK 3PXP" });
    await page.keyboard.press("Escape");
    await button(page.getByRole("dialog", { name: "Discard your changes?" }), "Cancel").click();
    await saveItem(page, "Café Müller");
    await expect(detail(page)).not.toContainText(generated);

    await vault.editLogin(page, "Café Müller", { password: " pä$$ wörd " });
    await button(page, "Copy password").click();
    await expect.poll(() => clipboard(page)).toBe(" pä$$ wörd ");
    await page.keyboard.press("t");
    await expect.poll(() => clipboard(page)).toMatch(/^\d{6}$/);
    const seconds = await page.getByRole("timer").textContent();
    await expect(page.getByRole("timer")).not.toHaveText(seconds);
    await button(page, "Password history").click();
    await dialog(page).getByRole("button", { name: /^Show/ }).click();
    await expect(dialog(page)).toContainText(generated);
    await checkScreen(page, "vault-history");
    await submitDialog(page, "Close");
  });

  await test.step("folders nest, and follow a renamed parent", async () => {
    for (const name of ["Work", " Work / Clients "]) {
      await button(page, "New folder").click();
      await fillDialog(page, { Name: name });
      await submitDialog(page, "Save");
    }
    await filterBy(page, "Clients", "Work/Clients");
    await addItem(page, "Secure note", { Name: "Door code", Notes: "4711" });
    await filterBy(page, "Work");
    await expect(itemRows(page)).toHaveText([/Door code/]);
    await choose(page, "List options", "Rename folder");
    await fillDialog(page, { Name: "Job" });
    await checkScreen(page, "vault-folder");
    await submitDialog(page, "Save");
    await filterBy(page, "Clients", "Job/Clients");
    await choose(page, "List options", "Delete folder");
    await submitDialog(page, "Delete");
    await expect(itemRows(page)).toHaveText([/Café/, /Door code/]);
  });

  await test.step("the keyboard searches, opens, favours and clones", async () => {
    await page.keyboard.press("/");
    await page.keyboard.type("cafe COFFEE");
    await expect(itemRows(page)).toHaveText([/Café Müller/]);
    await page.keyboard.press("Enter");
    await expect(heading(detail(page), "Café Müller")).toBeFocused();
    await page.keyboard.press("f");
    await expect(button(page, "Favourite")).toHaveAttribute("aria-pressed", "true");
    await control(page, "Search the vault").fill("nowhere");
    await expect(heading(page, "Nothing found")).toBeVisible();
    await control(page, "Search the vault").fill("");
    await choose(page, "More actions", "Clone");
    await saveItem(page, "Café Müller (copy)");
    expect(await shownValues(page)).toMatchObject({ Password: " pä$$ wörd ", Website: "coffee.example" });
    await page.keyboard.press("j");
    await expect(heading(detail(page), "Door code")).toBeFocused();
    await page.keyboard.press("?");
    await checkScreen(page, "vault-shortcuts");
    await submitDialog(page, "Close");
    await filterBy(page, "Favourites");
    await expect(itemRows(page)).toHaveText([/Café/, /copy/]);
    await filterBy(page, "All items", "Vault");
  });

  await test.step("a long list builds few rows, and bulk actions reach all that is selected", async () => {
    await device.addMany(Array.from({ length: 300 }, (_, at) => ({ type: 1, name: `Site ${at}`, login: {} })));
    await expect(page.getByText("303 items")).toBeVisible();
    expect(await itemRows(page).count()).toBeLessThan(40);
    await control(page, "Search the vault").fill("site");
    for (const key of ["ArrowDown", "End", "Space", "Shift+ArrowUp", "Shift+ArrowUp"]) await page.keyboard.press(key);
    await expect(page.getByText("3 items selected")).toBeVisible();
    await checkScreen(page, "vault-selection");
    await choose(page, "Actions", "Archive");
    await expect(page.getByText("297 items", { exact: true })).toBeVisible();
    await page.keyboard.press("ControlOrMeta+a");
    await choose(page, "Actions", "Move to folder");
    await fillDialog(page, { Folder: { option: "Job" } });
    await submitDialog(page, "Move");
    await filterBy(page, "Job");
    await choose(page, "List options", "Select items");
    await choose(page, "Actions", "Select all");
    await choose(page, "Actions", "Move to trash");
    await expect(page.getByRole("status")).toHaveText("297 items moved to the trash");

    await filterBy(page, "Archived");
    await expect(itemRows(page)).toHaveText([/297/, /298/, /299/]);
    await openItem(page, "Site 299");
    await button(detail(page), "Unarchive").click();
    await expect(itemRows(page)).toHaveCount(2);
    await control(page, "Search the vault").fill("");
    await filterBy(page, "Trash");
    await openItem(page, "Site 0");
    await checkScreen(page, "vault-trash");
    await button(detail(page), "Restore").click();
    await expect(page.getByText("296 items")).toBeVisible();
    await choose(page, "List options", "Empty the trash");
    await submitDialog(page, "Delete permanently");
    await expect(heading(page, "The trash is empty")).toBeVisible();
    await filterBy(page, "All items", "Vault");
    await expect(itemRows(page)).toHaveText([/Café/, /copy/, /Door code/, /Site 0/, /Site 299/]);
    await checkScreen(page, "vault-list");
  });

  await test.step("a phone shows the filters, the list or the item", async () => {
    await page.setViewportSize({ width: 360, height: 740 });
    await button(page, "Show filters").click();
    await expect(itemRows(page).first()).toBeHidden();
    await checkScreen(page, "vault-filters");
    await filterBy(page, "Secure notes");
    await expect(filters(page)).toBeHidden();
    await openItem(page, "Door code");
    await expect(itemRows(page)).toBeHidden();
    await page.goBack();
    await expect(itemRows(page)).toBeVisible();
    await expect(detail(page)).toBeHidden();
    await page.setViewportSize({ width: 1280, height: 720 });
  });

  await test.step("the generator has a screen of its own", async () => {
    await page.goto("./#/generator");
    await page.getByRole("radio", { name: "Passphrase" }).check();
    await control(page, "Separator").fill(" ");
    await control(page, "Capitalize the words").check();
    await expect(control(page, "Generated password")).toHaveText(/^([A-Z][a-z-]+ ){5}[A-Z][a-z-]+$/);
    await checkScreen(page, "generator");
  });
});

test("what other devices save is shown safely and live, and an open edit loses nothing", async ({ page, server }) => {
  test.slow();
  const account = await createAccount(server);
  const device = await otherDevice(account);
  await VirtualKey.plugInto(page);
  await vault.withoutAutofill(page);
  const sockets = [];
  page.on("websocket", (socket) => sockets.push(socket));
  await logIn(page, account);

  await test.step("markup and javascript: URLs stay text in every field", async () => {
    const markup = '<img src="x" onerror="alert(1)"><b>bold</b>';
    const poison = (_, value) => (typeof value === "string" ? markup : value);
    const folderId = await device.addFolder(markup);
    for (const [at, sample] of everyType.entries()) {
      const item = { ...JSON.parse(JSON.stringify(sample), poison), name: `${markup}${at}`, reprompt: 0, folderId };
      if (item.login) item.login.uris[0].uri = "javascript:alert(1)";
      await device.add(item);
      await openItem(page, item.name);
      const shown = await shownValues(page);
      expect(Object.values(shown)).toContain(markup);
      if (item.login) expect(shown).toMatchObject({ Password: markup, Website: "javascript:alert(1)" });
      await expect(page.locator("main img, main b, a[href^=javascript]")).toHaveCount(0);
    }
  });

  await test.step("an unreadable item, or one of an unknown type, says so and cannot be edited", async () => {
    await device.add({ type: 1, name: "Foreign" }, await SymmetricKey.import(randomBytes(64)));
    await openItem(page, "Unreadable item");
    await expect(page.getByRole("alert")).toContainText("cannot be decrypted");
    await expect(button(page, "Edit")).toBeHidden();
    await checkScreen(page, "vault-unreadable");

    // This server refuses a type that it does not know, so its answer is altered on the way.
    const id = await device.add({ type: 2, name: "From the future" });
    await openItem(page, "From the future");
    await page.route(`**/${id}/details`, async (route) =>
      route.fulfill({ json: { ...(await device.stored(id)), type: 99 } }),
    );
    await device.edit(id, { item: { notes: "Still readable" } });
    await expect(detail(page)).toContainText(/Unknown type.*Only a newer app.*Still readable/);
    await expect(button(page, "Edit")).toBeHidden();
  });

  const passkey = { creationDate: "2026-01-02T03:04:05.000000Z", future: "kept" };
  for (const field of ["credentialId", "keyValue", "rpId", "counter", "discoverable"]) passkey[field] = "bank.example";
  const id = await device.add({
    type: 1,
    name: "Bank",
    notes: "windows\r\nline",
    future: { deep: ["kept"] },
    fields: [{ type: 1, name: "PIN", value: "1234", future: 1 }],
    login: {
      username: "two\nlines",
      password: "old",
      uris: [{ uri: "bank.example", match: 3 }],
      fido2Credentials: [passkey],
    },
  });

  await test.step("an edit changes only what was typed", async () => {
    const before = await device.stored(id);
    await vault.editLogin(page, "Bank", { password: "new" });
    const changed = expect.any(String);
    expect(await device.stored(id)).toEqual({
      ...before,
      revisionDate: changed,
      login: { ...before.login, password: changed, passwordRevisionDate: changed },
      passwordHistory: [{ password: before.login.password, lastUsedDate: changed }],
    });
  });

  await test.step("changes from both sides are merged, live or when saving", async () => {
    await button(page, "Edit").click();
    await fillDialog(page, { Password: "typed here", Notes: "my notes", Website: "here.example" });
    const uris = [{ changed: { uri: "there.example" } }];
    await device.edit(id, {
      item: { notes: "their\nnotes" },
      section: { username: "there", password: "typed there" },
      uris,
    });
    await expect(control(page, "Username")).toHaveValue("there");
    await expect(dialog(page)).toContainText("the other value is now a custom field");
    await checkScreen(page, "vault-conflict");

    const overtake = (route) => device.edit(id, { item: { name: "Old bank" } }).then(() => route.continue());
    await page.route(`**/ciphers/${id}`, overtake, { times: 1 });
    await button(page, "Save").click();
    await expect(page.getByRole("alert")).toContainText("Another device saved first");
    await saveItem(page, "Old bank");
    expect(await device.read(id)).toMatchObject({
      notes: "my notes",
      fields: [
        { name: "PIN", future: 1 },
        { name: "Notes (other device)", value: "their\nnotes" },
      ],
      passwordHistory: [{ password: "typed there" }, { password: "new" }, { password: "old" }],
      login: {
        username: "there",
        password: "typed here",
        uris: [{ uri: "there.example" }, { uri: "here.example", match: 3 }],
      },
    });
  });

  await test.step("an item that is deleted under an open edit is saved anew", async () => {
    await button(page, "Edit").click();
    await fillDialog(page, { Name: "Rescued", "Confirm my identity before opening": true });
    await device.remove(id);
    await expect(dialog(page)).toContainText("Saving adds it as a new item");
    await saveItem(page, "Rescued");
    expect(await shownValues(page)).toMatchObject({
      Password: "typed here",
      Passkey: expect.stringContaining("bank.example"),
    });
  });

  await test.step("a protected item asks for the password or a passkey each time", async () => {
    await vault.addPasskey(page, account, "Key", { encrypt: false });
    await vault.openVault(page);
    await control(page, "Search the vault").fill("rescued");
    await openItem(page, "Rescued");
    await expect(button(page, "Confirm with a passkey")).toBeVisible();
    await expect(button(page, "Copy password")).toBeHidden();
    await checkScreen(page, "vault-reprompt");
    await vault.confirm(page);
    await expect(button(page, "Copy password")).toBeVisible();

    await page.keyboard.press("Escape");
    await expect(itemRows(page).getByRole("link")).toBeFocused();
    await page.keyboard.press("p");
    await vault.confirm(page, "wrong");
    await expect(page.getByRole("alert")).toContainText("incorrect");
    await checkScreen(page, "vault-reprompt-dialog");
    await vault.confirm(page, account.password);
    await expect.poll(() => clipboard(page)).toBe("typed here");
  });

  await test.step("locking closes the connection, and a lost one catches up", async () => {
    await button(page, "Lock").click();
    await expect.poll(() => sockets.map((socket) => socket.isClosed())).toEqual([true]);
    await page.evaluate(() => {
      window.WebSocket = class extends WebSocket {
        constructor(url) {
          super(url);
          window.latestSocket = this;
        }
      };
    });
    await vault.unlock(page, account.password);
    await openItem(page, "Rescued");
    await vault.confirm(page, account.password);
    expect(await shownValues(page)).toMatchObject({ Password: "typed here" });
    await page.waitForFunction(() => window.latestSocket?.readyState === WebSocket.OPEN);
    await page.evaluate(() => window.latestSocket.close());
    await device.add({ type: 2, name: "Saved meanwhile" });
    await openItem(page, "Saved meanwhile");
  });
});
