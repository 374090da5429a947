import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { mergeTests } from "@playwright/test";
import { createAccount } from "./support/account.js";
import { test as cliTest } from "./support/cli.js";
import { logInAtProvider, startProvider } from "./support/oidc.js";
import { createOrganization } from "./support/organization.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import {
  addKey,
  button,
  confirm,
  control,
  expectVault,
  goTo,
  heading,
  logOut,
  newAccount,
  submitDialog,
  submitPassword,
  unlock,
  test as vaultTest,
  withoutAutofill,
} from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

const test = mergeTests(vaultTest, cliTest).extend({
  provider: [
    async ({ browserName: _ }, use) => {
      const provider = await startProvider();
      await use(provider);
      provider.stop();
    },
    { scope: "worker" },
  ],
  settings: [({ provider }, use) => use({ ...provider.settings, FIDOVAULT_SSO_SIGNUPS: "true" }), { scope: "worker" }],
  // The vault has started while its provider was down.
  providerIsUp: [
    async ({ provider, server }, use) => use(await provider.serve(server.url)),
    { scope: "worker", auto: true },
  ],
});

test.use({ subPath: "/vault" });

const signOn = (page) => button(page, "Log in with single sign-on").click();

test("single sign-on makes an account, which then needs its security key", async ({ page, server }) => {
  const account = newAccount();
  await withoutAutofill(page);
  const key = await VirtualKey.plugInto(page);
  await expect.poll(server.log).toContain("single sign-on does not work yet");

  await test.step("the provider turns the user away", async () => {
    await page.goto("./");
    await expect(button(page, "Log in with single sign-on")).toBeVisible();
    await checkScreen(page, "sso-login");
    await signOn(page);
    await page.getByRole("link", { name: "Cancel" }).click();
    await expect(page.getByRole("alert")).toHaveText("The provider did not log you in.");
    await checkScreen(page, "sso-failed");
  });

  await test.step("someone else's code is not taken", async () => {
    await page.goto("sso-connector.html?code=theirs&state=theirs");
    await expect(page.getByRole("alert")).toContainText("not started in this tab");
    await page.getByRole("link", { name: "Back to log in" }).click();
  });

  await test.step("a new user sets a master password", async () => {
    await signOn(page);
    await logInAtProvider(page, account.email);
    await control(page, "Master password").fill(account.password);
    await control(page, "Confirm master password").fill(account.password);
    await checkScreen(page, "sso-set-password");
    await button(page, "Set master password").click();
    await expectVault(page);
    await addKey(page, account, "Blue key");
    await logOut(page);
  });

  await test.step("the key is asked for, and the login leads where it was meant to", async () => {
    const signatures = await key.signCount();
    await page.goto("./#/keys");
    await signOn(page);
    await control(page, "Remember this device").check();
    await button(page, "Use security key").click();
    await unlock(page, account.password);
    await expect(heading(page, "Security keys")).toBeVisible();
    expect(await key.signCount()).toBeGreaterThan(signatures);
    expect(await page.evaluate(() => sessionStorage.length)).toBe(0);
    await logOut(page);
  });

  await test.step("a remembered browser skips it", async () => {
    await signOn(page);
    await expect(heading(page, "Your vault is locked")).toBeVisible();
  });
});

