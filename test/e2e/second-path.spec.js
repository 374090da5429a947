// The built-in web vault beside a copy of Bitwarden's. Two small files stand in for that copy.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { logInAtProvider, startProvider } from "./support/oidc.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

const { button, control, heading } = vault;

const test = vault.test.extend({
  provider: [
    async ({ browserName: _ }, use) => {
      const provider = await startProvider();
      await use(provider);
      provider.stop();
    },
    { scope: "worker" },
  ],
  settings: [
    async ({ provider }, use) => {
      const copy = mkdtempSync(join(tmpdir(), "fidovault-copy-"));
      for (const name of ["index.html", "sso-connector.html"]) writeFileSync(join(copy, name), "<h1>A copy</h1>");
      await use({
        ...provider.settings,
        FIDOVAULT_WEB_VAULT_DIR: copy,
        FIDOVAULT_SIGNUPS: "invite",
        FIDOVAULT_POLICY_REQUIRE: "fido2",
      });
      rmSync(copy, { recursive: true });
    },
    { scope: "worker" },
  ],
});

test.use({ subPath: "/team" });

test("an invited user signs up, enrols, signs on and creates an organization", async ({ page, server, provider }) => {
  const account = vault.newAccount();
  await provider.serve(server.url);
  await vault.withoutAutofill(page);
  await VirtualKey.plugInto(page);
  await page.goto("./");
  await expect(heading(page, "A copy")).toBeVisible();

  await test.step("the invitation leads to the enrolment", async () => {
    await page.goto((await server.run("user", "invite")).trim());
    await vault.fillSignUp(page, account);
    await button(page, "Create account").click();
    await button(page, "Add key").click();
    await control(page, "Name").fill("Blue key");
    await button(page, "Continue").click();
    await button(page, "Log in again").click();
  });

  await test.step("single sign-on returns to the second path, and to the screen that was asked for", async () => {
    await page.goto("portal");
    await button(page, "Log in with single sign-on").click();
    await logInAtProvider(page, account.email);
    await control(page, "Master password").fill(account.password);
    await button(page, "Link and log in").click();
    await button(page, "Use security key").click();
    await expect(heading(page, "Organizations")).toBeVisible();
    await expect(page).toHaveURL(`${server.url}/fidovault#/organizations`);
  });

  await test.step("the organization is created", async () => {
    await button(page, "New organization").first().click();
    await control(page, "Name").fill("Acme");
    await vault.submitDialog(page, "Create");
    await expect(page).toHaveURL(/fidovault#\/organizations\/./);
  });

  await test.step("a closing slash does no harm", async () => {
    await page.goto("fidovault/#/hint");
    await expect(heading(page, "Get your password hint")).toBeVisible();
  });
});
