import { createAccount } from "./support/account.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import { button, goTo, logIn, test } from "./support/vault-page.js";

test("a link to reject emergency access waits for a click, and says when there is nothing to reject", async ({
  page,
}) => {
  await page.goto("./#/reject-emergency-access?token=spent");
  await page.getByRole("button", { name: "Reject the request" }).click();
  await expect(page.getByText("There is no open request for this link")).toBeVisible();
  await checkScreen(page, "reject-emergency");
});

test("without mail, an invitation waits on the contact's screen", async ({ page, server }) => {
  const [owner, contact] = await Promise.all([createAccount(server), createAccount(server)]);
  await owner.call("POST", "/api/emergency-access/invite", { email: contact.email, type: 0, waitTimeDays: 30 });
  await logIn(page, contact);
  await goTo(page, "Emergency access");
  await button(page, "Accept").click();
  await expect(page.getByRole("row").filter({ hasText: owner.email })).toContainText("Has not confirmed you yet");
});
