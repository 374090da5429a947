import { createAccount, encrypt } from "./support/account.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";

const { test, button, control, heading } = vault;

test("a link survives the login, and each setting reaches the server", async ({ page, server }) => {
  const account = await createAccount(server);
  await account.call("POST", "/api/ciphers", { type: 1, name: encrypt(account.userKey, "Mail"), login: {} });

  await test.step("the wanted screen, with its query, after a detour", async () => {
    await page.goto("./#/account?from=a%20link");
    await page.getByRole("link", { name: "Create an account" }).click();
    await page.getByRole("link", { name: "Back to log in" }).click();
    await vault.submitPassword(page, account);
    await expect(heading(page, "Account")).toBeFocused();
    expect(page.url()).toContain("#/account?from=a%20link");
    await button(page, "Skip to the content").press("Enter");
    await expect(heading(page, "Account")).toBeFocused();
  });

  await test.step("the profile", async () => {
    await control(page, "Name").fill(" <b>Ana</b> ");
    await control(page, "Avatar colour").selectOption("Purple");
    await checkScreen(page, "account");
    await button(page, "Save").click();
    await expect(page.getByText("Profile saved")).toBeVisible();
    expect(await account.call("GET", "/api/accounts/profile")).toMatchObject({
      name: "<b>Ana</b>",
      avatarColor: "#7a3fb8",
    });
  });

  await test.step("domain rules", async () => {
    const rules = () => account.call("GET", "/api/settings/domains");
    await vault.goTo(page, "Domain rules");
    await button(page, "Add rule").click();
    await control(page, "Domains").fill("example.com, me@example.org");
    await button(page, "Save").click();
    await expect(page.getByRole("alert")).toContainText("“me@example.org” is not a domain");
    await checkScreen(page, "domain-rule");
    await control(page, "Domains").fill("https://www.Example.com/login;\n example.org,");
    await vault.submitDialog(page, "Save");
    await page.getByRole("switch", { name: "apple.com" }).uncheck();
    await expect
      .poll(async () => (await rules()).globalEquivalentDomains.filter((rule) => rule.excluded))
      .toMatchObject([{ type: 1 }]);
    expect((await rules()).equivalentDomains).toEqual([["example.com", "example.org"]]);
    await checkScreen(page, "domains");
    await button(page, "Delete example.com, example.org").click();
    await vault.submitDialog(page, "Delete");
    await expect(heading(page, "No rules yet")).toBeVisible();
  });

  await test.step("another device is logged out, by the navigation of a phone", async () => {
    const { access_token: token } = (await account.grant({ deviceName: "Pixel", deviceType: "0" })).body;
    await page.setViewportSize({ width: 390, height: 844 });
    await vault.openVault(page);
    await vault.goTo(page, "Devices");
    await expect(page.getByRole("row", { name: "This device" })).toContainText("Web vault");
    await checkScreen(page, "devices");
    await button(page, "Log out Pixel").click();
    await vault.submitDialog(page, "Log out");
    await expect(page.getByRole("row", { name: "Pixel" })).toBeHidden();
    expect((await server.request("/api/sync", { token })).status).toBe(401);
  });

  await test.step("the vault is emptied only after a second yes", async () => {
    const items = async () => (await account.call("GET", "/api/sync")).ciphers;
    await vault.goTo(page, "Account");
    await button(page, "Empty the vault").click();
    await vault.confirm(page, account.password);
    await expect(heading(page, "Empty your vault?")).toBeVisible();
    await checkScreen(page, "purge");
    expect(await items()).toHaveLength(1);
    await vault.submitDialog(page, "Empty the vault");
    expect(await items()).toEqual([]);
  });

  await test.step("every device is logged out, and the account deleted", async () => {
    const { access_token: token } = (await account.grant()).body;
    await vault.goTo(page, "Devices");
    await button(page, "Log out everywhere").click();
    await vault.confirm(page, account.password);
    await vault.submitDialog(page, "Log out everywhere");
    expect((await server.request("/api/sync", { token })).status).toBe(401);

    await vault.logIn(page, account);
    await vault.goTo(page, "Account");
    await button(page, "Delete account").click();
    await vault.confirm(page, account.password);
    await vault.submitDialog(page, "Delete account");
    await expect(heading(page, "Log in")).toBeVisible();
    expect((await account.grant()).status).toBe(400);
  });
});

test("language and theme follow the browser until they are chosen", async ({ newPage, server }) => {
  const account = await createAccount(server);
  const page = await newPage({ locale: "pt-BR", colorScheme: "dark" });
  const root = page.locator("html");
  const [dark, light] = ["rgb(16, 23, 21)", "rgb(246, 245, 240)"];

  await page.goto("./#/activity");
  await expect(root).toHaveAttribute("lang", "pt-BR");
  await control(page, "Endereço de e-mail").fill(account.email);
  await control(page, "Senha mestra").fill("errada");
  await button(page, "Entrar").click();
  await expect(page.getByRole("alert")).toHaveText("O e-mail ou a senha está incorreto. Tente de novo.");
  await checkScreen(page, "login-pt", { dark: false });
  await control(page, "Senha mestra").fill(account.password);
  await button(page, "Entrar").click();
  await expect(page.locator("time").first()).toHaveText(/^\d+ de \p{L}+\.? de \d{4}/u);

  await vault.goTo(page, "Preferências");
  await expect(page.locator("body")).toHaveCSS("background-color", dark);
  await checkScreen(page, "preferences", { dark: false });
  await control(page, "Tema").selectOption("Claro");
  await control(page, "Idioma").selectOption("English");
  await expect(control(page, "Language")).toBeFocused();

  await page.reload();
  await expect(heading(page, "Log in")).toBeVisible();
  await expect(root).toHaveAttribute("lang", "en");
  await expect(page.locator("body")).toHaveCSS("background-color", light);
});
