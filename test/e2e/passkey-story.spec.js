import { readFile } from "node:fs/promises";
import { mergeTests } from "@playwright/test";
import { test as cliTest } from "./support/cli.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

const test = mergeTests(cliTest, vault.test);
const { button, control } = vault;

const mail = { name: "Mail", username: "ada", password: "pä$$ wörd ☕", website: "https://mail.example.com" };

test("a vault with no typed password: sign up, return, rotate, return, and open it in the CLI", async ({
  page,
  bw,
}) => {
  const key = await VirtualKey.plugInto(page, { hasPrf: true });
  await vault.withoutAutofill(page);

  async function returnWithOneTouch() {
    await page.reload();
    const signatures = await key.signCount();
    await vault.logInWithPasskey(page);
    expect(await key.signCount()).toBe(signatures + 1);
    expect(await vault.readLogin(page, mail.name)).toEqual(mail);
  }

  const first = await test.step("sign up, save a login, log out and return", async () => {
    const account = await vault.submitPasskeySignUp(page);
    expect(account.password).toMatch(/^[a-z-]+( [a-z-]+){7}$/);
    await vault.expectVault(page);
    await vault.addLogin(page, mail);
    await vault.logOut(page);
    await returnWithOneTouch();
    return account;
  });

  const phrase = await test.step("rotate the key, which gives a new kit, and return", async () => {
    await vault.goTo(page, "Account");
    await page.getByRole("link", { name: "Rotate the vault key" }).click();
    await vault.confirm(page);
    const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Download").click()]);
    await checkScreen(page, "rotation-kit");

    await page.emulateMedia({ media: "print" });
    await expect(vault.heading(page, "Emergency kit")).toBeVisible();
    await expect(control(page, "Recovery phrase")).toBeVisible();
    await expect(page.locator("button:visible, nav:visible")).toHaveCount(0);
    await page.emulateMedia({ media: "screen" });

    const words = await vault.acceptKit(page, "Rotate the key");
    expect(await readFile(await download.path(), "utf8")).toContain(`Recovery phrase: ${words}\n`);
    await expect(page.getByText("Your vault has a new key")).toBeVisible();
    await returnWithOneTouch();
    return words;
  });

  await test.step("the CLI opens the vault with the new phrase, and the old one is dead", async () => {
    await bw.logIn({ email: first.email, password: phrase });
    expect(await bw.json("list", "items")).toMatchObject([
      { name: mail.name, login: { username: mail.username, password: mail.password, uris: [{ uri: mail.website }] } },
    ]);
    await vault.logOut(page);
    await vault.submitPassword(page, first);
    await expect(page.getByRole("alert")).toContainText("incorrect");
  });
});
