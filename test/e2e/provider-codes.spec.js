import { createAccount } from "./support/account.js";
import { test as mailTest } from "./support/mailbox.js";
import { authenticatorCode, startYubico } from "./support/providers.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import {
  button,
  confirm,
  control,
  expectVault,
  goTo,
  keyRow,
  logIn,
  logOut,
  submitDialog,
  submitPassword,
} from "./support/vault-page.js";

const test = mailTest.extend({
  yubico: [
    async ({ browserName: _ }, use) => {
      const yubico = await startYubico();
      await use(yubico);
      yubico.stop();
    },
    { scope: "worker" },
  ],
  settings: [({ settings, yubico }, use) => use({ ...settings, ...yubico.settings }), { scope: "worker" }],

  /** Logged in, on the screen of the other methods. */
  account: async ({ page, server }, use) => {
    const account = await createAccount(server);
    await logIn(page, account);
    await goTo(page, "Other methods");
    await confirm(page, account.password);
    await use(account);
  },
});

/** Types as a person or a YubiKey does: into whatever has the focus, and then Enter. */
async function typeInto(page, label, code) {
  await expect(control(page, label)).toBeFocused();
  await page.keyboard.type(`${code}\n`);
}

async function beginLogin(page, account) {
  await logOut(page);
  await submitPassword(page, account);
}

test("an authenticator app is set up, logs in once per code, and is turned off", async ({ page, account }) => {
  const row = keyRow(page, "Authenticator app");
  await button(row, "Set up").click();
  await expect(page.getByRole("img", { name: "QR code of the key" })).toHaveJSProperty("naturalWidth", 400);
  await checkScreen(page, "method-authenticator");
  const key = await control(page, "Key").textContent();
  const used = authenticatorCode(key);
  await control(page, "Code").fill(used);
  await submitDialog(page, "Turn on");
  await button(page, "Show recovery code").click();
  await expect(control(page, "Recovery code")).toHaveText(/^[A-Z2-7 ]{32,}$/);
  await checkScreen(page, "methods");

  await beginLogin(page, account);
  await typeInto(page, "Code", used);
  await expect(page.getByRole("alert")).toHaveText(/has been used|is incorrect/);
  await typeInto(page, "Code", authenticatorCode(key, 1));
  await expectVault(page);

  await goTo(page, "Other methods");
  await confirm(page, account.password);
  await button(row, "Turn off").click();
  await submitDialog(page, "Turn off");
  await expect(button(page, "Show recovery code")).toBeHidden();
  await button(row, "Set up").click();
  await expect(control(page, "Key")).not.toHaveText(key);
});

test("a mailed code logs in, and a wrong one does not", async ({ page, account, mailbox }) => {
  const address = "codes@example.org";
  await button(keyRow(page, "Email"), "Set up").click();
  await control(page, "Email address").fill(address);
  await checkScreen(page, "method-email");
  await button(page, "Send code").click();
  await control(page, "Code").fill(await mailbox.find(address, /(?<=Your code is )\d{6}/));
  await submitDialog(page, "Turn on");
  await expect(keyRow(page, "Email")).toContainText(`Codes go to ${address}.`);

  await beginLogin(page, account);
  await expect(page.getByText("A code was sent to co***@example.org.")).toBeVisible();
  await checkScreen(page, "second-step-email");
  await typeInto(page, "Code", "12345");
  await expect(page.getByRole("alert")).toContainText("code is incorrect");
  await typeInto(page, "Code", await mailbox.find(address, /(?<=Your code is )\d{6}(?=\s+.*not logging in)/));
  await expectVault(page);
});

test("YubiKeys are added and removed, and only one that is left logs in", async ({ page, account, yubico }) => {
  const [removed, kept] = ["ccccccbdefgh", "ccccccijklnr"];
  const row = keyRow(page, "YubiKey OTP");
  for (const [publicId, label] of [
    [removed, "Set up"],
    [kept, "Add a YubiKey"],
  ]) {
    await button(row, label).click();
    await typeInto(page, "YubiKey code", yubico.touch(publicId));
    await expect(row).toContainText(publicId);
    await expect(page.getByRole("dialog")).toBeHidden();
  }
  await button(row, `Remove ${removed}`).click();
  await submitDialog(page, "Remove");

  await beginLogin(page, account);
  await typeInto(page, "YubiKey code", yubico.touch(removed));
  await expect(page.getByRole("alert")).toContainText("not registered");
  await checkScreen(page, "second-step-yubikey");
  await typeInto(page, "YubiKey code", yubico.touch(kept));
  await expectVault(page);
});
