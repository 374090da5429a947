import { createAccount } from "./support/account.js";
import { digestOf, randomFile } from "./support/attachments.js";
import { attachInBrowser, dialog, downloadInBrowser, fillDialog, otherDevice } from "./support/items.js";
import { test } from "./support/mailbox.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";

const { button, choose, control, goTo, heading, submitDialog } = vault;

const NAME = "<i>Bank</i>";
const NEW_PASSWORD = "a new password for the heirs";

/** Shows the other party's last step, as coming back to the tab does. */
const refresh = (page) => page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));

test("an emergency contact is invited, views the vault and takes it over", async ({
  page,
  newPage,
  server,
  mailbox,
}) => {
  const [owner, contact, other] = await Promise.all([createAccount(server), createAccount(server), newPage()]);
  const login = { username: "ada", password: "pä$$ wörd", uris: [{ uri: "javascript:alert(1)" }] };
  await (await otherDevice(owner)).addMany([
    { type: 1, name: NAME, login },
    { type: 2, name: "Insurance", notes: "In the blue folder", secureNote: { type: 0 } },
  ]);
  const will = randomFile("will.pdf", 3000);
  await vault.logIn(page, owner);
  await vault.openItem(page, NAME);
  await attachInBrowser(page, will);

  await test.step("invite, accept by the mailed link, and confirm", async () => {
    await goTo(page, "Emergency access");
    await expect(heading(page, "No contacts yet")).toBeVisible();
    await checkScreen(page, "emergency-empty");
    await button(page, "Add a contact").click();
    await fillDialog(page, { "Email address": contact.email, "Waiting time in days": "3" });
    await checkScreen(page, "emergency-invite");
    await submitDialog(page, "Invite");

    await other.goto(await mailbox.find(contact.email, /https:\S+accept-emergency\S+/));
    await expect(control(other, "Email address")).toHaveValue(contact.email);
    await control(other, "Master password").fill(contact.password);
    await button(other, "Log in").click();
    await expect(heading(other, `Invitation from ${owner.email}`)).toBeVisible();
    await checkScreen(other, "emergency-accept");
    await button(other, "Accept").click();
    const phrase = await control(other, "Fingerprint phrase").textContent();
    await checkScreen(other, "emergency-accepted");

    await refresh(page);
    await button(page, "Confirm").click();
    await expect(control(page, "Fingerprint phrase")).toHaveText(phrase);
    await checkScreen(page, "emergency-confirm");
    await submitDialog(page, "Confirm");
  });

  async function request() {
    await refresh(other);
    await button(other, "Request access").click();
    await submitDialog(other, "Request access");
    await refresh(page);
  }

  async function approve() {
    await button(page, "Approve").click();
    await submitDialog(page, "Approve");
    await refresh(other);
  }

  await test.step("a request is rejected, and the next one approved", async () => {
    await request();
    await expect(page.getByText("gets it 3 days after asking")).toBeVisible();
    await checkScreen(page, "emergency-requested");
    await button(page, "Reject").click();
    await expect(page.getByText("Ready", { exact: true })).toBeVisible();
    await request();
    await approve();
  });

  await test.step("the contact reads items and attachments", async () => {
    await other.getByRole("link", { name: "View the vault" }).click();
    await expect(other.getByText("2 items")).toBeVisible();
    await checkScreen(other, "emergency-vault");
    await control(other, "Search by name or username").fill("ADA");
    await expect(other.getByText("1 item", { exact: true })).toBeVisible();
    await other.getByRole("button", { name: NAME }).click();
    await button(other, "Show password").click();
    await expect(dialog(other)).toContainText(login.password);
    await expect(dialog(other)).toContainText("javascript:alert(1)");
    await expect(dialog(other).locator("a, i")).toHaveCount(0);
    expect(digestOf(await downloadInBrowser(other, will.name))).toBe(will.digest);
    await checkScreen(other, "emergency-item");
    await submitDialog(other, "Close");
    await other.getByRole("link", { name: "Back" }).click();
    await button(page, "Take access back").click();
    await expect(page.getByText("Ready", { exact: true })).toBeVisible();
  });

  await test.step("after a takeover the new password opens the same items", async () => {
    await choose(page, `Actions for ${contact.email}`, "Edit");
    await page.getByRole("radio", { name: "Take over" }).check();
    await submitDialog(page, "Save");
    await request();
    await approve();
    await button(other, "Take over").click();
    await fillDialog(other, { "New master password": NEW_PASSWORD, "Confirm master password": NEW_PASSWORD });
    await checkScreen(other, "emergency-takeover");
    await submitDialog(other, "Take over");
    await expect(heading(page, "Log in")).toBeVisible();
    await vault.logIn(page, { email: owner.email, password: NEW_PASSWORD });
    expect(await vault.readLogin(page, NAME)).toMatchObject({ password: login.password });

    await goTo(page, "Emergency access");
    await choose(page, `Actions for ${contact.email}`, "Remove");
    await submitDialog(page, "Remove");
    await expect(heading(page, "No contacts yet")).toBeVisible();
  });
});
