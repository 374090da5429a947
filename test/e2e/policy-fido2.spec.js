import { createAccount } from "./support/account.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import {
  acceptKit,
  button,
  control,
  expectVault,
  heading,
  keyRow,
  logIn,
  logOut,
  submitDialog,
  submitPasskeySignUp,
  submitPassword,
  test,
  withoutAutofill,
} from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

test.use({ settings: { FIDOVAULT_POLICY_REQUIRE: "fido2", FIDOVAULT_POLICY_ALLOW_SYNCED: "false" } });

async function offerKey(page, name) {
  await button(page, "Add key").click();
  await control(page, "Name").fill(name);
  await button(page, "Continue").click();
}

test("a user who falls short is guided to a key that counts, and again when it stops counting", async ({
  page,
  server,
}) => {
  const account = await createAccount(server);
  const synced = await VirtualKey.plugInto(page, { defaultBackupEligibility: true });
  await submitPassword(page, account);
  await expect(page.getByText("stay on one device, and not be synced")).toBeVisible();
  await expect(page.getByText("Authenticator app")).toBeHidden();
  await checkScreen(page, "enrolment");
  await offerKey(page, "Phone");
  await expect(page.getByRole("alert")).toContainText("can be synced");
  await submitDialog(page, "Cancel");

  await synced.remove();
  const key = await VirtualKey.plugInto(page);
  await offerKey(page, "Blue key");
  await expect(control(page, "Recovery code")).toHaveText(/^(\w{4} ){7}\w{4}$/);
  await checkScreen(page, "enrolment-done");
  await button(page, "Log in again").click();
  await logIn(page, account, { key: true });
  await logOut(page);

  await key.setSynced(true);
  await submitPassword(page, account);
  await button(page, "Use security key").click();
  await expect(keyRow(page, "Blue key")).toContainText("Does not count");
  await expect(keyRow(page, "Blue key")).toContainText("can be synced");
  await page.goto("./#/keys");
  await expect(heading(page, "Protect your account")).toBeVisible();
});

test("a passkey sign-up complies at once, and its kit alone gets the user back in", async ({ page }) => {
  const key = await VirtualKey.plugInto(page, { hasPrf: true });
  await withoutAutofill(page);
  const account = await submitPasskeySignUp(page);
  const code = await control(page, "Recovery code").textContent();
  await checkScreen(page, "signup-kit");
  expect(await acceptKit(page, "Open your vault")).toBe(account.password);
  await expectVault(page);
  await logOut(page);

  await key.remove();
  await submitPassword(page, account);
  await button(page, "Use the recovery code").click();
  await control(page, "Recovery code").fill(code);
  await checkScreen(page, "second-step-recovery");
  await button(page, "Log in").click();
  await expect(button(page, "Add passkey")).toBeVisible();
});
