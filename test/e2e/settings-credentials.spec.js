import { createAccount, encrypt, uniqueEmail } from "./support/account.js";
import { test } from "./support/cli.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";

const { button, control, heading } = vault;

async function expectLoggedOut(page, news) {
  await expect(page.getByRole("status")).toContainText(news);
  await expect(heading(page, "Log in")).toBeVisible();
}

test("after a new KDF, address and password, the browser and the CLI read what the other wrote", async ({
  page,
  server,
  bw,
}) => {
  const created = await createAccount(server);
  await created.call("POST", "/api/ciphers", { type: 1, name: encrypt(created.userKey, "Before"), login: {} });
  const account = { email: created.email, password: created.password };
  await vault.logIn(page, account);

  await test.step("Argon2id", async () => {
    await vault.goTo(page, "Master password");
    await expect(page.getByText("PBKDF2 with 600,000 iterations")).toBeVisible();
    await checkScreen(page, "master-password");
    await button(page, "Change key derivation").click();
    const dialog = page.getByRole("dialog");
    await dialog.getByRole("radio", { name: "Argon2id" }).check();
    await control(dialog, "Iterations").fill("2");
    await control(dialog, "Memory (MiB)").fill("16");
    await control(dialog, "Master password").fill("not the password");
    await button(dialog, "Save").click();
    await expect(dialog.getByRole("alert")).toContainText("incorrect");
    await checkScreen(page, "kdf");
    await control(dialog, "Master password").fill(account.password);
    await button(dialog, "Save").click();
    await expectLoggedOut(page, "Your key derivation was changed");
    const { body } = await server.request("/identity/accounts/prelogin", { json: { email: account.email } });
    expect(body).toMatchObject({ kdf: 1, kdfIterations: 2, kdfMemory: 16, kdfParallelism: 4 });
    await vault.logIn(page, account);
  });

  await test.step("the address, typed untidily, on a server without mail", async () => {
    account.email = uniqueEmail();
    await vault.goTo(page, "Account");
    await button(page, "Change email address").click();
    await control(page, "New email address").fill(` ${account.email.toUpperCase()} `);
    await control(page, "Master password").fill(account.password);
    await checkScreen(page, "change-email");
    await vault.submitDialog(page, "Save");
    await expectLoggedOut(page, "Your address was changed");
    await vault.logIn(page, account);
  });

  await test.step("the password", async () => {
    await vault.addLogin(page, { name: "Browser", password: "from the browser" });
    await vault.goTo(page, "Master password");
    await vault.confirm(page, account.password);
    account.password = " a new pässword, spaces and all ";
    await control(page, "New master password").fill(account.password);
    await control(page, "Confirm master password").fill(account.password);
    await checkScreen(page, "new-password");
    await button(page, "Change master password").click();
    await expectLoggedOut(page, "Your master password was changed");
  });

  await bw.logIn(account);
  const items = await bw.json("list", "items");
  expect(items).toMatchObject([{ name: "Before" }, { name: "Browser", login: { password: "from the browser" } }]);
  await bw.create("item", { type: 1, name: "CLI", login: { password: "from the CLI" } });
  await vault.logIn(page, account);
  expect(await vault.readLogin(page, "CLI")).toMatchObject({ password: "from the CLI" });
  await vault.goTo(page, "Account");
  await expect(control(page, "Fingerprint phrase")).toHaveText(await bw.run("get", "fingerprint", "me"));
});
