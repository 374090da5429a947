import { createAccount } from "./support/account.js";
import { addItem, fillDialog, filterBy, otherDevice, saveItem, shownValues } from "./support/items.js";
import { createOrganization } from "./support/organization.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import {
  button,
  choose,
  control,
  detail,
  itemRows,
  logIn,
  openItem,
  submitDialog,
  test,
} from "./support/vault-page.js";

test.use({ permissions: ["clipboard-write"] });

test("a member uses shared items within their rights and the policies", async ({ page, server }) => {
  test.slow();
  const [owner, member] = await Promise.all([createAccount(server), createAccount(server)]);
  const organization = await createOrganization(owner);
  const rights = { Team: {}, Spare: {}, Archive: { readOnly: true }, Kiosk: { hidePasswords: true } };
  const ids = {};
  for (const name of Object.keys(rights)) ids[name] = await organization.addCollection(name);
  const collections = Object.entries(rights).map(([name, grant]) => ({ id: ids[name], ...grant }));
  await organization.addMember(member, { collections });
  await organization.addLogin({ name: "Ledger", collectionIds: [ids.Archive] });
  const till = await organization.addLogin({ name: "Till", password: "hidden one", collectionIds: [ids.Kiosk] });
  await (await otherDevice(member)).add({ type: 3, name: "Own card", card: {} });
  const stored = (id) => owner.call("GET", `/api/ciphers/${id}/details`);
  await logIn(page, member);

  await test.step("a read-only item can be read, copied and favoured, and the log hears of it", async () => {
    await openItem(page, "Ledger");
    expect(await shownValues(page)).toEqual({ Username: "user", Password: "password" });
    await button(page, "Copy password").click();
    await button(page, "Favourite").click();
    await expect(button(page, "Favourite")).toHaveAttribute("aria-pressed", "true");
    await expect(button(page, "Edit")).toBeHidden();
    await button(page, "More actions").click();
    await expect(page.getByRole("menuitem")).toHaveText(["Move to folder", "Archive"]);
    await page.keyboard.press("Escape");
    await checkScreen(page, "vault-read-only");
    const logged = async () => (await organization.call("GET", "/events")).data.map(({ type }) => type);
    await expect.poll(logged).toEqual(expect.arrayContaining([1107, 1108, 1111]));
  });

  await test.step("a hidden password is neither shown nor lost in an edit", async () => {
    const before = await stored(till);
    await openItem(page, "Till");
    expect(await shownValues(page)).toEqual({ Username: "user", Password: "••••••••••••" });
    await expect(button(page, "Copy password")).toBeHidden();
    await button(page, "Edit").click();
    await fillDialog(page, { Name: "Till 2" });
    await expect(control(page, "Password")).toBeHidden();
    await saveItem(page, "Till 2");
    expect((await stored(till)).login).toEqual(before.login);
  });

  await test.step("an item is made in the open collection, and moves between collections", async () => {
    await filterBy(page, "Team");
    await addItem(page, "Login", { Name: "Wiki" });
    await expect(itemRows(page)).toHaveText([/Wiki/]);
    await choose(page, "More actions", "Change collections");
    await fillDialog(page, { Team: false });
    await button(page, "Save").click();
    await expect(page.getByRole("alert")).toContainText("at least one collection");
    await fillDialog(page, { Spare: true });
    await checkScreen(page, "vault-collections");
    await submitDialog(page, "Save");
    await expect(itemRows(page)).toHaveCount(0);

    await addItem(page, "Secure note", { Name: "Rota" });
    await filterBy(page, "Acme");
    await expect(itemRows(page)).toHaveText([/Ledger/, /Rota/, /Till 2/, /Wiki/]);
    for (const name of ["Rota", "Wiki"]) await control(page, `Select ${name}`).check();
    await choose(page, "Actions", "Add to collections");
    await fillDialog(page, { Team: true, Spare: true });
    await submitDialog(page, "Save");
    await filterBy(page, "Spare");
    await expect(itemRows(page)).toHaveText([/Rota/, /Wiki/]);
    await filterBy(page, "My items");
    await expect(itemRows(page)).toHaveText([/Own card/]);
  });

  await test.step("policies hide cards, forbid personal items and bind the generator", async () => {
    await organization.setPolicy(2, { minLength: 40, useSpecial: true, overridePasswordType: "password" });
    await organization.setPolicy(5);
    await organization.setPolicy(15);
    await expect(itemRows(page)).toHaveCount(0);
    await expect(detail(page)).toContainText("No item open");
    await button(page, "New").click();
    await expect(page.getByRole("menuitem")).toHaveText(["Login", "Secure note", "Identity", "SSH key", "Folder"]);
    await page.keyboard.press("Enter");
    await expect(control(page, "Owner").getByRole("option")).toHaveText(["Acme"]);
    await button(page, "Generate a password").click();
    await expect(control(page, "Generated password")).toHaveText(/^.{40}$/);
    await expect(control(page, "!@#$%^&*")).toBeDisabled();
    await expect(page.getByRole("radio")).toHaveCount(0);
  });
});
