// Chromium itself fetches /.well-known/webauthn from the RP ID's domain. Every name here resolves to the test's server.
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

const { button, control, test } = vault;
const [home, related, unlisted] = ["com", "org", "net"].map((ending) => `https://vault.example.${ending}`);

test.use({
  settings: { FIDOVAULT_URL: home, FIDOVAULT_FIDO2_ORIGINS: related, FIDOVAULT_SIGNUPS: "open" },
  launchOptions: [
    async ({ launchOptions, server }, use) => {
      const resolveToServer = `--host-resolver-rules=MAP * 127.0.0.1:${new URL(server.url).port}`;
      await use({ ...launchOptions, args: [...launchOptions.args, resolveToServer, "--no-proxy-server"] });
    },
    { scope: "worker" },
  ],
});

test("keys registered at one domain work at a related one, and at no other", async ({ page }) => {
  const login = { name: "Mail", password: "s3cret" };
  await VirtualKey.plugInto(page, { hasPrf: true });
  await vault.withoutAutofill(page);
  const account = await vault.signUp(page, vault.newAccount(), `${home}/#/signup`);
  await vault.addLogin(page, login);
  await vault.addPasskey(page, account, "Passkey");
  await vault.addKey(page, account, "Blue key");
  await vault.logOut(page);

  await test.step("the passkey logs in and unlocks", async () => {
    await page.goto(`${related}/#/login`);
    await button(page, "Log in with a passkey").click();
    await vault.expectVault(page);
    expect(await vault.readLogin(page, "Mail")).toEqual(login);
    await vault.logOut(page);
  });

  await test.step("the key is a second factor", async () => {
    await control(page, "Email address").fill(account.email);
    await control(page, "Master password").fill(account.password);
    await button(page, "Log in").click();
    await button(page, "Use security key").click();
    await vault.expectVault(page);
    await expect(page).toHaveURL(`${related}/#/vault`);
  });

  await test.step("the browser refuses an unlisted domain", async () => {
    await page.goto(`${unlisted}/#/login`);
    const refusal = await page.evaluate(
      (rpId) =>
        navigator.credentials.get({ publicKey: { rpId, challenge: new Uint8Array(32) } }).catch((error) => error.name),
      new URL(home).hostname,
    );
    expect(refusal).toBe("SecurityError");
  });
});
