// Drives the web vault as a person does. Each helper returns once the page has settled.
import { randomUUID } from "node:crypto";
import { expect } from "./server.js";

export { test } from "./server.js";

export function newAccount() {
  return { email: `${randomUUID().slice(0, 8)}@example.com`, password: "correct horse battery stäple " };
}

/** A form control by its whole label. */
export const control = (scope, label) => scope.getByLabel(label, { exact: true });

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });

export const heading = (scope, name) => scope.getByRole("heading", { name, exact: true });

/** The pane that shows the open item. */
export const detail = (page) => page.getByRole("region", { name: "Item", exact: true });

export const itemRows = (page) => page.getByRole("region", { name: "Items" }).getByRole("listitem");

export const keyRow = (page, name) => page.getByRole("listitem").filter({ has: heading(page, name) });

export async function expectVault(page) {
  await expect(control(page, "Search the vault")).toBeEnabled();
}

/** Creates the account, from an invitation or mailed link if given, and ends in its vault. */
export async function signUp(page, account = newAccount(), link = "./#/signup") {
  await page.goto(link);
  await fillSignUp(page, account);
  await button(page, "Create account").click();
  await expectVault(page);
  return account;
}

export async function fillSignUp(page, { email, password, hint = "" }) {
  await control(page, "Master password").fill(password);
  await control(page, "Confirm master password").fill(password);
  await control(page, "Password hint (optional)").fill(hint);
  if (await control(page, "Email address").isEditable()) await control(page, "Email address").fill(email);
}

/** The first step of a login, whatever comes of it. */
export async function submitPassword(page, { email, password }) {
  await page.goto("./#/login");
  await control(page, "Email address").fill(email);
  await control(page, "Master password").fill(password);
  await button(page, "Log in").click();
}

/** With `key`, expects to be asked for a security key; with `remember`, asks not to be again. */
export async function logIn(page, account, { key = false, remember = false } = {}) {
  await submitPassword(page, account);
  if (key) {
    await control(page, "Remember this device").setChecked(remember);
    await button(page, "Use security key").click();
  }
  await expectVault(page);
}

export async function logOut(page) {
  await button(page, "Log out").click();
  await expect(heading(page, "Log in")).toBeVisible();
}

/** Opens the screen's group in the navigation, and then the screen. */
export async function goTo(page, screen) {
  const link = page.getByRole("link", { name: screen, exact: true, includeHidden: true });
  const group = page.locator(".groups > li").filter({ has: link });
  await group.waitFor();
  if (await group.locator(link).last().isHidden()) await group.getByRole("link").first().click();
  await group.locator(link).last().click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText(screen);
}

/** Answers "Confirm that it is you" with the master password or, without one, with a passkey. */
export async function confirm(page, password) {
  if (!password) return button(page, "Confirm with a passkey").click();
  await control(page, "Master password").fill(password);
  return button(page, "Continue").click();
}

export async function openVault(page) {
  await goTo(page, "Vault");
  await expectVault(page);
}

/** Fetches what other clients have written. */
export async function sync(page) {
  await openVault(page);
  await button(page, "Sync now").click();
  await expectVault(page);
}

/** Fills the given fields of the open editor. */
export async function fillLogin(page, { name, username, password, website, notes }) {
  const values = { Name: name, Username: username, Password: password, Website: website, Notes: notes };
  for (const [label, value] of Object.entries(values)) {
    if (value !== undefined) await control(page.getByRole("dialog"), label).first().fill(value);
  }
}

export async function submitDialog(page, label) {
  await button(page.getByRole("dialog"), label).click();
  await expect(page.getByRole("dialog")).toBeHidden();
}

/** Opens a menu and picks an entry. */
export async function choose(page, menu, entry) {
  await button(page, menu).click();
  await page.getByRole("menuitem", { name: entry, exact: true }).click();
}

/** Saves {name, username, password, website, notes}; only the name is required. */
export async function addLogin(page, login) {
  await openVault(page);
  await choose(page, "New", "Login");
  await fillLogin(page, login);
  await submitDialog(page, "Save");
  await expect(heading(detail(page), login.name)).toBeVisible();
}

export async function openItem(page, name) {
  await itemRows(page)
    .getByRole("strong")
    .and(page.getByText(name, { exact: true }))
    .click();
  await expect(heading(detail(page), name)).toBeVisible();
}

export async function editLogin(page, name, changes) {
  await openItem(page, name);
  await button(page, "Edit").click();
  await fillLogin(page, changes);
  await submitDialog(page, "Save");
}

/** Opens a login and returns what the page shows, in the shape that addLogin takes. */
export async function readLogin(page, name) {
  await openItem(page, name);
  const reveal = button(detail(page), "Show password");
  if (await reveal.isVisible()) await reveal.click();
  const shown = await detail(page)
    .locator("dt")
    .evaluateAll((terms) => terms.map((term) => [term.textContent.toLowerCase(), term.nextElementSibling.textContent]));
  return { name, ...Object.fromEntries(shown.reverse()) };
}

/** Goes to the key screen, giving the master password unless it is open already. */
export async function openKeys(page, { password }) {
  if (await heading(page, "Your keys").isVisible()) return;
  await goTo(page, "Security keys");
  await confirm(page, password);
  await expect(heading(page, "Your keys")).toBeVisible();
}

/** Needs a VirtualKey, with transport "internal" if `platform`. */
export async function addKey(page, account, name, { platform = false } = {}) {
  await openKeys(page, account);
  await button(page, "Add key").click();
  await control(page, "Name").fill(name);
  if (platform) await page.getByRole("radio", { name: "This device" }).check();
  await submitDialog(page, "Continue");
  await expect(keyRow(page, name)).toBeVisible();
}

/** Needs a VirtualKey. Ends on the passkeys screen, having given the master password. */
export async function addPasskey(page, { password }, name, { encrypt = true } = {}) {
  if (!(await heading(page, "Your passkeys").isVisible())) {
    await goTo(page, "Passkeys");
    await confirm(page, password);
  }
  await button(page, "Add passkey").click();
  await control(page, "Name").fill(name);
  await control(page, "Let it unlock the vault too").setChecked(encrypt);
  await submitDialog(page, "Continue");
  await expect(keyRow(page, name)).toBeVisible();
}

/** Says that the emergency kit is saved, goes on with `label`, and returns the kit's phrase. */
export async function acceptKit(page, label) {
  const phrase = await control(page, "Recovery phrase").textContent();
  await control(page, "I have saved my emergency kit").check();
  await button(page, label).click();
  return phrase;
}

/** Types nothing but an address, whatever comes of the passkey. The account's password is its recovery phrase. */
export async function submitPasskeySignUp(page) {
  const { email } = newAccount();
  await page.goto("./#/signup");
  await control(page, "Email address").fill(email);
  await button(page, "Sign up with a passkey").click();
  return { email, password: await acceptKit(page, "Create account and passkey") };
}

/**
 * A virtual key answers autofill at once, where a person would have to pick the passkey. This hides autofill from
 * the page, as in a browser without it. Call it before the page loads.
 */
export function withoutAutofill(page) {
  return page.addInitScript(() => {
    PublicKeyCredential.isConditionalMediationAvailable = async () => false;
  });
}

export async function logInWithPasskey(page) {
  await button(page, "Log in with a passkey").click();
  await expectVault(page);
}

export async function unlock(page, password) {
  await expect(heading(page, "Your vault is locked")).toBeVisible();
  await control(page, "Master password").fill(password);
  await button(page, "Unlock").click();
}
