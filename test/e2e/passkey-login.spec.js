import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import {
  addLogin,
  addPasskey,
  button,
  confirm,
  control,
  expectVault,
  goTo,
  heading,
  keyRow,
  logIn,
  logInWithPasskey,
  logOut,
  openVault,
  readLogin,
  signUp,
  submitDialog,
  submitPasskeySignUp,
  test,
  unlock,
  withoutAutofill,
} from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

const login = { name: "Mail", password: "s3cret" };

test("a passkey logs in, then with encryption on unlocks too, until it is deleted", async ({ page }) => {
  await VirtualKey.plugInto(page, { hasPrf: true });
  await withoutAutofill(page);
  const account = await signUp(page);
  await addLogin(page, login);
  await addPasskey(page, account, "Blue key", { encrypt: false });
  await expect(keyRow(page, "Blue key")).toContainText("Logs in only");
  await logOut(page);

  await test.step("username first accepts only that account's passkey", async () => {
    await control(page, "Email address").fill("someone-else@example.com");
    await button(page, "Log in with a passkey").click();
    await expect(page.getByRole("alert")).toContainText("not a passkey for this account");
    await control(page, "Email address").fill(` ${account.email.toUpperCase()}`);
    await button(page, "Log in with a passkey").click();
    await unlock(page, "not the password");
    await expect(page.getByRole("alert")).toContainText("incorrect");
    await checkScreen(page, "unlock");
    await unlock(page, account.password);
  });

  await test.step("the passkey stands in for the password, and is asked again when its proof runs out", async () => {
    await goTo(page, "Passkeys");
    await confirm(page);
    await button(page, "Turn on encryption").click();
    await submitDialog(page, "Use passkey");
    await expect(keyRow(page, "Blue key")).toContainText("Unlocks the vault");
    await checkScreen(page, "passkeys");

    const expire = (route) => route.continue({ postData: { ...route.request().postDataJSON(), passkeyToken: "old" } });
    await page.route(/api\/webauthn\/[\da-f-]{36}$/, expire, { times: 1 });
    await button(page, "Rename Blue key").click();
    await control(page, "Name").fill("Keyring");
    await Promise.all([page.waitForResponse("**/webauthn/verify"), submitDialog(page, "Save")]);
    await expect(keyRow(page, "Keyring")).toBeVisible();
  });

  await test.step("a locked vault shows nothing, and unlocks with a touch", async () => {
    await openVault(page);
    expect(await readLogin(page, login.name)).toEqual(login);
    await button(page, "Lock").click();
    await expect(page.locator("body")).not.toContainText(login.password);
    await button(page, "Unlock with a passkey").click();
    expect(await readLogin(page, login.name)).toEqual(login);
  });

  await goTo(page, "Passkeys");
  await confirm(page);
  await button(page, "Delete Keyring").click();
  await expect(page.getByRole("dialog")).toContainText("your last passkey");
  await submitDialog(page, "Delete passkey");
  await logOut(page);
  await button(page, "Log in with a passkey").click();
  await expect(page.getByRole("alert")).toContainText("may have been removed");
});

test("autofill renews its challenge while it waits, and logs in with no click", async ({ page }) => {
  const key = await VirtualKey.plugInto(page, { hasPrf: true, transport: "internal" });
  await page.clock.install();
  await submitPasskeySignUp(page);
  await expectVault(page);

  await key.setTouched(false);
  await Promise.all([page.waitForResponse("**/webauthn/assertion-options"), logOut(page)]);
  await expect(control(page, "Email address")).toHaveAttribute("autocomplete", "username webauthn");
  // Only the next challenge is answered.
  await page.route("**/webauthn/assertion-options", (route) => key.setTouched(true).then(() => route.continue()));
  await expect(async () => {
    await page.clock.fastForward(70_000);
    await expect(heading(page, "Vault")).toBeVisible({ timeout: 5000 });
  }).toPass();
});

test("a sign-up loses nothing to a cancelled prompt or a passkey without PRF", async ({ page }) => {
  const key = await VirtualKey.plugInto(page, { isUserVerified: false });
  await withoutAutofill(page);
  const account = await submitPasskeySignUp(page);
  await expect(heading(page, "Your account has no passkey yet")).toBeVisible();
  await checkScreen(page, "signup-no-passkey");

  await key.setVerified(true);
  await button(page, "Create passkey").click();
  await expect(heading(page, "This passkey cannot unlock")).toBeVisible();
  await button(page, "Continue with the recovery phrase").click();
  await addLogin(page, login);
  await logOut(page);

  const asCopiedFromPaper = ` ${account.password.replace(/^./, (c) => c.toUpperCase()).replace(" ", "  ")} `;
  await button(page, "Log in with a passkey").click();
  await expect(page.getByText("it is not set up to unlock the vault")).toBeVisible();
  await unlock(page, asCopiedFromPaper);
  expect(await readLogin(page, login.name)).toEqual(login);
  await logOut(page);
  await logIn(page, { ...account, password: asCopiedFromPaper });
});

test("an authenticator that gives its secret only when it signs is asked twice", async ({ page }) => {
  await VirtualKey.plugInto(page, { ctap2Version: "ctap2_1", hasHmacSecret: true });
  await withoutAutofill(page);
  const secondTouch = page.waitForRequest((request) => request.method() === "PUT");
  await submitPasskeySignUp(page);
  await secondTouch;
  await expectVault(page);
  await logOut(page);
  await logInWithPasskey(page);
});
