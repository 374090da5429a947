import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import { test } from "./support/vault-page.js";

test("a link to reject emergency access waits for a click, and says when there is nothing to reject", async ({
  page,
}) => {
  await page.goto("./#/reject-emergency-access?token=spent");
  await page.getByRole("button", { name: "Reject the request" }).click();
  await expect(page.getByText("There is no open request for this link")).toBeVisible();
  await checkScreen(page, "reject-emergency");
});
