import { once } from "node:events";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import { expect } from "./server.js";
import { test as vaultTest } from "./vault-page.js";

/** The web vault's `test`, with a server whose mail goes to `mailbox`. */
export const test = vaultTest.extend({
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
