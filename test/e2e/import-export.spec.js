import { readFileSync, writeFileSync } from "node:fs";
import { mergeTests } from "@playwright/test";
import { createAccount } from "./support/account.js";
import { test as cliTest } from "./support/cli.js";
import { createOrganization } from "./support/organization.js";
import { everyType } from "./support/sample-items.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

const test = mergeTests(cliTest, vault.test);
const { button, control, heading } = vault;

const FILE_PASSWORD = " the file's pässword ";
const NO_PERSONAL_EXPORT = 10;
const ORGANIZATION_EXPORTED = 1602;

const sample = (name) => readFileSync(new URL(`../web/exports/${name}`, import.meta.url));

function choose(page, content) {
  return control(page, "Export file").setInputFiles({
    name: "file",
    mimeType: "text/plain",
    buffer: Buffer.from(content),
  });
}

async function importAll(page, count) {
  await button(page, `Import ${count} items`).click();
  await expect(heading(page, `${count} items imported`)).toBeVisible();
}

async function download(page, format) {
  await page.getByRole("radio", { name: format }).check();
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, "Download").click()]);
  return readFileSync(await file.path(), "utf8");
}

async function openExport(page, { password }) {
  await vault.goTo(page, "Export");
  await vault.confirm(page, password);
}

test("every type of item goes through a protected export to the official CLI, and back", async ({
  page,
  server,
  bw,
}, info) => {
  const account = await createAccount(server);
  const passkey = {
    credentialId: "0b4cd1a6-6a6b-4a55-9d0e-5d1f3a0c7e11",
    keyType: "public-key",
    keyAlgorithm: "ECDSA",
    keyCurve: "P-256",
    keyValue: "cHJpdmF0ZQ",
    rpId: "example.com",
    counter: "0",
    discoverable: "true",
    creationDate: "2026-01-02T03:04:05.000000Z",
  };
  const items = structuredClone(everyType);
  items[0].login.fido2Credentials = [passkey];
  const expectCopies = (file, copies) => {
    const folderId = file.folders.find(({ name }) => name === "Work").id;
    for (const item of items) {
      const found = file.items.filter(({ name }) => name === item.name);
      expect(found).toMatchObject(Array(copies).fill(item));
    }
    expect(file.items.some((item) => item.folderId === folderId)).toBe(true);
  };

  await Promise.all([vault.logIn(page, account), bw.logIn(account)]);
  await vault.goTo(page, "Import");
  await choose(
    page,
    JSON.stringify({ folders: [{ id: "f", name: "Work" }], items: items.map((item) => ({ ...item, folderId: "f" })) }),
  );
  await importAll(page, 8);

  await test.step("the CLI imports our file", async () => {
    await openExport(page, account);
    await control(page, "File password").fill(FILE_PASSWORD);
    await control(page, "Confirm file password").fill(FILE_PASSWORD);
    await checkScreen(page, "export");
    const ours = await download(page, /^Password-protected/);
    expect(ours).not.toContain("Zürich");
    const [path, passwordFile] = [info.outputPath("ours.json"), info.outputPath("password")];
    writeFileSync(path, ours);
    writeFileSync(passwordFile, FILE_PASSWORD);
    await bw.run("import", "bitwardenpasswordprotected", path, "--passwordfile", passwordFile);
  });

  await test.step("we import the CLI's file", async () => {
    const theirs = await bw.run("export", "--format", "encrypted_json", "--password", FILE_PASSWORD, "--raw");
    await vault.goTo(page, "Import");
    await choose(page, theirs);
    await control(page, "File password").fill("another password");
    await button(page, "Open the file").click();
    await expect(page.getByRole("alert")).toHaveText("That is not this file's password.");
    await checkScreen(page, "import-password");
    await control(page, "File password").fill(FILE_PASSWORD);
    await button(page, "Open the file").click();
    await expect(page.getByText("16 items have the same names as existing items")).toBeVisible();
    await expect(page.getByText("fields are unknown")).toBeHidden();
    await importAll(page, 16);
    await openExport(page, account);
    expectCopies(JSON.parse(await download(page, /^JSON/)), 4);
  });
});

