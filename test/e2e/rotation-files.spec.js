import { mergeTests } from "@playwright/test";
import { fromBase64, randomBytes } from "../../web/public/js/crypto/encoding.js";
import { decryptWith, encryptFor } from "../../web/public/js/crypto/key-pair.js";
import { UserKey } from "../../web/public/js/crypto/user-key.js";
import { createAccount, encrypt } from "./support/account.js";
import { attach, download, randomFile } from "./support/attachments.js";
import { test as cliTest } from "./support/cli.js";
import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";

const test = mergeTests(cliTest, vault.test);

function addLogin(account, name, ownKey) {
  const key = ownKey && encrypt(account.userKey, ownKey);
  return account.call("POST", "/api/ciphers", {
    type: 1,
    name: encrypt(ownKey ?? account.userKey, name),
    login: {},
    key,
  });
}

/** Makes a new account a confirmed emergency contact of `owner`. */
async function addContact(server, owner) {
  const contact = await createAccount(server);
  const { id, privateKey } = await contact.call("GET", "/api/accounts/profile");
  const terms = { email: contact.email, type: 0, waitTimeDays: 7 };
  const grant = `/api/emergency-access/${(await owner.call("POST", "/api/emergency-access/invite", terms)).id}`;
  await contact.call("POST", `${grant}/accept`, {});
  const { publicKey } = await owner.call("GET", `/api/users/${id}/public-key`);
  await owner.call("POST", `${grant}/confirm`, { key: await encryptFor(fromBase64(publicKey), owner.userKey) });
  return Object.assign(contact, { id, grant, privateKey });
}

test("attachments, Sends and emergency access outlive an edit and a rotation in the browser", async ({
  page,
  server,
  bw,
}) => {
  const account = await createAccount(server);
  const logins = [await addLogin(account, "Own key", Buffer.from(randomBytes(64))), await addLogin(account, "No key")];
  const file = randomFile("Reisepass ☕.pdf", 50_000);
  const contact = await addContact(server, account);
  await contact.call("POST", `${contact.grant}/initiate`);
  await account.call("POST", `${contact.grant}/approve`);

  await bw.logIn(account);
  for (const login of logins) await attach(bw, login, file);
  const send = await bw.json("send", "--fullObject", "--name", "Wi-Fi", "hunter2");
  const fingerprint = await bw.run("get", "fingerprint", contact.id);

  await test.step("the browser edits both logins", async () => {
    await vault.logIn(page, account);
    for (const name of ["Own key", "No key"]) await vault.editLogin(page, name, { password: "edited" });
  });

  await test.step("it names the contacts, and gives the key to none that it has not named", async () => {
    await page.goto("./#/account/rotate");
    await vault.confirm(page, account.password);
    const named = page.getByRole("list", { name: "Emergency contacts" }).getByRole("listitem");
    await expect(named).toHaveText([`${contact.email} ${fingerprint}`]);
    await checkScreen(page, "rotation");

    const latecomer = await addContact(server, account);
    await vault.button(page, "Rotate the key").click();
    await expect(page.getByText(`${latecomer.email} is new or has another key`)).toBeVisible();
    await account.call("DELETE", latecomer.grant);
    await vault.button(page, "Rotate the key").click();
    await expect(vault.heading(page, "Log in")).toBeVisible();
  });

  await test.step("the CLI reads the files, and the Send keeps its link", async () => {
    await bw.run("logout");
    await bw.logIn(account);
    for (const login of logins) expect(await download(bw, login, file)).toBe(file.digest);
    expect(await bw.json("send", "list")).toMatchObject([
      { name: "Wi-Fi", text: { text: "hunter2" }, accessUrl: send.accessUrl },
    ]);
  });

  await test.step("the contact opens the vault with the new key", async () => {
    const { keyEncrypted, ciphers } = await contact.call("POST", `${contact.grant}/view`);
    const privateKey = await (await UserKey.import(contact.userKey)).decrypt(contact.privateKey);
    const newKey = await UserKey.import(await decryptWith(privateKey, keyEncrypted));
    const { key, login } = ciphers.find(({ id }) => id === logins[0].id);
    expect(await (await newKey.unwrap(key)).decryptText(login.password)).toBe("edited");
  });
});
