import { createAccount } from "./support/account.js";
import { expect } from "./support/server.js";
import { addKey, button, confirm, goTo, logIn, test } from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

test.use({ settings: { FIDOVAULT_POLICY_RECOVERY_CODE: "false", FIDOVAULT_POLICY_API_KEYS: "false" } });

test("the screens say that the operator has turned off recovery codes and API keys", async ({ page, server }) => {
  const account = await createAccount(server);
  await VirtualKey.plugInto(page);
  await logIn(page, account);
  await addKey(page, account, "Blue key");
  await expect(page.getByText("This server does not accept recovery codes")).toBeVisible();
  await expect(button(page, "Show recovery code")).toBeHidden();

  await goTo(page, "Account");
  await button(page, "Show API key").click();
  await confirm(page, account.password);
  await expect(page.getByRole("alert")).toHaveText("This server does not allow API keys.");
  await expect(button(page, "Get the code")).toBeHidden();
});
