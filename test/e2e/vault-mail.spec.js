import { createAccount } from "./support/account.js";
import { test } from "./support/mailbox.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import { button, control, heading, logOut, newAccount, signUp, submitPassword } from "./support/vault-page.js";

test("sign-up finishes by the mailed link, and the hint arrives by mail", async ({ page, mailbox }) => {
  const account = { ...newAccount(), hint: "the comic about a horse" };
  await page.goto("./#/signup");
  await control(page, "Email address").fill(account.email);
  await button(page, "Continue").click();
  await expect(heading(page, "Check your inbox")).toBeVisible();
  await checkScreen(page, "signup-mailed");
  await signUp(page, account, await mailbox.find(account.email, /https:\S+finish-signup\S+/));

  await logOut(page);
  await page.getByRole("link", { name: "Get your password hint" }).click();
  await expect(heading(page, "Get your password hint")).toBeVisible();
  await checkScreen(page, "hint");
  await control(page, "Email address").fill(account.email);
  await button(page, "Send hint").click();
  await expect(heading(page, "Check your inbox")).toBeVisible();
  await mailbox.find(account.email, account.hint);
});

test("the mailed link verifies an address, and a damaged one says so", async ({ page, server, mailbox }) => {
  const account = await createAccount(server);
  await account.post("/api/accounts/verify-email");
  const link = await mailbox.find(account.email, /https:\S+verify-email\S+/);
  await page.goto(link.replace("token=", "token=x"));
  await button(page, "Verify my address").click();
  await expect(heading(page, "The address was not verified")).toBeVisible();
  await page.goto(link);
  await button(page, "Verify my address").click();
  await expect(heading(page, "Email address verified")).toBeVisible();
  await checkScreen(page, "verify-email");
});

test("the mailed link deletes an account only after a click", async ({ page, server, mailbox }) => {
  const account = await createAccount(server);
  await page.goto("./#/hint");
  await page.getByRole("link", { name: "Delete the account instead" }).click();
  await expect(heading(page, "Delete a lost account")).toBeVisible();
  await checkScreen(page, "lost-account");
  await control(page, "Email address").fill(account.email);
  await button(page, "Mail me a link").click();
  await page.goto(await mailbox.find(account.email, /https:\S+verify-recover-delete\S+/));
  await expect(page.getByText(account.email)).toBeVisible();
  await checkScreen(page, "verify-delete");
  expect((await account.grant()).status).toBe(200);

  await button(page, "Delete account").click();
  await expect(heading(page, "Account deleted")).toBeVisible();
  await submitPassword(page, account);
  await expect(page.getByRole("alert")).toBeVisible();
});
