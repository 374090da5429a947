import { createAccount } from "./support/account.js";
import { test } from "./support/mailbox.js";
import { expect } from "./support/server.js";
import { button, confirm, control, expectVault, goTo, heading, logIn, submitPassword } from "./support/vault-page.js";

test("a new device needs the mailed code once that is switched on, and the activity tells of it", async ({
  page,
  server,
  mailbox,
}) => {
  const account = await createAccount(server);
  const toggle = page.getByRole("switch", { name: "New-device verification" });
  const entries = page.getByRole("list", { name: "Security activity" }).getByRole("listitem");
  await logIn(page, account);
  await goTo(page, "Account");
  await button(page, "Mail me a link").click();
  await expect(toggle).toBeDisabled();
  await page.goto(await mailbox.find(account.email, /https:\S+verify-email\S+/));
  await expect(heading(page, "Email address verified")).toBeVisible();

  await page.goto("./#/account");
  await toggle.click();
  await expect(toggle).not.toBeChecked();
  await confirm(page, account.password);
  await expect(toggle).toBeChecked();
  await expect(entries.first()).toContainText("New-device verification changed");

  await page.evaluate(() => localStorage.clear());
  await page.reload();
  await submitPassword(page, account);
  const code = await mailbox.find(account.email, /(?<=\s)\d{6}(?=\s)/);
  await control(page, "Verification code").fill("not it");
  await button(page, "Log in").click();
  await expect(page.getByRole("alert")).toContainText("The code is wrong");
  await control(page, "Verification code").fill(` ${code.slice(0, 3)} ${code.slice(3)}`);
  await button(page, "Log in").click();
  await expectVault(page);

  await goTo(page, "Account");
  await expect(entries).toContainText([
    /from a new devicePassword.* · Chrome · 127\.0\.0\.1/,
    "New-device verification changed",
    "Logged inPassword · Chrome",
  ]);
});
