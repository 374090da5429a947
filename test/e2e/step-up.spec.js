import { createAccount, uniqueEmail } from "./support/account.js";
import { createOrganization } from "./support/organization.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

const { test, button, control, heading } = vault;
const [SINGLE_ORGANIZATION, ACCOUNT_RECOVERY] = [3, 8];

const proofPrompt = (page) => page.getByRole("dialog", { name: "Confirm that it is you" });
const keyPrompt = (page) => page.getByRole("dialog", { name: "Use your security key" });

/** Another device's approval is no proof, so the session starts without any. */
async function logInByApproval(page, approver, { email }) {
  await page.goto("./#/login");
  await control(page, "Email address").fill(email);
  await button(page, "Log in with another device").click();
  await vault.submitDialog(approver, "Approve");
  await vault.expectVault(page);
}

test("a change that needs proof asks for the password or a passkey, and goes on", async ({ page, newPage, server }) => {
  const [account, owner, approver] = await Promise.all([createAccount(server), createAccount(server), newPage()]);
  await vault.withoutAutofill(page);
  await VirtualKey.plugInto(page, { hasPrf: true });
  // Only a browser that has logged in before may ask.
  await Promise.all([vault.logIn(approver, account), vault.logIn(page, account)]);
  await vault.logOut(page);
  await logInByApproval(page, approver, account);
  const contact = uniqueEmail();

  await test.step("cancelling keeps the dialog below, with what was typed", async () => {
    await vault.goTo(page, "Emergency access");
    await button(page, "Add a contact").click();
    await control(page, "Email address").fill(contact);
    await button(page, "Invite").click();
    await expect(control(proofPrompt(page), "Master password")).toBeFocused();
    await page.keyboard.press("Escape");
    await expect(page.getByRole("alert")).toContainText("you did not confirm that it is you");
    await expect(control(page, "Email address")).toHaveValue(contact);
  });

  await test.step("a wrong password is refused, and the right one sends the invitation", async () => {
    await button(page, "Invite").click();
    await vault.confirm(proofPrompt(page), "not the password");
    await expect(proofPrompt(page).getByRole("alert")).toContainText("incorrect");
    await checkScreen(page, "step-up-password");
    await vault.confirm(proofPrompt(page), account.password);
    await expect(proofPrompt(page)).toBeHidden();
    await expect
      .poll(() => account.call("GET", "/api/emergency-access/trusted"))
      .toMatchObject({ data: [{ email: contact }] });
  });

  await test.step("a passkey confirms an invitation that hands over a recovery key", async () => {
    await vault.addPasskey(page, account, "Laptop");
    await vault.logOut(page);
    const organization = await createOrganization(owner);
    await organization.setPolicy(SINGLE_ORGANIZATION);
    await organization.setPolicy(ACCOUNT_RECOVERY, { autoEnrollEnabled: true });
    const link = await organization.link(await organization.invite(account.email));
    await logInByApproval(page, approver, account);
    await page.goto(link);
    await page.getByLabel("Enrol me in account recovery").check();
    await button(page, "Accept the invitation").click();
    await expect(button(proofPrompt(page), "Confirm with a passkey")).toBeVisible();
    await checkScreen(page, "step-up-passkey");
    await vault.confirm(proofPrompt(page));
    await expect(page.getByText("You have accepted the invitation")).toBeVisible();
  });
});

test("a screen that needs a key asks for one touch, and a used challenge starts again", async ({ page, server }) => {
  const account = await createAccount(server);
  const key = await VirtualKey.plugInto(page, { hasResidentKey: false, hasUserVerification: false });
  await vault.logIn(page, account);
  await vault.addKey(page, account, "Blue key");
  // Keys are required of an admin, and no key has answered in this session.
  await server.run("user", "grant-admin", account.email);

  await vault.goTo(page, "Other methods");
  await vault.confirm(page, account.password);
  await expect(keyPrompt(page)).toBeVisible();
  await checkScreen(page, "step-up-key");
  await button(keyPrompt(page), "Cancel").click();
  await expect(page.getByRole("alert")).toContainText("it needs your security key or passkey");

  async function sendTwice(route) {
    const request = route.request();
    const token = request.headers().authorization.replace("Bearer ", "");
    await server.request("/api/webauthn/key-verify", { token, json: request.postDataJSON() });
    await route.continue();
  }
  await page.route("**/key-verify", sendTwice, { times: 1 });
  const signatures = await key.signCount();
  await button(page, "Continue").click();
  await button(keyPrompt(page), "Use security key").click();
  await expect(heading(page, "Authenticator app")).toBeVisible();
  expect(await key.signCount()).toBe(signatures + 2);

  await vault.goTo(page, "Account");
  await button(page, "Show API key").click();
  await vault.confirm(page, account.password);
  await expect(control(page, "Client secret")).toBeVisible();
});
