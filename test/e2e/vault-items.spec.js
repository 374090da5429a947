import { randomBytes } from "../../web/public/js/crypto/encoding.js";
import { DEFAULT_KDF, deriveMasterKey } from "../../web/public/js/crypto/master-key.js";
import { SymmetricKey } from "../../web/public/js/crypto/symmetric-key.js";
import { newLoginRequest } from "../../web/public/js/vault/login-request.js";
import { openAccount } from "./support/account.js";
import { expect } from "./support/server.js";
import {
  addLogin,
  button,
  control,
  detail,
  editLogin,
  fillLogin,
  heading,
  itemRows,
  logIn,
  openItem,
  readLogin,
  signUp,
  submitDialog,
  sync,
  test,
} from "./support/vault-page.js";

const mail = {
  name: "Mail",
  username: "ana@example.com",
  password: " pä$$ wörd ",
  website: "https://mail.example.com",
  notes: "one\ntwo",
};

/** Another client of the same account, which can store what the web vault has no form for. */
async function otherClient(server, account) {
  const { body } = await (await openAccount(server, account)).grant();
  const userKey = await (await deriveMasterKey(account.password, account.email, DEFAULT_KDF)).key.unwrap(body.Key);
  async function send(method, path, json) {
    const reply = await server.request(`/api/ciphers${path}`, { method, json, token: body.access_token });
    expect(reply.status, JSON.stringify(reply.body)).toBeLessThan(300);
    return reply.body;
  }
  const add = async (login, key = userKey) => send("POST", "", await newLoginRequest(login, key));
  return { userKey, send, add, seal: (text) => userKey.encryptText(text) };
}

test("a login is saved, revealed, copied and edited", async ({ page, context }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await signUp(page);
  await expect(heading(page, "Your vault is empty")).toBeVisible();
  await addLogin(page, mail);
  await expect(detail(page)).not.toContainText(mail.password);
  await button(page, "Copy password").click();
  await expect(page.getByRole("status")).toHaveText("Copied password");
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(mail.password);

  await editLogin(page, "Mail", { name: "Post", password: "another", notes: "" });
  await sync(page);
  expect(await readLogin(page, "Post")).toEqual({ ...mail, name: "Post", password: "another", notes: undefined });
});

test("search ignores case and accents, and works by keyboard", async ({ page }) => {
  await signUp(page);
  await addLogin(page, mail);
  await addLogin(page, { name: "Café Müller", website: "coffee.example" });
  await page.keyboard.press("/");
  await page.keyboard.type("cafe COFFEE");
  await expect(itemRows(page)).toHaveText([/Café Müller/]);
  await control(page, "Search the vault").fill("nowhere");
  await expect(heading(page, "Nothing found")).toBeVisible();

  await control(page, "Search the vault").fill("");
  for (const key of ["ArrowDown", "ArrowDown", "Enter"]) await page.keyboard.press(key);
  await expect(heading(detail(page), "Mail")).toBeFocused();
});

test("markup and javascript: URLs stay text", async ({ page }) => {
  const markup = '<img src="x" onerror="alert(1)"><b>bold</b>';
  const login = { name: markup, username: markup, password: markup, website: "javascript:alert(1)", notes: markup };
  await signUp(page);
  await addLogin(page, login);
  expect(await readLogin(page, markup)).toEqual(login);
  await expect(page.locator("main img, main b, a[href^=javascript]")).toHaveCount(0);
});

test("an edit keeps what the form does not show, and records the old password", async ({ page, server }) => {
  const { send, seal } = await otherClient(server, await signUp(page));
  const passkey = { creationDate: "2026-01-02T03:04:05.000000Z" };
  for (const field of ["credentialId", "keyValue", "rpId", "counter", "discoverable"])
    passkey[field] = await seal(field);
  const before = await send("POST", "", {
    type: 1,
    name: await seal("Bank"),
    notes: await seal("windows\r\nline"),
    favorite: true,
    fields: [{ type: 1, name: await seal("PIN"), value: await seal("1234") }],
    login: {
      username: await seal("two\nlines"),
      password: await seal("old"),
      totp: await seal("JBSWY3DP"),
      uris: [{ uri: await seal("bank.example"), match: 3 }],
      fido2Credentials: [passkey],
    },
  });
  await sync(page);
  await editLogin(page, "Bank", { password: "new" });
  await expect(detail(page)).toContainText("a passkey, an authenticator key, and 1 custom field");

  const after = await send("GET", `/${before.id}`);
  const changed = expect.any(String);
  expect(after).toEqual({
    ...before,
    revisionDate: changed,
    login: { ...before.login, password: changed, passwordRevisionDate: changed },
    passwordHistory: [{ password: before.login.password, lastUsedDate: changed }],
  });
});

