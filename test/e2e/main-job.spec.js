// The whole product in one story. It needs nothing but a URL, so it also runs against a deployment.
import { mergeTests } from "@playwright/test";
import { openAccount } from "./support/account.js";
import { attach, digestOf, download, randomFile } from "./support/attachments.js";
import { test as cliTest } from "./support/cli.js";
import { expect } from "./support/server.js";
import * as vault from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

const test = mergeTests(cliTest, vault.test);

const mail = { name: "Mail", username: "ada", password: "pä$$ wörd ☕", website: "https://mail.example.com" };
const bank = { name: "Bank", username: "ada.t", password: "from the <CLI>", website: "https://bank.example.com" };

const asCliItem = ({ name, username, password, website }) => ({
  type: 1,
  name,
  login: { username, password, uris: [{ uri: website }] },
});

test("a vault behind a security key, shared by the browser and the official CLI", async ({ page, server, bw }) => {
  const person = vault.newAccount();

  await test.step("sign up and save a login", async () => {
    await vault.signUp(page, person, process.env.FIDOVAULT_TEST_INVITE_LINK);
    await vault.addLogin(page, mail);
  });

  const account = await openAccount(server, person);
  const apiKey = await account.apiKey();

  await test.step("add a key, log in with password and key, and read the login", async () => {
    await VirtualKey.plugInto(page);
    await vault.addKey(page, person, "Blue key");
    await vault.logOut(page);
    await vault.logIn(page, person, { key: true });
    expect(await vault.readLogin(page, mail.name)).toEqual(mail);
  });

  await test.step("the CLI needs the API key, and reads what the browser wrote", async () => {
    // The CLI opens a Send's link only if its origin is the web vault's whole address, which under a sub-path it is not.
    if (server.url !== server.origin) await bw.run("config", "server", server.url, "--web-vault", server.origin);
    await expect(bw.logIn(person)).rejects.toThrow(/No providers available/);
    await bw.logInWithApiKey(apiKey, person.password);
    expect(await bw.json("list", "items")).toMatchObject([asCliItem(mail)]);
  });

  const item = await bw.create("item", asCliItem(bank));

  await test.step("the browser reads and edits what the CLI wrote", async () => {
    await vault.sync(page);
    expect(await vault.readLogin(page, bank.name)).toEqual(bank);
    await vault.editLogin(page, bank.name, { password: "from the browser" });
  });

  await test.step("the CLI sees the edit", async () => {
    await bw.run("sync");
    expect(await bw.json("get", "item", bank.name)).toMatchObject({
      ...asCliItem({ ...bank, password: "from the browser" }),
      passwordHistory: [{ password: bank.password }],
    });
  });

  await test.step("the CLI round-trips an attachment, a text Send and a file Send", async () => {
    // Larger than what nginx and the API take as an ordinary body.
    const file = randomFile("statement.pdf", 3_000_000);
    await attach(bw, item, file);
    expect(await download(bw, item, file)).toBe(file.digest);
    const attachments = async () => (await account.call("GET", `/api/ciphers/${item.id}`)).attachments ?? [];
    const [{ id }] = await attachments();
    await bw.run("delete", "attachment", id, "--itemid", item.id);
    expect(await attachments()).toEqual([]);

    const textSend = await bw.json("send", "--fullObject", mail.password);
    expect(await bw.run("receive", textSend.accessUrl)).toBe(mail.password);
    const fileSend = await bw.json("send", "--fullObject", "--file", file.path);
    const received = test.info().outputPath("received.pdf");
    await bw.run("receive", fileSend.accessUrl, "--output", received);
    expect(digestOf(received)).toBe(file.digest);
  });

  await test.step("delete the account, so that a deployment is left as it was", async () => {
    await account.post("/api/accounts/delete");
    expect((await account.grant()).body).toMatchObject({ ErrorModel: { Message: expect.stringMatching(/incorrect/) } });
  });
});
