import { createAccount } from "./support/account.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

const { test, button, control } = vault;

test.use({ settings: { FIDOVAULT_POLICY_RECOVERY_DELAY: "48h" } });

const reminder = (page) => page.getByRole("complementary", { name: "Reminder" });

test("the recovery code is replaced, renewed after a new password, and delayed", async ({ page, server }) => {
  const account = await createAccount(server);
  const renewed = { email: account.email, password: vault.newAccount().password };
  await VirtualKey.plugInto(page, { hasResidentKey: false, hasUserVerification: false });
  const activity = async () => JSON.stringify(await account.call("GET", "/api/accounts/activity"));
  await Promise.all([vault.logIn(page, account), activity()]);
  const shown = control(page, "Recovery code");
  const codes = [];

  await test.step("a first key brings a reminder, and only asking shows the code", async () => {
    await vault.addKey(page, account, "Blue key");
    await expect(reminder(page)).toBeVisible();
    expect(await activity()).not.toContain("recovery-code");
    await button(page, "Show recovery code").click();
    codes.push(await shown.textContent());
    await expect(page.getByText("enter the code, wait 2 days")).toBeVisible();
    await expect(reminder(page)).toBeHidden();
  });

  await test.step("it is replaced", async () => {
    await button(page, "Replace the code").click();
    await checkScreen(page, "recovery-code-replace");
    await vault.submitDialog(page, "Replace");
    await expect(shown).not.toHaveText(codes[0]);
    codes.push(await shown.textContent());
    await checkScreen(page, "recovery-code-replaced");
    await vault.goTo(page, "Activity");
    await expect(page.getByRole("strong")).toContainText(["Recovery code replaced", "Recovery code shown"]);
  });

  await test.step("a new password discards it, and the next login leads to a new one", async () => {
    await vault.goTo(page, "Master password");
    await vault.confirm(page, account.password);
    await control(page, "New master password").fill(renewed.password);
    await control(page, "Confirm master password").fill(renewed.password);
    await button(page, "Change master password").click();
    await expect(vault.heading(page, "Log in")).toBeVisible();
    await vault.logIn(page, renewed, { key: true });
    await expect(reminder(page)).toBeVisible();
    await checkScreen(page, "recovery-code-reminder");
    await button(page, "Get the code").click();
    await vault.confirm(page, renewed.password);
    codes.push(await shown.textContent());
    await checkScreen(page, "recovery-code-new");
    await vault.submitDialog(page, "Close");
    await expect(reminder(page)).toBeHidden();
    await vault.logOut(page);
  });

  await test.step("only the newest is correct, and the login says when it will work", async () => {
    await vault.submitPassword(page, renewed);
    await button(page, "Use the recovery code").click();
    for (const [code, answer] of [
      [codes[1], /incorrect/],
      [codes[2], /Enter it again from .*\d{4}/],
    ]) {
      await shown.fill(code);
      await button(page, "Log in").click();
      await expect(page.getByRole("alert")).toContainText(answer);
    }
  });
});
