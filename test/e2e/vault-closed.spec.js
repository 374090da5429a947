import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import { heading, test } from "./support/vault-page.js";

test.use({ settings: { FIDOVAULT_SIGNUPS: "closed" } });

test("a closed server says so in place of the sign-up form", async ({ page }) => {
  await page.goto("./");
  await page.getByRole("link", { name: "Create an account" }).click();
  await expect(heading(page, "Sign-up is closed")).toBeVisible();
  await checkScreen(page, "signup-closed");
  await expect(page.locator("input")).toHaveCount(0);
});