test("other types are listed, trash and archive are not, and an unreadable item harms no other", async ({
  page,
  server,
}) => {
  const { send, seal, add } = await otherClient(server, await signUp(page));
  await send("POST", "", {
    type: 2,
    name: await seal("Recipe"),
    notes: await seal("Two eggs"),
    secureNote: { type: 0 },
  });
  await send("PUT", `/${(await add({ name: "Trashed" })).id}/delete`);
  await send("PUT", "/archive", { ids: [(await add({ name: "Archived" })).id] });
  await add({ name: "Foreign" }, await SymmetricKey.import(randomBytes(64)));
  await add({ name: "Mail" });
  await sync(page);
  await expect(itemRows(page)).toHaveText([/Mail/, /Recipe.*Secure note/, /Unreadable item/]);

  expect(await readLogin(page, "Recipe")).toEqual({ name: "Recipe", notes: "Two eggs" });
  await expect(button(page, "Edit")).toBeHidden();
  await openItem(page, "Unreadable item");
  await expect(page.getByRole("alert")).toContainText("cannot be decrypted");
  await expect(button(page, "Edit")).toBeHidden();
});

test("a long list is shown in pages, and search reaches all of it", async ({ page, server }) => {
  const { send, userKey } = await otherClient(server, await signUp(page));
  const ciphers = await Promise.all(
    Array.from({ length: 250 }, (_, i) => newLoginRequest({ name: `Site ${i}` }, userKey)),
  );
  await send("POST", "/import", { ciphers, folders: [], folderRelationships: [] });
  await sync(page);
  await expect(itemRows(page)).toHaveCount(200);
  await control(page, "Search the vault").fill("249");
  await expect(itemRows(page)).toHaveText([/Site 249/]);
  await control(page, "Search the vault").fill("");
  await button(page, "Show more").click();
  await expect(itemRows(page)).toHaveCount(250);
  await expect(button(page, "Show more")).toBeHidden();
});

test("a stale edit keeps what was typed and what the other device saved", async ({ page, context }) => {
  const account = await signUp(page);
  await addLogin(page, mail);
  await button(page, "Edit").click();
  await fillLogin(page, { password: "typed here" });

  const other = await context.newPage();
  await logIn(other, account);
  await editLogin(other, "Mail", { username: "changed there", website: "https://there.example" });

  await button(page, "Save").click();
  await expect(page.getByRole("alert")).toContainText("changed on another device");
  await expect(control(page, "Password")).toHaveValue("typed here");
  await expect(control(page, "Username")).toHaveValue("changed there");
  await submitDialog(page, "Save");

  await sync(other);
  expect(await readLogin(other, "Mail")).toEqual({
    ...mail,
    username: "changed there",
    website: "https://there.example",
    password: "typed here",
  });
});

test("Escape asks before it throws away what was typed", async ({ page }) => {
  await signUp(page);
  await button(page, "New login").click();
  await fillLogin(page, { name: "Half done" });
  await page.keyboard.press("Escape");
  const question = page.getByRole("dialog", { name: "Discard your changes?" });
  await button(question, "Cancel").click();
  await expect(control(page, "Name")).toHaveValue("Half done");
  await page.keyboard.press("Escape");
  await button(question, "Discard").click();
  await expect(page.getByRole("dialog")).toHaveCount(0);
});

test("a phone shows the list or the item, and Back returns to the list", async ({ page }) => {
  await page.setViewportSize({ width: 360, height: 740 });
  await signUp(page);
  await addLogin(page, { ...mail, name: "a".repeat(200) });
  await expect(itemRows(page)).toBeHidden();
  expect(await detail(page).evaluate((pane) => pane.scrollWidth)).toBe(360);
  await page.goBack();
  await expect(itemRows(page)).toBeVisible();
  await expect(detail(page)).toBeHidden();
});