test("an existing account is linked, unlinked, and used by the official CLI", async ({
  page,
  context,
  server,
  bw,
}, testInfo) => {
  const account = await createAccount(server);

  await test.step("an address that was never verified needs its master password", async () => {
    await page.goto("./");
    await signOn(page);
    await logInAtProvider(page, account.email);
    await control(page, "Master password").fill("not the password");
    await button(page, "Link and log in").click();
    await expect(page.getByRole("alert")).toContainText("incorrect");
    await checkScreen(page, "sso-link-at-login");
    await control(page, "Master password").fill(account.password);
    await button(page, "Link and log in").click();
    await expectVault(page);
  });

  await test.step("the settings unlink, and link again in another tab", async () => {
    await goTo(page, "Account");
    await page.getByRole("link", { name: "Manage single sign-on" }).click();
    await confirm(page, account.password);
    await expect(heading(page, "Your account is linked")).toBeVisible();
    await checkScreen(page, "sso-linked");
    await button(page, "Unlink").click();
    await checkScreen(page, "sso-unlink");
    await submitDialog(page, "Unlink");
    const [tab] = await Promise.all([context.waitForEvent("page"), button(page, "Link account").click()]);
    await checkScreen(page, "sso-linking");
    await logInAtProvider(tab, account.email, { consent: false });
    await expect(heading(page, "Your account is linked")).toBeVisible();
  });

  await test.step("the extension gets its code from the connector page", async () => {
    await page.addInitScript(() => window.addEventListener("message", ({ data }) => Object.assign(window, { data })));
    const request = {
      clientId: "browser",
      redirectUri: `${server.url}/sso-connector.html`,
      state: "s:clientId=browser",
      codeChallenge: "c".repeat(43),
    };
    await logOut(page);
    await page.goto(`./#/sso?${new URLSearchParams(request)}`);
    const message = await (await page.waitForFunction(() => window.data)).jsonValue();
    expect(message).toEqual({
      command: "authResult",
      code: expect.any(String),
      state: `${request.state}_identifier=fidovault`,
      lastpass: false,
    });
    await checkScreen(page, "sso-connector");
  });

  await test.step("bw login --sso", async () => {
    test.skip(process.platform !== "linux", "only on Linux can the browser of bw login --sso be replaced");
    const folder = testInfo.outputPath("browser");
    const opened = join(folder, "address");
    mkdirSync(folder);
    writeFileSync(
      join(folder, "xdg-open"),
      `#!/bin/sh\necho "$1" > "${opened}.new" && mv "${opened}.new" "${opened}"\n`,
      { mode: 0o755 },
    );
    const login = bw.runWith(
      { PATH: folder + delimiter + process.env.PATH, BW_NOINTERACTION: "false" },
      "login",
      "--sso",
    );
    await expect.poll(() => existsSync(opened), { timeout: 60_000 }).toBe(true);
    await page.goto(readFileSync(opened, "utf8").trim());
    await expect(page.getByText("Successfully authenticated with the Bitwarden CLI")).toBeVisible();
    // The CLI waits for the browser to let go of its listener.
    await context.close();
    await login;
    const session = await bw.run("unlock", account.password, "--raw");
    expect(await bw.json("status", "--session", session)).toMatchObject({
      status: "unlocked",
      userEmail: account.email,
    });
  });
});

async function typeNewPassword(page, label, password) {
  await control(page, label).fill(password);
  await control(page, "Confirm master password").fill(password);
}

test("a first password that comes too late is set after another sign-on", async ({ page, context }) => {
  const account = newAccount();
  await page.goto("./");
  await signOn(page);
  await logInAtProvider(page, account.email);
  await typeNewPassword(page, "Master password", account.password);
  // What the server answers once the login is older than FIDOVAULT_PROOF_TTL.
  const refuse = (route) => route.fulfill({ status: 400, json: { code: "proof" } });
  await page.route("**/set-password", refuse, { times: 1 });
  await button(page, "Set master password").click();
  await expect(button(page, "Log in again")).toBeVisible();
  await checkScreen(page, "sso-again");
  const [tab] = await Promise.all([context.waitForEvent("page"), button(page, "Log in again").click()]);
  await logInAtProvider(tab, account.email, { consent: false });
  await expectVault(page);
});

test("a sign-on is no proof, so the temporary password is asked for before it is replaced", async ({
  page,
  server,
}) => {
  const [SINGLE_ORGANIZATION, ACCOUNT_RECOVERY] = [3, 8];
  const [owner, member] = await Promise.all([createAccount(server), createAccount(server)]);
  const organization = await createOrganization(owner);
  const memberId = await organization.addMember(member);
  await organization.setPolicy(SINGLE_ORGANIZATION);
  await organization.setPolicy(ACCOUNT_RECOVERY);
  await organization.enrol(member);
  await page.goto("./");
  await signOn(page);
  await logInAtProvider(page, member.email);
  await control(page, "Master password").fill(member.password);
  await button(page, "Link and log in").click();
  await logOut(page);

  const temporary = { email: member.email, password: "temporary password 1" };
  await organization.resetPassword(memberId, temporary);
  await signOn(page);
  await unlock(page, temporary.password);
  await typeNewPassword(page, "New master password", newAccount().password);
  await button(page, "Change master password").click();
  await expect(page.getByRole("dialog")).toContainText("Enter the temporary password");
  await confirm(page.getByRole("dialog"), temporary.password);
  await expect(page.getByText("Your master password was changed")).toBeVisible();
});

test("a member who cannot use the required sign-on leaves, and still needs the second factor", async ({
  page,
  server,
}) => {
  const [SINGLE_ORGANIZATION, REQUIRE_SSO] = [3, 4];
  const [owner, member] = await Promise.all([createAccount(server), createAccount(server)]);
  const organization = await createOrganization(owner);
  await organization.addMember(member);
  await VirtualKey.register(page, member);
  await organization.setPolicy(SINGLE_ORGANIZATION);
  await organization.setPolicy(REQUIRE_SSO);

  await submitPassword(page, member);
  await expect(page.getByRole("alert")).toHaveText("You must log in with single sign-on.");
  await checkScreen(page, "sso-required");
  await button(page, "I cannot use single sign-on").click();
  await checkScreen(page, "sso-leave");
  await submitDialog(page, "Leave and log in");
  await button(page, "Use security key").click();
  await expectVault(page);
  expect((await organization.call("GET", "/users")).data).toHaveLength(1);
});
