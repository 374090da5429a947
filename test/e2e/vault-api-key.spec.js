import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";

const { test, button, control } = vault;

test("the API key that the page shows logs in, until it is replaced", async ({ page, server }) => {
  const person = vault.newAccount();
  await vault.signUp(page, person);
  await vault.goTo(page, "Account");
  await button(page, "Show API key").click();
  await vault.confirm(page, person.password);

  const form = {
    grant_type: "client_credentials",
    client_id: await control(page, "Client ID").textContent(),
    client_secret: await control(page, "Client secret").textContent(),
    deviceType: "25",
    deviceIdentifier: "script",
  };
  const logIn = async () => (await server.request("/identity/connect/token", { form })).status;
  expect(await logIn()).toBe(200);
  await checkScreen(page, "api-key");

  await button(page, "Replace the key").click();
  await vault.submitDialog(page, "Replace");
  await expect(control(page, "Client secret")).not.toHaveText(form.client_secret);
  expect(await logIn()).toBe(400);
});
