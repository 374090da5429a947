import { readFileSync } from "node:fs";
import { createAccount } from "./support/account.js";
import { createOrganization } from "./support/organization.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import { button, control, heading, submitDialog, test } from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

test.use({ subPath: "/vault" });

async function addPasskey(page, account) {
  const { options } = await account.post("/api/webauthn/attestation-options");
  const deviceResponse = await page.evaluate(async (json) => {
    const publicKey = PublicKeyCredential.parseCreationOptionsFromJSON(json);
    return (await navigator.credentials.create({ publicKey })).toJSON();
  }, options);
  await account.post("/api/webauthn", { name: "Laptop", deviceResponse });
}

test("an admin enters with a key and runs the server", async ({ page, server, pageErrors }) => {
  test.slow();
  const [root, bob, carol] = await Promise.all(
    ["root", "bob", "carol"].map((name) => createAccount(server, { email: `${name}@example.com` })),
  );
  await createOrganization(carol, { name: "Acme" });
  await server.run("user", "grant-admin", root.email);
  const key = await VirtualKey.plugInto(page);
  await page.goto("alive");
  await addPasskey(page, root);

  const open = async (name) => {
    await page.getByRole("navigation").getByRole("link", { name }).click();
    await expect(page.getByRole("heading", { level: 1 })).toHaveText(name);
  };
  const row = (text) => page.getByRole("row").filter({ hasText: text });
  const choose = async (opener, action) => {
    await button(page, opener).click();
    await page.getByRole("menuitem", { name: action }).click();
  };
  const enterWithPassword = async (password) => {
    await control(page, "Email address").fill(root.email);
    await control(page, "Master password").fill(password);
    await button(page, "Enter with a security key").click();
  };

  await test.step("enter with password and key", async () => {
    const outside = [];
    page.on("request", (request) => request.url().includes("/vault/admin") || outside.push(request.url()));
    await page.goto("admin");
    await enterWithPassword("wrong");
    await expect(page.getByRole("alert")).toContainText("incorrect");
    await checkScreen(page, "admin-entry");
    await enterWithPassword(root.password);
    await expect(page.getByText("No backup has been taken")).toBeVisible();
    expect(new Set(outside)).toEqual(new Set([`${server.url}/identity/accounts/prelogin/password`]));
  });

  await test.step("users", async () => {
    await open("Users");
    await button(page, "Invite").click();
    await control(page, "Email address").fill("dana@example.com");
    await checkScreen(page, "admin-invite");
    await button(page, "Create invitation").click();
    await expect(control(page, "Invitation link")).toHaveValue(/\/vault\/#\/signup\?.*invite=/);
    await checkScreen(page, "admin-invited");
    await submitDialog(page, "Close");

    await choose(`Actions for ${bob.email}`, "Disable account");
    await checkScreen(page, "admin-disable");
    await submitDialog(page, "Disable account");
    await expect(row(bob.email)).toContainText("Account disabled");
    expect((await bob.grant()).status).toBe(400);
    await checkScreen(page, "admin-users");
    await control(page, "Search by address or name").fill("BOB");
    await expect(page.getByRole("row")).toHaveCount(2);

    await page.getByRole("link", { name: bob.email }).click();
    await choose("Actions", "Enable account");
    await expect(page.getByRole("main").getByText("Account disabled")).toBeHidden();
    await choose("Actions", "Reset second factors");
    await submitDialog(page, "Reset second factors");
    await choose("Actions", "Delete account");
    await control(page, "Type it to confirm").fill(carol.email);
    await button(page, "Delete account").click();
    await expect(page.getByRole("alert")).toContainText("Nothing was deleted");
    await checkScreen(page, "admin-delete");
    await control(page, "Type it to confirm").fill(bob.email);
    await submitDialog(page, "Delete account");
    await expect(page.getByRole("row")).toHaveCount(3);
  });

  await test.step("organizations", async () => {
    await open("Organizations");
    await expect(row("Acme")).toContainText(carol.email);
    await checkScreen(page, "admin-organizations");
    await button(page, "Delete Acme").click();
    await control(page, "Type it to confirm").fill("acme");
    await submitDialog(page, "Delete organization");
    await expect(heading(page, "No organizations yet")).toBeVisible();
  });

  await test.step("a clone is locked, and another passkey enters", async () => {
    await button(page, "Log out").click();
    const clone = { ...(await key.credential()), signCount: 0 };
    // An admin needs a working key to add another, so the spare comes first.
    await key.hold(null);
    await addPasskey(page, root);
    const spare = await key.credential();
    await key.hold(clone);
    await button(page, "Enter with a passkey").click();
    await expect(page.getByRole("alert")).toContainText("compromised");
    await key.hold(spare);
    await button(page, "Enter with a passkey").click();
    await open("Keys");
    await expect(row(root.email)).toContainText("cloned");
    await checkScreen(page, "admin-keys");
    await page.getByRole("link", { name: "1 With a passkey" }).click();
    await expect(page.getByRole("row")).toHaveText([/Account/, /root@/]);
    await page.getByRole("link", { name: root.email }).click();
    await expect(row("Laptop")).toHaveCount(2);
    await checkScreen(page, "admin-user");
  });

  await test.step("backup and doctor", async () => {
    await server.run("backup", "vault.tar.gz");
    await open("Overview");
    await expect(page.getByText("From the shell")).toBeVisible();
    await button(page, "Run the checks").click();
    await expect(page.getByRole("list", { name: "Findings" })).toContainText("The sqlite database answers");
    await expect(page.getByText("Problem found", { exact: true })).toHaveCount(0);
    await checkScreen(page, "admin-overview");
  });

  await test.step("the log", async () => {
    await open("Log");
    await expect(row("Account deleted")).toContainText(bob.email);
    await expect(row("Made an admin")).toContainText("The server's shell");
    await checkScreen(page, "admin-log");
    await control(page, "Which entries").selectOption({ label: "Admin login rejected" });
    await expect(page.getByRole("row")).toHaveCount(3);
    const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Export as CSV").click()]);
    expect(
      readFileSync(await download.path(), "utf8")
        .trim()
        .split("\n"),
    ).toHaveLength(3);
  });

  await test.step("the session ends with the right", async () => {
    await server.run("user", "revoke-admin", root.email, "--force");
    await page.getByRole("navigation").getByRole("link", { name: "Users" }).click();
    await expect(heading(page, "Admin console")).toBeVisible();
    expect(pageErrors.splice(0).filter((error) => !error.includes("401"))).toEqual([]);
  });
});
