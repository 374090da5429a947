import { expect } from "./support/server.js";
import { button, control, fillSignUp, heading, logOut, newAccount, signUp, test } from "./support/vault-page.js";

// The invite command needs to know of the local certificate too, to print an https link.
test.use({ settings: { FIDOVAULT_SIGNUPS: "invite", FIDOVAULT_LOCAL_TLS: "true" } });

const invite = async (server, ...email) => (await server.run("user", "invite", ...email)).match(/https:\S+/)[0];

test("without a link there is no form", async ({ page }) => {
  await page.goto("./#/signup");
  await expect(heading(page, "Sign-up is by invitation")).toBeVisible();
});

test("an invitation link works once", async ({ page, server }) => {
  const link = await invite(server);
  await signUp(page, newAccount(), link);
  expect(page.url()).not.toContain("invite");
  await logOut(page);

  await page.goto(link);
  await fillSignUp(page, newAccount());
  await button(page, "Create account").click();
  await expect(page.getByRole("alert")).toContainText(/invitation/i);
});

test("an invitation for one address fills it in", async ({ page, server }) => {
  const account = { ...newAccount(), email: "ana+vault@example.com" };
  const link = await invite(server, account.email);
  await page.goto(link);
  await expect(control(page, "Email address")).toHaveValue(account.email);
  await expect(control(page, "Email address")).not.toBeEditable();
  await signUp(page, account, link);
});
