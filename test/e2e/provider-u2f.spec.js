import { createAccount } from "./support/account.js";
import { expect } from "./support/server.js";
import { addKey, button, expectVault, logIn, logOut, submitPassword, test } from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

const u2f = { protocol: "u2f", hasResidentKey: false, hasUserVerification: false, isUserVerified: false };

test("a key that speaks only U2F is added and logs in, and another does not", async ({ page, server }) => {
  const account = await createAccount(server);
  const key = await VirtualKey.plugInto(page, u2f);
  await logIn(page, account);
  await addKey(page, account, "Old key");
  await logOut(page);

  await submitPassword(page, account);
  await key.whileSwapped(async () => {
    await button(page, "Use security key").click();
    await expect(page.getByRole("alert")).toBeVisible();
  });
  const before = await key.signCount();
  await button(page, "Use security key").click();
  await expectVault(page);
  expect(await key.signCount()).toBeGreaterThan(before);
});
