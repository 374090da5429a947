import { createAccount } from "./support/account.js";
import { test as mailTest } from "./support/mailbox.js";
import { expect } from "./support/server.js";
import { button, control, heading, logIn, newAccount, signUp, submitPassword } from "./support/vault-page.js";

const test = mailTest.extend({
  settings: [
    ({ settings }, use) => use({ ...settings, FIDOVAULT_REQUIRE_VERIFIED_EMAIL: "true" }),
    { scope: "worker" },
  ],
});

test("a login is refused until the mailed link has verified the address", async ({ page, server, mailbox }) => {
  const account = await createAccount(server);
  await submitPassword(page, account);
  await expect(page.getByRole("alert")).toContainText("Verify your email address first");
  await page.goto(await mailbox.find(account.email, /https:\S+verify-email\S+/));
  await button(page, "Verify my address").click();
  await expect(heading(page, "Email address verified")).toBeVisible();
  await logIn(page, account);
});

test("the mailbox's owner signs up over an account that never verified the address", async ({
  page,
  server,
  mailbox,
}) => {
  const account = newAccount();
  await createAccount(server, { email: account.email });
  await page.goto("./#/signup");
  await control(page, "Email address").fill(account.email);
  await button(page, "Continue").click();
  await signUp(page, account, await mailbox.find(account.email, /https:\S+finish-signup\S+/));
});
