import { createAccount } from "./support/account.js";
import { dialog, otherDevice } from "./support/items.js";
import { test } from "./support/mailbox.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

const { button, control, heading } = vault;

test("one browser denies and approves the login of another, whose second factor still applies", async ({
  page,
  newPage,
  server,
  mailbox,
}) => {
  const [account, asker] = await Promise.all([createAccount(server), newPage()]);
  await (await otherDevice(account)).add({ type: 1, name: "Mail", login: { password: "hunter2" } });
  await VirtualKey.plugInto(asker, { hasResidentKey: false, hasUserVerification: false });
  await Promise.all([vault.logIn(page, account), vault.logIn(asker, account)]);
  await vault.addKey(asker, account, "Blue key");
  await account.post("/api/two-factor/send-email", { email: account.email });
  const token = await mailbox.find(account.email, /(?<=Your code is )\d{6}/);
  await account.prove("PUT", "/api/two-factor/email", { email: account.email, token });

  async function ask() {
    await vault.logOut(asker);
    await control(asker, "Email address").fill(` ${account.email.toUpperCase()}`);
    await button(asker, "Log in with another device").click();
    return control(asker, "Fingerprint phrase").textContent();
  }

  await test.step("a request prompts at once, and is denied", async () => {
    const phrase = await ask();
    await checkScreen(asker, "device-login-asking");
    await expect(control(dialog(page), "Fingerprint phrase")).toHaveText(phrase);
    await expect(dialog(page)).toContainText("Chrome");
    await expect(dialog(page)).toContainText("127.0.0.1");
    await checkScreen(page, "device-login-prompt");
    await vault.submitDialog(page, "Deny");
    await expect(asker.getByRole("alert")).toHaveText("The request was denied.");
  });

  await test.step("the next is approved from the list, and a security key follows", async () => {
    await vault.goTo(page, "Login requests");
    await expect(heading(page, "No device is waiting")).toBeVisible();
    await button(asker, "Ask again").click();
    await expect(control(page, "Fingerprint phrase")).toHaveText(
      await control(asker, "Fingerprint phrase").textContent(),
    );
    await checkScreen(page, "device-login-requests");
    await button(page, "Approve").click();
    await button(asker, "Use security key").click();
    expect(await vault.readLogin(asker, "Mail")).toMatchObject({ password: "hunter2" });
  });

  await test.step("or a mailed code", async () => {
    await ask();
    await button(page, "Approve").click();
    await button(asker, "Email").click();
    const code = await mailbox.find(account.email, /(?<=Your code is )\d{6}(?=\s+.*not logging in)/);
    await control(asker, "Code").fill(code);
    await button(asker, "Log in").click();
    await vault.expectVault(asker);
  });
});