test("files as people have them are imported, checked for health, and exported", async ({ page, server }) => {
  const account = await createAccount(server);
  await vault.logIn(page, account);

  await test.step("an empty vault", async () => {
    await vault.goTo(page, "Vault health");
    await expect(heading(page, "No logins to check")).toBeVisible();
    await expect(heading(page, "You have no FIDO2 key")).toBeVisible();
    await checkScreen(page, "health-empty");
    await vault.goTo(page, "Import");
    await expect(heading(page, "Where to get the file")).toBeVisible();
    await checkScreen(page, "import");
  });

  await test.step("a bad row or too long a note stops the whole file", async () => {
    await choose(page, "name,username,password\nGood,ada,x\nBad,ada,pa,ss\n");
    await expect(page.getByRole("alert")).toContainText(/Row 3: It has 4 cells.*Nothing was imported/);
    await checkScreen(page, "import-refused");
    await choose(page, `name,password,notes\nGood,x,\nLong,x,${"n".repeat(800_000)}\n`);
    await button(page, "Import 2 items").click();
    await expect(page.getByRole("alert")).toContainText(/Row 3: The item is too large.*Nothing was imported/);
    expect((await account.call("GET", "/api/sync")).ciphers).toEqual([]);
  });

  await test.step("a spreadsheet's file in a code page", async () => {
    const rows = [
      "My passwords",
      "Name;URL;Username;Password;Folder;PIN",
      "Café;https://cafe.example;zoë; =k7Vq2x\x80R!mZ9wLp4 ;Home;",
      "<img src=x onerror=alert(1)>;javascript:alert(1);ada;Summer2026!;Home;",
      "Forum;http://forum.example/login;ada@example.com;Summer2026!;;0042",
      "Router;http://192.168.1.1;admin;admin123;Home;",
    ];
    await choose(page, Buffer.from(rows.join("\r\n"), "latin1"));
    await expect(page.getByText("=k7Vq2x€R!mZ9wLp4")).toBeVisible();
    await checkScreen(page, "import-code-page");
    await control(page, "Read it as").selectOption("windows-1251");
    await expect(page.getByText("Cafй")).toBeVisible();
    await control(page, "Read it as").selectOption("windows-1252");
    await button(page, "This looks correct").click();
    await expect(page.getByRole("cell", { name: "<img src=x onerror=alert(1)>" })).toBeVisible();
    await checkScreen(page, "import-preview");
    await importAll(page, 4);
    await checkScreen(page, "import-done");
  });

  await test.step("CSV keeps the password exact, and guards it for a spreadsheet", async () => {
    await openExport(page, account);
    expect(await download(page, /^CSV Logins/)).toContain(',zoë," =k7Vq2x€R!mZ9wLp4 ",\r\n');
    await expect(page.getByText("One value begins with =")).toBeVisible();
    await checkScreen(page, "export-csv");
    expect(await download(page, /^CSV for a spreadsheet/)).toContain(`"' =k7Vq2x€R!mZ9wLp4 ",,login_password\r\n`);
  });

  await test.step("the report finds what is wrong, and leads to it", async () => {
    const found = (check) => page.getByRole("region", { name: check }).getByRole("link");
    await vault.goTo(page, "Vault health");
    await expect(found("Reused passwords")).toHaveText([/<img/, /Forum/]);
    await expect(found("Weak passwords")).toHaveText([/Router.*Very weak/, /<img/, /Forum/]);
    await expect(found("Insecure websites")).toHaveText([/http:\/\/forum.example$/, /Router/]);
    await expect(page.getByRole("main")).not.toContainText("Summer2026!");
    await checkScreen(page, "health");
    await found("Weak passwords").first().click();
    await expect(heading(vault.detail(page), "Router")).toBeVisible();
  });

  await test.step("it counts FIDO2 keys", async () => {
    async function checkKeys() {
      await vault.goTo(page, "Vault health");
      await button(page, "Check my keys").click();
      await vault.confirm(page, account.password);
    }
    const first = await VirtualKey.plugInto(page);
    await vault.addKey(page, account, "Daily");
    await checkKeys();
    await expect(heading(page, "You have no spare FIDO2 key")).toBeVisible();
    await first.remove();
    await VirtualKey.plugInto(page);
    await vault.addKey(page, account, "Spare");
    await checkKeys();
    await expect(heading(page, "You have a spare FIDO2 key")).toBeVisible();
  });
});

test("an organization's vault is imported and exported by those who may", async ({ page, newPage, server }) => {
  const [owner, member] = await Promise.all([createAccount(server), createAccount(server)]);
  const organization = await createOrganization(owner);
  await organization.addMember(member, { collections: [{ id: organization.collectionId, hidePasswords: true }] });
  await organization.addLogin({ name: "Door", password: "hello123" });
  await organization.setPolicy(NO_PERSONAL_EXPORT);
  const memberPage = await newPage();
  await Promise.all([vault.logIn(page, owner), vault.logIn(memberPage, member)]);

  await test.step("the owner", async () => {
    await vault.goTo(page, "Import");
    await choose(page, sample("lastpass.csv"));
    await control(page, "Import into").selectOption({ label: "Acme" });
    await expect(page.getByText("4 collections are created.")).toBeVisible();
    await checkScreen(page, "import-organization");
    await importAll(page, 3);

    await openExport(page, owner);
    await expect(heading(page, "There is nothing to export")).toBeVisible();
    await control(page, "Export from").selectOption({ label: "Acme" });
    const { items, collections } = JSON.parse(await download(page, /^JSON/));
    const placed = items.map((item) => [item.name, collections.find(({ id }) => id === item.collectionIds[0]).name]);
    expect(Object.fromEntries(placed)).toEqual({
      Door: "Shared",
      Café: "Home/Food",
      "Spare key": "Imported items",
      Card: "Home",
    });
    expect(items.find(({ name }) => name === "Café").login.password).toBe(' pä,ss"wörd ');
    const events = (await organization.call("GET", "/events")).data;
    expect(events.filter(({ type }) => type === ORGANIZATION_EXPORTED)).toHaveLength(1);
  });

  await test.step("a member under the policy, with a hidden password", async () => {
    await vault.goTo(memberPage, "Export");
    await expect(heading(memberPage, "Export is turned off")).toBeVisible();
    await vault.goTo(memberPage, "Vault health");
    await expect(heading(memberPage, "Nothing to fix")).toBeVisible();
    await expect(memberPage.getByText("One password was not checked")).toBeVisible();
    await checkScreen(memberPage, "health-clean");
  });
});
