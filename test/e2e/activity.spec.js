import { createAccount, uniqueEmail } from "./support/account.js";
import { test } from "./support/mailbox.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import { button, confirm, control, goTo, heading, logIn, submitDialog, submitPassword } from "./support/vault-page.js";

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
  await goTo(page, "Devices");
  await expect(toggle).toBeDisabled();
  await page.goto(await mailbox.find(account.email, /https:\S+verify-email\S+/));
  await button(page, "Verify my address").click();
  await expect(heading(page, "Email address verified")).toBeVisible();

  await page.goto("./#/devices");
  await toggle.click();
  await expect(toggle).not.toBeChecked();
  await confirm(page, account.password);
  await expect(toggle).toBeChecked();

  await page.evaluate(() => localStorage.clear());
  await page.reload();
  await submitPassword(page, account);
  const code = await mailbox.find(account.email, /(?<=\s)\d{6}(?=\s)/);
  await control(page, "Verification code").fill("not it");
  await button(page, "Log in").click();
  await expect(page.getByRole("alert")).toContainText("The code is wrong");
  await checkScreen(page, "new-device");
  await control(page, "Verification code").fill(` ${code.slice(0, 3)} ${code.slice(3)}`);
  await button(page, "Log in").click();
  await expect(heading(page, "Devices")).toBeVisible();

  await goTo(page, "Activity");
  await expect(entries).toContainText([
    /from a new devicePassword.* · Chrome · 127\.0\.0\.1/,
    "New-device verification changed",
    "Logged inPassword · Chrome",
  ]);
  await checkScreen(page, "activity");

  await test.step("a new address needs the code that is mailed to it", async () => {
    const email = uniqueEmail();
    await goTo(page, "Account");
    await button(page, "Change email address").click();
    await control(page, "New email address").fill(email);
    await control(page, "Master password").fill(account.password);
    await button(page, "Send code").click();
    await control(page, "Code").fill("wrong");
    await button(page.getByRole("dialog"), "Save").click();
    await expect(page.getByRole("alert")).toContainText("The code is incorrect");
    await control(page, "Code").fill(await mailbox.find(email, /(?<=this address:\s+)\w+/));
    await submitDialog(page, "Save");
    await expect(page.getByText(`Log in with ${email}`)).toBeVisible();
  });
});
