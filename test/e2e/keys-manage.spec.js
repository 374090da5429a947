import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import {
  addKey,
  button,
  control,
  goTo,
  heading,
  keyRow,
  logIn,
  logOut,
  openKeys,
  openVault,
  signUp,
  submitDialog,
  test,
} from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

async function accountWithTwoKeys(page) {
  const account = await signUp(page);
  const usb = await VirtualKey.plugInto(page);
  await addKey(page, account, "Blue key");
  await usb.remove();
  await VirtualKey.plugInto(page, { transport: "internal" });
  await addKey(page, account, "Laptop", { platform: true });
  return account;
}

test("the key screen asks for the master password at each visit", async ({ page }) => {
  const account = await signUp(page);
  await openKeys(page, account);
  await openVault(page);
  await goTo(page, "Security keys");
  await control(page, "Master password").fill("not the password");
  await button(page, "Continue").click();
  await expect(page.getByRole("alert")).toContainText(/password/i);
  await checkScreen(page, "confirm-identity");
  await expect(button(page, "Add key")).toBeHidden();
});

test("keys show their type and transports, and can be renamed and deleted", async ({ page }) => {
  const account = await accountWithTwoKeys(page);
  await expect(keyRow(page, "Blue key").getByRole("definition")).toContainText(["Cross-platform", "USB"]);
  await expect(keyRow(page, "Laptop").getByRole("definition")).toContainText(["Platform", "Built in"]);
  await checkScreen(page, "keys");

  await button(page, "Rename Laptop").click();
  await control(page, "Name").fill("<b>Work</b>");
  await submitDialog(page, "Save");
  await button(page, "Delete Blue key").click();
  await submitDialog(page, "Delete key");
  await expect(page.getByRole("heading", { level: 3 })).toHaveText(["<b>Work</b>"]);

  await logOut(page);
  await logIn(page, account, { key: true });
  await openKeys(page, account);
  await button(page, "Delete <b>Work</b>").click();
  await expect(page.getByRole("dialog")).toContainText("This is your last key");
  await checkScreen(page, "key-delete");
  await submitDialog(page, "Delete key");
  await logOut(page);
  await logIn(page, account);
});

test("deleting all keys needs confirming, and turns two-step login off", async ({ page }) => {
  const account = await accountWithTwoKeys(page);
  await button(page, "Delete all keys").click();
  await submitDialog(page, "Cancel");
  await expect(page.getByRole("heading", { level: 3 })).toHaveText(["Blue key", "Laptop"]);

  await button(page, "Delete all keys").click();
  await submitDialog(page, "Delete all keys");
  await logOut(page);
  await logIn(page, account);
  await openKeys(page, account);
  await expect(heading(page, "No keys yet")).toBeVisible();
  await checkScreen(page, "keys-empty");
});

test("a key cannot be added twice", async ({ page }) => {
  await VirtualKey.plugInto(page);
  await addKey(page, await signUp(page), "Blue key");
  await button(page, "Add key").click();
  await control(page, "Name").fill("Blue key again");
  await button(page, "Continue").click();
  await expect(page.getByRole("alert")).toContainText("already registered");
  await checkScreen(page, "key-add");
});
