import { once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import { createAccount } from "./support/account.js";
import { expect } from "./support/server.js";
import {
  button,
  control,
  heading,
  logOut,
  newAccount,
  signUp,
  submitPassword,
  test as vaultTest,
} from "./support/vault-page.js";

const test = vaultTest.extend({
  mailbox: [
    async ({ browserName: _ }, use) => {
      const messages = [];
      const smtp = createServer((socket) => receiveMail(socket, messages)).listen(0, "127.0.0.1");
      await once(smtp, "listening");
      async function find(email, pattern) {
        const match = () =>
          messages
            .filter((text) => text.includes(email))
            .join("\n")
            .match(pattern)?.[0];
        await expect.poll(match).toBeTruthy();
        return match();
      }
      await use({ port: smtp.address().port, find });
      smtp.close();
    },
    { scope: "worker" },
  ],
  settings: [
    ({ mailbox }, use) =>
      use({
        FIDOVAULT_SMTP_HOST: "127.0.0.1",
        FIDOVAULT_SMTP_PORT: String(mailbox.port),
        FIDOVAULT_SMTP_SECURITY: "none",
        FIDOVAULT_SMTP_FROM: "vault@example.com",
      }),
    { scope: "worker" },
  ],
});

/** Just enough SMTP to accept a message and undo its quoted-printable encoding. */
function receiveMail(socket, messages) {
  let lines = null;
  socket.write("220 ready\r\n");
  createInterface({ input: socket, crlfDelay: Number.POSITIVE_INFINITY }).on("line", (line) => {
    if (lines && line !== ".") return lines.push(line);
    if (lines) {
      const text = lines.join("\n").replaceAll("=\n", "");
      messages.push(text.replace(/=([0-9A-F]{2})/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16))));
    }
    lines = line === "DATA" ? [] : null;
    return socket.write(`${{ DATA: 354, QUIT: 221 }[line] ?? 250} ok\r\n`);
  });
}

test("sign-up finishes by the mailed link, and the hint arrives by mail", async ({ page, mailbox }) => {
  const account = { ...newAccount(), hint: "the comic about a horse" };
  await page.goto("./#/signup");
  await control(page, "Email address").fill(account.email);
  await button(page, "Continue").click();
  await expect(heading(page, "Check your inbox")).toBeVisible();
  await signUp(page, account, await mailbox.find(account.email, /https:\S+finish-signup\S+/));

  await logOut(page);
  await page.getByRole("link", { name: "Get your password hint" }).click();
  await expect(heading(page, "Get your password hint")).toBeVisible();
  await control(page, "Email address").fill(account.email);
  await button(page, "Send hint").click();
  await expect(heading(page, "Check your inbox")).toBeVisible();
  await mailbox.find(account.email, account.hint);
});

test("the mailed link verifies an address, and a damaged one says so", async ({ page, server, mailbox }) => {
  const account = await createAccount(server);
  await account.post("/api/accounts/verify-email");
  const link = await mailbox.find(account.email, /https:\S+verify-email\S+/);
  await page.goto(link.replace("token=", "token=x"));
  await expect(heading(page, "The address was not verified")).toBeVisible();
  await page.goto(link);
  await expect(heading(page, "Email address verified")).toBeVisible();
});

test("the mailed link deletes an account only after a click", async ({ page, server, mailbox }) => {
  const account = await createAccount(server);
  await server.request("/api/accounts/delete-recover", { json: { email: account.email } });
  await page.goto(await mailbox.find(account.email, /https:\S+verify-recover-delete\S+/));
  await expect(page.getByText(account.email)).toBeVisible();
  expect((await account.grant()).status).toBe(200);

  await button(page, "Delete account").click();
  await expect(heading(page, "Account deleted")).toBeVisible();
  await submitPassword(page, account);
  await expect(page.getByRole("alert")).toBeVisible();
});
