import { createAccount, uniqueEmail } from "./support/account.js";
import { createOrganization } from "./support/organization.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";

const { test, button, control, heading } = vault;
const [PASSWORD_RULES, SINGLE_ORGANIZATION, ACCOUNT_RECOVERY, VAULT_TIMEOUT] = [1, 3, 8, 9];

const complaint = (field) => field.evaluate((input) => input.validationMessage);

async function choosePassword(page, password) {
  await control(page, "New master password").fill(password);
  await control(page, "Confirm master password").fill(password);
  await button(page, "Change master password").click();
}

test("a member's password, rotation and lock time follow the organization's policies", async ({ page, server }) => {
  const [owner, member] = await Promise.all([
    createAccount(server),
    createAccount(server, { password: "no digit in here" }),
  ]);
  const organization = await createOrganization(owner);
  const memberId = await organization.addMember(member, { collections: [{ id: organization.collectionId }] });
  await organization.addLogin({ name: "Shared", password: "shared secret" });
  await organization.setPolicy(SINGLE_ORGANIZATION);
  await organization.setPolicy(ACCOUNT_RECOVERY);
  await organization.setPolicy(VAULT_TIMEOUT, { minutes: 10 });
  await organization.setPolicy(PASSWORD_RULES, { minLength: 14, requireNumbers: true, enforceOnLogin: true });
  await organization.enrol(member);
  const account = { email: member.email, password: "now with 1 digit" };

  await test.step("a password that breaks the rules must be replaced first", async () => {
    await vault.submitPassword(page, member);
    await expect(heading(page, "Choose a new master password")).toBeVisible();
    await vault.confirm(page, member.password);
    await choosePassword(page, "still without a digit");
    expect(await complaint(control(page, "New master password"))).toBe("Include a digit.");
    await checkScreen(page, "required-password");
    await choosePassword(page, account.password);
    await expect(heading(page, "Log in")).toBeVisible();
    await vault.logIn(page, account);
  });

  await test.step("rotation moves personal items alone, and names the organization", async () => {
    await vault.addLogin(page, { name: "Own", password: "own secret" });
    await page.goto("./#/account/rotate");
    await vault.confirm(page, account.password);
    await expect(page.getByText("1 item and 0 folders")).toBeVisible();
    await expect(page.getByRole("list", { name: "Account recovery" })).toContainText(organization.name);
    await button(page, "Rotate the key").click();
    await expect(heading(page, "Log in")).toBeVisible();
  });

  await test.step("the organization can still recover the account, whose owner then chooses a password", async () => {
    const temporary = { ...account, password: "temporary password 1" };
    await organization.resetPassword(memberId, temporary);
    await vault.submitPassword(page, temporary);
    await expect(page.getByText("has reset your master password")).toBeVisible();
    await choosePassword(page, account.password);
    await expect(heading(page, "Log in")).toBeVisible();
    await page.clock.install();
    await vault.logIn(page, account);
    expect(await vault.readLogin(page, "Own")).toMatchObject({ password: "own secret" });
    expect(await vault.readLogin(page, "Shared")).toMatchObject({ password: "shared secret" });
  });

  await test.step("the policy shortens the lock time", async () => {
    await vault.goTo(page, "Preferences");
    await expect(page.getByText("Your organization allows at most 10 minutes")).toBeVisible();
    await page.clock.fastForward("10:10");
    await expect(heading(page, "Your vault is locked")).toBeVisible();
    await vault.logOut(page);
  });

  await test.step("an invited guest signs up under the same rules", async () => {
    const guest = { email: uniqueEmail(), password: "a guest with 1 digit" };
    const link = await organization.link(await organization.invite(guest.email));
    await page.goto(link);
    await page.getByRole("link", { name: "Create an account" }).click();
    await vault.fillSignUp(page, { ...guest, password: "thirteen cha1" });
    await expect(control(page, "Email address")).toHaveValue(guest.email);
    expect(await complaint(control(page, "Master password"))).toBe("Use at least 14 characters.");
    await vault.fillSignUp(page, guest);
    await button(page, "Create account").click();
    await expect(button(page, "Lock")).toBeVisible();
  });
});

test("a revoked member still sees the organization, and can leave it", async ({ page, server }) => {
  const [owner, member] = await Promise.all([createAccount(server), createAccount(server)]);
  const organization = await createOrganization(owner);
  await organization.call("PUT", `/users/${await organization.addMember(member)}/revoke`);
  await vault.logIn(page, member);
  await vault.goTo(page, "Organizations");
  await expect(page.getByRole("listitem").filter({ hasText: organization.name })).toContainText("Access revoked");
  await checkScreen(page, "organizations-revoked");
  await vault.choose(page, `Actions for ${organization.name}`, "Leave the organization");
  await vault.submitDialog(page, "Leave the organization");
  await expect(heading(page, "You are in no organization")).toBeVisible();
});
