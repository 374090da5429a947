import { createAccount, encrypt } from "./support/account.js";
import { attach, download, randomFile } from "./support/attachments.js";
import { test } from "./support/cli.js";
import { createOrganization } from "./support/organization.js";
import { expect } from "./support/server.js";

test("two accounts share a collection through the official CLI, until the second is revoked", async ({
  server,
  newCli,
}) => {
  const [ada, bob, adas, bobs] = await Promise.all([createAccount(server), createAccount(server), newCli(), newCli()]);
  const organization = await createOrganization(ada);
  const { collectionId } = organization;
  const memberId = await organization.invite(bob.email, { collections: [{ id: collectionId, readOnly: true }] });
  await organization.accept(bob, await organization.link(memberId));
  const item = await ada.call("POST", "/api/ciphers", {
    type: 1,
    name: encrypt(ada.userKey, "Router ☕"),
    login: { password: encrypt(ada.userKey, "hunter2") },
  });
  const file = randomFile("manual.pdf", 20_000);

  await test.step("the first confirms the second, and moves an item with its attachment", async () => {
    await adas.logIn(ada);
    await adas.run("confirm", "org-member", memberId, "--organizationid", organization.id);
    await attach(adas, item, file);
    await adas.run("move", item.id, organization.id, Buffer.from(JSON.stringify([collectionId])).toString("base64"));
  });

  await test.step("the second reads both", async () => {
    await bobs.logIn(bob);
    expect(await bobs.json("list", "items")).toMatchObject([
      {
        id: item.id,
        name: "Router ☕",
        login: { password: "hunter2" },
        organizationId: organization.id,
        collectionIds: [collectionId],
      },
    ]);
    expect(await download(bobs, item, file)).toBe(file.digest);
  });

  await test.step("once revoked, an ordinary sync takes the item away", async () => {
    await organization.call("PUT", `/users/${memberId}/revoke`);
    await bobs.run("sync");
    expect(await bobs.json("list", "items")).toEqual([]);
    expect(await ada.call("GET", `/api/ciphers/${item.id}`)).toMatchObject({ organizationId: organization.id });
  });
});
