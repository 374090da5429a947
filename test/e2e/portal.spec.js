import { readFile } from "node:fs/promises";
import { createAccount } from "./support/account.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";

const { test, button, control, heading, choose, submitDialog } = vault;
const [ORGANIZATION, COLLECTION, GROUP, ITEM] = ["Acme <b>&amp;", "<img src=x> Servers", "<i>Ops</i>", "<u>Router</u>"];

const dialog = (page) => page.getByRole("dialog");
const row = (page, text) => page.getByRole("row").filter({ hasText: text });
const tabs = (page) => page.getByRole("navigation", { name: "Organization" }).getByRole("link");
const act = (page, name, action) => choose(page, `Actions for ${name}`, action);
const tick = (page, name) => dialog(page).getByRole("checkbox", { name }).check();
const turnTo = (page, name) => dialog(page).getByRole("tab", { name }).click();

async function open(page, section) {
  const tab = tabs(page).filter({ hasText: section });
  await tab.click();
  await expect(tab).toHaveAttribute("aria-current", "page");
}

async function turnOn(page, policy, option) {
  await button(page, `Edit ${policy}`).click();
  await tick(page, "Turn this policy on");
  if (option) await tick(page, option);
  await submitDialog(page, "Save");
}

test("an organization from its founding to its deletion", async ({ page, newPage, pageErrors, server }) => {
  test.slow();
  const tag = Date.now().toString(36);
  const [owner, member] = await Promise.all(
    ["owner", "member"].map((name) => createAccount(server, { email: `${name}+${tag}@example.com` })),
  );
  const absent = "absent@example.com";
  const other = await newPage();
  let link;
  let organizationPhrase;

  await test.step("an owner creates it, with a collection, a group and an item", async () => {
    await vault.logIn(page, owner);
    await vault.addLogin(page, { name: ITEM, password: "shared secret" });
    await vault.goTo(page, "Organizations");
    await expect(heading(page, "You are in no organization")).toBeVisible();
    await checkScreen(page, "portal-none");
    await button(page, "New organization").click();
    await control(page, "Name").fill(ORGANIZATION);
    await submitDialog(page, "Create");
    await expect(heading(page, ORGANIZATION)).toBeVisible();

    await open(page, "Collections");
    await button(page, "New collection").click();
    await control(dialog(page), "Name").fill(COLLECTION);
    await checkScreen(page, "portal-collection-editor");
    await submitDialog(page, "Save");

    await open(page, "Groups");
    await button(page, "New group").click();
    await control(dialog(page), "Name").fill(GROUP);
    await turnTo(page, "Collections");
    await tick(page, COLLECTION);
    await control(page, `Rights: ${COLLECTION}`).selectOption("Can edit");
    await checkScreen(page, "portal-group-editor");
    await submitDialog(page, "Save");
    await expect(row(page, GROUP)).toContainText(COLLECTION);
    await checkScreen(page, "portal-groups");

    const home = page.url();
    await vault.openVault(page);
    await vault.openItem(page, ITEM);
    await choose(page, "More actions", "Move to organization");
    await tick(page, "Shared");
    await submitDialog(page, "Move");
    await page.goto(home);
  });

  await test.step("an item whose collection is deleted is put into another", async () => {
    await open(page, "Collections");
    await expect(row(page, COLLECTION)).toContainText(GROUP);
    await checkScreen(page, "portal-collections");
    await act(page, "Shared", "Delete");
    await submitDialog(page, "Delete");
    await open(page, "Items");
    await expect(row(page, ITEM)).toContainText("In no collection");
    await checkScreen(page, "portal-items");
    await act(page, ITEM, "Change collections");
    await tick(page, COLLECTION);
    await submitDialog(page, "Save");
    await act(page, ITEM, "Move to trash");
    await expect(row(page, ITEM)).toBeHidden();
    await control(page, "Filter").selectOption("Trash");
    await act(page, ITEM, "Restore");
    await expect(row(page, ITEM)).toBeHidden();
    await control(page, "Filter").selectOption(COLLECTION);
    await act(page, ITEM, "Show the item");
    await button(dialog(page), "Show password").click();
    await expect(dialog(page)).toContainText("shared secret");
    await checkScreen(page, "portal-item");
    await submitDialog(page, "Close");
  });

  await test.step("policies keep their options", async () => {
    await open(page, "Policies");
    await turnOn(page, "Single organization");
    await turnOn(page, "Account recovery", "Enrol new members");
    await turnOn(page, "Vault timeout");
    await turnOn(page, "Password generator", "Must have a symbol");
    await checkScreen(page, "portal-policies");
    await button(page, "Edit Password generator").click();
    await expect(control(page, "Must have a symbol")).toBeChecked();
    await checkScreen(page, "portal-policy-editor");
    await submitDialog(page, "Cancel");
    await button(page, "Edit Members must use FIDO2").click();
    await expect(dialog(page)).toContainText("You do not meet this policy yourself");
    await submitDialog(page, "Cancel");

    await open(page, "Settings");
    await page.getByRole("checkbox", { name: "Only those who manage an item" }).check();
    await button(page, "Save").click();
    await expect(page.getByText("Settings saved")).toBeVisible();
    await expect(page.getByRole("checkbox", { name: "Only those who manage an item" })).toBeChecked();
    organizationPhrase = await control(page, "The organization's fingerprint phrase").textContent();
    await checkScreen(page, "portal-settings");
  });

  await test.step("the owner enrols in account recovery", async () => {
    await page.getByRole("link", { name: "All organizations" }).click();
    await act(page, ORGANIZATION, "Enrol in account recovery");
    await expect(dialog(page)).toContainText(organizationPhrase);
    await checkScreen(page, "portal-enrol");
    await vault.confirm(page, owner.password);
    await expect(dialog(page)).toBeHidden();
    await expect(page.getByRole("main")).toContainText("Account recovery");
    await checkScreen(page, "portal-organizations");
    await page.getByRole("link", { name: ORGANIZATION }).click();
  });

  await test.step("two people are invited by link", async () => {
    await button(page, "Invite members").click();
    await control(page, "Email addresses").fill(`A Member <${member.email}>; ${absent}`);
    await page.getByRole("radio", { name: "Custom" }).check();
    await tick(page, "Read the event log");
    await checkScreen(page, "portal-invite");
    await turnTo(page, "Groups");
    await tick(page, GROUP);
    await button(dialog(page), "Invite").click();
    link = await control(dialog(page), member.email).inputValue();
    await checkScreen(page, "portal-links");
    await submitDialog(page, "Close");
  });

  await test.step("one accepts, and is confirmed by their fingerprint phrase", async () => {
    await other.goto(link);
    await control(other, "Email address").fill(member.email);
    await control(other, "Master password").fill(member.password);
    await button(other, "Log in").click();
    await expect(control(other, "The organization's fingerprint phrase")).toHaveText(organizationPhrase);
    await checkScreen(other, "portal-accept");
    await other.getByRole("checkbox", { name: "Enrol me" }).check();
    await button(other, "Accept the invitation").click();
    const phrase = await control(other, "Your fingerprint phrase").textContent();
    expect(other.url()).not.toContain("token");
    await checkScreen(other, "portal-accepted");

    await button(page, "Refresh the list").click();
    await expect(row(page, member.email)).toContainText("Needs confirmation");
    await control(page, "Select all").check();
    await checkScreen(page, "portal-members");
    await choose(page, "Actions", "Confirm");
    await expect(dialog(page).locator("output")).toHaveText([phrase]);
    await checkScreen(page, "portal-confirm");
    await submitDialog(page, "Confirm");
  });

  await test.step("the member has the shared item, and only the screens of their role", async () => {
    await other.getByRole("link", { name: ORGANIZATION }).click();
    await expect(tabs(other)).toHaveText(["Collections", "Events"]);
    await expect(row(other, COLLECTION)).toContainText("Can edit");
    await expect(button(other, "New collection")).toBeHidden();
    await vault.openVault(other);
    expect((await vault.readLogin(other, ITEM)).password).toBe("shared secret");
  });

  await test.step("their account is recovered", async () => {
    await act(page, member.email, "Recover account");
    await button(dialog(page), "Recover account").click();
    const temporary = await control(page, "Temporary password").textContent();
    await checkScreen(page, "portal-recovered");
    await submitDialog(page, "Close");

    await expect(heading(other, "Log in")).toBeVisible();
    await vault.submitPassword(other, { email: member.email, password: temporary });
    const password = "a password of their own";
    await control(other, "New master password").fill(password);
    await control(other, "Confirm master password").fill(password);
    await button(other, "Change master password").click();
    await expect(heading(other, "Log in")).toBeVisible();
    await vault.logIn(other, { email: member.email, password });
    // The session that the recovery ended was refused.
    for (const error of pageErrors.splice(0)) expect(error).toContain("401");
    expect((await vault.readLogin(other, ITEM)).password).toBe("shared secret");
  });

  await test.step("members are edited, revoked, restored and removed", async () => {
    await act(page, absent, "Edit");
    await expect(control(page, "Read the event log")).toBeChecked();
    await page.getByRole("radio", { name: "Admin" }).check();
    await submitDialog(page, "Save");
    await expect(row(page, absent)).toContainText(`Admin${GROUP}`);

    await control(page, "Select all").check();
    await choose(page, "Actions", "Revoke access");
    await expect(dialog(page).getByRole("listitem")).toHaveText([absent, member.email]);
    await checkScreen(page, "portal-revoke");
    await submitDialog(page, "Revoke access");
    await vault.sync(other);
    await expect(vault.itemRows(other)).toHaveCount(0);
    await other.goto(page.url());
    await expect(heading(other, "You are not a member of this organization")).toBeVisible();

    await control(page, "Search").fill("ABSENT");
    await expect(row(page, "@")).toHaveCount(1);
    await act(page, absent, "Events");
    await expect(dialog(page)).toContainText(`Revoked the access of ${absent}.`);
    await checkScreen(page, "portal-history");
    await submitDialog(page, "Close");
    await act(page, absent, "Restore access");
    await submitDialog(page, "Restore access");
    await expect(row(page, "@")).toContainText("Invited");
    await act(page, absent, "Remove from the organization");
    await submitDialog(page, "Remove from the organization");
    await expect(heading(page, "Nothing matches")).toBeVisible();
  });

  await test.step("the log tells all this, a page at a time and as a file", async () => {
    const { id } = (await owner.call("GET", "/api/organizations")).data[0];
    const [{ id: cipherId }] = (await owner.call("GET", "/api/sync")).ciphers;
    await open(page, "Events");
    await expect(row(page, `Recovered the account of ${member.email}.`)).toContainText(owner.email);
    await expect(row(page, `Changed the collections of “${ITEM}”.`)).toBeVisible();
    await expect(row(page, "Saved the policy “Account recovery”, turned on.")).toBeVisible();
    await checkScreen(page, "portal-events");

    const fills = Array.from({ length: 55 }, () => ({ type: 1114, cipherId, organizationId: id, date: new Date() }));
    await owner.call("POST", "/events/collect", fills);
    await control(page, "Kind of event").selectOption("Use of items");
    await expect(row(page, "Recovered the account")).toBeHidden();
    await button(page, "Show older events").click();
    await expect(row(page, "Filled in a form")).toHaveCount(55);
    const [download] = await Promise.all([page.waitForEvent("download"), button(page, "Download CSV").click()]);
    const file = await readFile(await download.path(), "utf8");
    expect(file.match(/item-autofilled/g)).toHaveLength(55);
    expect(file).not.toContain("member-recovered");
    await control(page, "Last day").fill("2020-01-31");
    await expect(heading(page, "No events")).toBeVisible();
  });

  await test.step("the owner deletes its items, and then the organization", async () => {
    await open(page, "Settings");
    for (const action of ["Delete all items", "Delete organization"]) {
      await button(page, action).click();
      await vault.confirm(page, owner.password);
      await submitDialog(page, action);
      await expect(control(page, "Master password")).toBeHidden();
      expect((await owner.call("GET", "/api/sync")).ciphers).toEqual([]);
    }
    await expect(heading(page, "You are in no organization")).toBeVisible();
  });
});
