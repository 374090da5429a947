import { mergeTests } from "@playwright/test";
import { createAccount } from "./support/account.js";
import { digestOf, randomFile } from "./support/attachments.js";
import { test as cliTest } from "./support/cli.js";
import { clipboard, dialog, fillDialog } from "./support/items.js";
import { test as mailTest } from "./support/mailbox.js";
import { createOrganization } from "./support/organization.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import { button, choose, control, goTo, heading, logIn, submitDialog } from "./support/vault-page.js";

const test = mergeTests(cliTest, mailTest);
test.use({ permissions: ["clipboard-read", "clipboard-write"] });

const NAME = "<b>Wi-Fi</b>";
const TEXT = ' <img src=x onerror="alert(1)">\njavascript:alert(1) Grüße 🔑';
const PASSWORD = " öpen sesame";

const row = (page, name) => page.getByRole("row").filter({ hasText: name });

async function saveNew(page, picture) {
  await button(dialog(page), "Save").click();
  await expect(heading(page, "Your Send is ready")).toBeVisible();
  const link = await control(page, "Link").textContent();
  if (picture) await checkScreen(page, picture);
  await submitDialog(page, "Close");
  return link;
}

async function download(page, file) {
  const [saved] = await Promise.all([page.waitForEvent("download"), button(page, "Download").click()]);
  expect(saved.suggestedFilename()).toBe(file.name);
  expect(digestOf(await saved.path())).toBe(file.digest);
}

test("Sends go between the web vault, recipients and the official CLI", async ({
  page,
  newPage,
  server,
  bw,
  mailbox,
}) => {
  const account = await createAccount(server);
  const [guest] = await Promise.all([newPage(), logIn(page, account), bw.logIn(account)]);
  let textLink;

  await test.step("the CLI receives a text with a password", async () => {
    await goTo(page, "Send");
    await expect(heading(page, "No Sends yet")).toBeVisible();
    await checkScreen(page, "sends-empty");
    await button(page, "Send a text").click();
    await fillDialog(page, {
      Name: NAME,
      "Text to share": TEXT,
      "Hide the text until the recipient shows it": true,
      "Who can open it": { option: "Anyone with the link and a password" },
      Password: PASSWORD,
      Expiry: { option: "In 1 day" },
      Deletion: { option: "At a date and time…" },
      "Deletion date": "2020-01-01T12:00",
      "Maximum number of views": "2",
    });
    await checkScreen(page, "send-editor");
    await button(dialog(page), "Save").click();
    await expect(page.getByRole("alert")).toContainText("deletion date is in the past");
    await fillDialog(page, { Deletion: { option: "In 30 days" } });
    textLink = await saveNew(page, "send-ready");
    await button(page, `Copy the link to ${NAME}`).click();
    await expect.poll(() => clipboard(page)).toBe(textLink);
    expect(await bw.run("receive", textLink, "--password", PASSWORD)).toBe(TEXT);
    await expect(row(page, NAME)).toContainText("1 of 2");
  });

  await test.step("an edit keeps the link and the password, and markup stays text", async () => {
    await choose(page, `Actions for ${NAME}`, "Edit");
    await fillDialog(page, { "Hide my email address from recipients": true, "Private notes": "For the guests" });
    await submitDialog(page, "Save");
    await guest.goto(textLink);
    await control(guest, "Password").fill("wrong");
    await button(guest, "Open").click();
    await expect(guest.getByRole("alert")).toContainText("password is wrong");
    await checkScreen(guest, "receive-password");
    await control(guest, "Password").fill(PASSWORD);
    await button(guest, "Open").click();
    await expect(heading(guest, NAME)).toBeVisible();
    await expect(guest.locator(".card")).toContainText("The sender hid their address");
    await expect(guest.locator(".card")).not.toContainText("Grüße");
    await button(guest, "Show text").click();
    expect(await guest.locator(".received-text p").textContent()).toBe(TEXT);
    await expect(guest.locator(".card :is(a, b, img)")).toHaveCount(0);
    await checkScreen(guest, "receive-text");
    await expect(row(page, NAME)).toContainText("Used up");
    await guest.reload();
    await expect(heading(guest, "This Send is not available")).toBeVisible();
    await checkScreen(guest, "receive-gone");
  });

  await test.step("a file from the CLI counts once, whatever is reloaded or saved again", async () => {
    const file = randomFile("plans.bin", 100_000);
    const { accessUrl } = await bw.json("send", "--fullObject", "--file", file.path, "--maxAccessCount", "5");
    await expect(row(page, file.name)).toContainText("0 of 5");
    await guest.goto(accessUrl.slice(0, -3));
    await expect(heading(guest, "This link does not open the Send")).toBeVisible();
    await checkScreen(guest, "receive-broken");
    await guest.goto(`${accessUrl.slice(0, -22)}${"A".repeat(22)}`);
    await button(guest, "Open").click();
    await expect(heading(guest, "This link does not open the Send")).toBeVisible();
    await guest.goto(accessUrl);
    await expect(button(guest, "Open")).toBeVisible();
    await checkScreen(guest, "receive-offer");
    await guest.reload();
    await button(guest, "Open").click();
    await download(guest, file);
    await download(guest, file);
    await expect(guest.getByText(`Sent by ${account.email}`)).toBeVisible();
    await checkScreen(guest, "receive-file");

    await choose(page, `Actions for ${file.name}`, "Disable");
    await expect(row(page, file.name)).toContainText("Disabled");
    await expect(row(page, file.name)).toContainText("1 of 5");
    await guest.reload();
    await expect(heading(guest, "This Send is not available")).toBeVisible();
  });

  await test.step("a file for certain people opens with a mailed code", async () => {
    const file = randomFile("contrato ação.pdf", 5000);
    await button(page, "Send a file").click();
    await control(page, "File").setInputFiles(file.path);
    await fillDialog(page, {
      "Who can open it": { option: "Only certain people, by email" },
      Recipients: "one@example.org; Two@example.org",
    });
    await checkScreen(page, "send-editor-file");
    await guest.goto(await saveNew(page));
    await control(guest, "Email address").fill("two@example.org");
    await button(guest, "Mail me a code").click();
    await control(guest, "Code").fill(await mailbox.find("two@example.org", /(?<=shared with you:\s+)\d+/));
    await checkScreen(guest, "receive-code");
    await button(guest, "Open").click();
    await download(guest, file);
    await checkScreen(page, "sends");
  });

  await test.step("policies apply at once, and leave deleting", async () => {
    const organization = await createOrganization(await createAccount(server));
    const memberId = await organization.invite(account.email);
    await organization.accept(account, await mailbox.find(account.email, /https:\S+accept-organization\S+/));
    await organization.confirm(memberId);
    await organization.setPolicy(7, { disableHideEmail: true });
    await expect(async () => {
      await page.keyboard.press("Escape");
      await button(page, "Send a text").click();
      await expect(control(page, "Hide my email address from recipients")).toBeDisabled({ timeout: 500 });
    }).toPass();
    await submitDialog(page, "Cancel");
    await organization.setPolicy(6);
    await expect(page.getByText("lets you only delete Sends")).toBeVisible();
    await expect(button(page, "Send a text")).toBeHidden();
    await choose(page, `Actions for ${NAME}`, "Delete");
    await submitDialog(page, "Delete");
    await expect(row(page, NAME)).toBeHidden();
  });
});
