import { createAccount } from "./support/account.js";
import { test } from "./support/cli.js";
import { createOrganization } from "./support/organization.js";
import { expect } from "./support/server.js";
import { VirtualKey } from "./support/virtual-key.js";

// Every policy but single sign-on, which needs a provider. The one that others depend on comes first.
const POLICIES = [
  [3],
  [0],
  [1, { minLength: 12 }],
  [2, { minLength: 40 }],
  [5],
  [6],
  [7, { disableHideEmail: true }],
  [8, { autoEnrollEnabled: true }],
  [9, { minutes: 60, action: "lock", type: "custom" }],
  [10],
  [11],
  [14],
  [15],
  [16, { uriMatchDetection: 1 }],
  [1000, { allowApiKey: true }],
];

test("the CLI syncs and obeys with every policy on, and its reports arrive", async ({ page, server, bw }) => {
  const [owner, member] = await Promise.all([createAccount(server), createAccount(server)]);
  const organization = await createOrganization(owner);
  await organization.addMember(member, { collections: [{ id: organization.collectionId }] });
  const item = await organization.addLogin({ name: "Router", password: "hunter2" });
  await VirtualKey.register(page, member);
  await VirtualKey.register(await page.context().newPage(), owner);
  const apiKey = await member.apiKey();
  for (const [type, data] of POLICIES) await organization.setPolicy(type, data);

  await bw.logInWithApiKey(apiKey, member.password);
  await expect(bw.run("export", "--raw")).rejects.toThrow(/policies prevents you from exporting/);
  expect(await bw.json("get", "item", item)).toMatchObject({ login: { password: "hunter2" } });

  const { data } = await owner.call("GET", `/api/ciphers/${item}/events?type=1107`);
  expect(data).toMatchObject([{ name: "item-viewed", actorEmail: member.email, reported: true }]);
});
