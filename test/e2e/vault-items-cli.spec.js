// What the browser writes, the official CLI reads, and the reverse.
import { writeFileSync } from "node:fs";
import { createAccount } from "./support/account.js";
import { attach, digestOf, download, randomFile } from "./support/attachments.js";
import { test } from "./support/cli.js";
import * as items from "./support/items.js";
import { createOrganization } from "./support/organization.js";
import { everyType, login } from "./support/sample-items.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import { button, choose, confirm, control, detail, logIn, openItem, submitDialog } from "./support/vault-page.js";

const { addField, addItem, fillDialog, saveItem, shownValues } = items;

test("every item type, attachments and a shared item pass between browser and CLI", async ({ page, server, bw }) => {
  const account = await createAccount(server);
  const organization = await createOrganization(account);
  const [fromBrowser, fromCli] = [randomFile("from browser ü.bin", 100_000), randomFile("from-cli.bin", 100_000)];
  await logIn(page, account);

  const sshKey = await test.step("the browser writes", async () => {
    await choose(page, "New", "Login");
    await fillDialog(page, {
      Name: "Web login",
      Username: "ada",
      Password: login.login.password,
      "Authenticator key": login.login.totp,
      Website: "https://example.com/login",
      "When to autofill": { option: "Exact" },
      Notes: login.notes,
    });
    await button(page, "Add website").click();
    await page.keyboard.type("androidapp://com.example");
    await addField(page, "Text", "text", "plain");
    await addField(page, "Hidden", "hidden", "secret");
    await addField(page, "Checkbox", "boolean", true);
    await addField(page, "Linked", "linked", { option: "Username" });
    await checkScreen(page, "vault-edit-login");
    await saveItem(page, "Web login");
    await items.attachInBrowser(page, fromBrowser);
    await choose(page, "More actions", "Move to organization");
    await checkScreen(page, "vault-share");
    await submitDialog(page, "Move");
    await expect(detail(page)).toContainText("Acme");
    await checkScreen(page, "vault-login");

    await addItem(page, "Secure note", { Name: "Web note", Notes: "one\ntwo" });
    await addItem(page, "Identity", { Name: "Web identity", "First name": "Ada", City: "Zürich" });
    await choose(page, "New", "Card");
    await fillDialog(page, {
      Name: "Web card",
      Brand: { option: "Visa" },
      "Card number": "4242424242424242",
      "Expiry month": { option: "4" },
    });
    await checkScreen(page, "vault-edit-card");
    await saveItem(page, "Web card");
    await choose(page, "New", "SSH key");
    await fillDialog(page, { Name: "Web key" });
    await button(page, "Generate an Ed25519 key").click();
    await expect(control(page, "Public key")).toHaveValue(/^ssh-ed25519 /);
    await checkScreen(page, "vault-edit-ssh-key");
    await saveItem(page, "Web key");
    const shown = await shownValues(page);
    await checkScreen(page, "vault-ssh-key");
    return {
      privateKey: shown["Private key"],
      publicKey: shown["Public key"],
      keyFingerprint: shown["Key fingerprint"],
    };
  });

  const shared = await test.step("the CLI reads", async () => {
    await bw.logIn(account);
    const listed = await bw.json("list", "items");
    const byName = Object.fromEntries(listed.map((item) => [item.name, item]));
    expect(byName).toMatchObject({
      "Web login": {
        notes: login.notes,
        fields: login.fields,
        login: login.login,
        organizationId: organization.id,
        collectionIds: [organization.collectionId],
      },
      "Web note": { type: 2, notes: "one\ntwo" },
      "Web card": { card: { brand: "Visa", number: "4242424242424242", expMonth: "4" } },
      "Web identity": { identity: { firstName: "Ada", city: "Zürich" } },
      "Web key": { sshKey },
    });
    const { ciphers } = await account.call("GET", "/api/sync");
    expect(ciphers.filter(({ key }) => !key)).toEqual([]);
    expect(await download(bw, byName["Web login"], fromBrowser)).toBe(fromBrowser.digest);
    return byName["Web login"];
  });

  await test.step("the CLI writes, and the browser reads", async () => {
    const file = test.info().outputPath("items.json");
    writeFileSync(file, JSON.stringify({ encrypted: false, folders: [], items: everyType }));
    await bw.edit("item", { ...shared, login: { ...shared.login, password: "set by the CLI" } });
    await attach(bw, shared, fromCli);
    await bw.run("import", "bitwardenjson", file);

    for (const { name, notes, reprompt, type: _, fields, favorite: __, ...sections } of everyType) {
      await openItem(page, name);
      if (reprompt) await confirm(page, account.password);
      const { totp: _totp, ...section } = Object.values(sections)[0];
      const texts = [notes, fields?.[1].value, ...Object.values(section)].filter((value) => typeof value === "string");
      expect(Object.values(await shownValues(page))).toEqual(expect.arrayContaining(texts));
    }
    await openItem(page, "Web login");
    expect(await shownValues(page)).toMatchObject({ Password: "set by the CLI", Website: "https://example.com/login" });
    expect((await account.call("GET", `/api/ciphers/${shared.id}`)).key).toBeTruthy();
    expect(digestOf(await items.downloadInBrowser(page, fromCli.name))).toBe(fromCli.digest);
    await button(page, `Delete ${fromCli.name}`).click();
    await submitDialog(page, "Delete");
    await expect(button(page, `Download ${fromCli.name}`)).toBeHidden();
  });
});
