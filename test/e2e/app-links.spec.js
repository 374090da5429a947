import { readFileSync } from "node:fs";
import { APP_LINKS } from "../../web/public/js/app/app-links.js";
import { createAccount } from "./support/account.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

const { test, button, control, heading } = vault;

/** What each link must show. `as` is the link as an app writes it, where that is more than its path. */
const EXPECTED = {
  "/recover-2fa": { title: "Use your recovery code" },
  "/settings": { title: "Account", afterLogin: true },
  "/settings/account": { title: "Account", afterLogin: true },
  "/settings/security/two-factor": { title: "Security keys", afterLogin: true },
  "/settings/security/device-management": { title: "Login requests", afterLogin: true },
  "/settings/subscription/premium": {
    title: "There is nothing to buy",
    as: "/settings/subscription/premium?callToAction=upgradeToPremium",
  },
  "/settings/sponsored-families": { title: "Share with your family" },
  "/tools/import": { title: "Import", afterLogin: true },
  "/send/:access/:key": { title: /Send/, as: `/send/${"A".repeat(22)}/${"B".repeat(22)}` },
  "/sso": { title: "Single sign-on failed", as: "/sso?clientId=cli" },
};

test("the manual and this test know every link", () => {
  const manual = readFileSync(new URL("../../docs/develop/app-links.md", import.meta.url), "utf8");
  const paths = APP_LINKS.map(({ path }) => path);
  expect([...manual.matchAll(/^\| `\/#(\/[^`]+)`/gm)].map(([, path]) => path)).toEqual(paths);
  expect(Object.keys(EXPECTED)).toEqual(paths);
});

test("every link that an app opens leads to its page, also across the login", async ({ page, server }) => {
  const account = await createAccount(server);
  for (const { path } of APP_LINKS) {
    const { title, afterLogin, as = path } = EXPECTED[path];
    await test.step(path, async () => {
      await page.goto(`./#${as}`);
      if (afterLogin) {
        await expect(heading(page, "Log in")).toBeVisible();
        await control(page, "Email address").fill(account.email);
        await control(page, "Master password").fill(account.password);
        await button(page, "Log in").click();
      }
      await expect(page.getByRole("heading", { level: 1 })).toHaveText(title);
      if (afterLogin) await vault.logOut(page);
      else await checkScreen(page, `link${path}`);
    });
  }
});

test("the recovery page turns off two-step login, also in a remembered browser", async ({ page, server }) => {
  const account = await createAccount(server);
  await VirtualKey.plugInto(page, { hasResidentKey: false, hasUserVerification: false });
  await vault.logIn(page, account);
  await vault.addKey(page, account, "Blue key");
  await button(page, "Show recovery code").click();
  const code = await control(page, "Recovery code").textContent();
  await vault.logOut(page);
  await vault.logIn(page, account, { key: true, remember: true });
  await vault.logOut(page);

  async function recover(password, typedCode) {
    await page.goto("./#/recover-2fa");
    await expect(heading(page, "Use your recovery code")).toBeVisible();
    await control(page, "Email address").fill(account.email);
    await control(page, "Master password").fill(password);
    await control(page, "Recovery code").fill(typedCode);
    await button(page, "Turn off two-step login").click();
  }

  await recover("not the password", code);
  await expect(page.getByRole("alert")).toContainText("password is incorrect");
  await recover(account.password, "AAAA BBBB");
  await expect(page.getByRole("alert")).toContainText("recovery code is incorrect");
  await recover(account.password, ` ${code.toLowerCase()} `);
  await expect(page.getByText("Two-step login is off.")).toBeVisible();
  await vault.expectVault(page);
  expect((await account.grant()).status).toBe(200);

  await vault.logOut(page);
  await recover(account.password, code);
  await expect(page.getByText("the code was not used")).toBeVisible();
  await vault.expectVault(page);
});
