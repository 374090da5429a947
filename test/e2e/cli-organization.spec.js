import { createAccount } from "./support/account.js";
import { test } from "./support/cli.js";
import { createOrganization } from "./support/organization.js";
import { expect } from "./support/server.js";

test("an owner manages members and collections through the official CLI", async ({ server, bw }) => {
  const [ada, bob] = await Promise.all([createAccount(server), createAccount(server)]);
  const organization = await createOrganization(ada, { name: "Acme ☕" });
  const memberId = await organization.addMember(bob);
  const groupId = await organization.addGroup("Sales", { users: [memberId] });
  const run = (...args) => bw.run(...args, "--organizationid", organization.id);
  const json = async (...args) => JSON.parse(await run(...args));
  const encode = (value) =>
    Buffer.from(JSON.stringify({ organizationId: organization.id, ...value })).toString("base64");
  const bobsCollections = async () => (await bob.call("GET", "/api/collections")).data;
  await bw.logIn(ada);

  expect(await json("list", "org-members")).toContainEqual(
    expect.objectContaining({ id: memberId, email: bob.email, status: 2, type: 2, twoFactorEnabled: false }),
  );

  const groups = [{ id: groupId, readOnly: true, hidePasswords: false, manage: false }];
  const { id } = await json("create", "org-collection", encode({ name: "Leads", groups }));
  expect(await bobsCollections()).toMatchObject([{ id, readOnly: true }]);

  const users = [{ id: memberId, readOnly: false, hidePasswords: true, manage: false }];
  await run("edit", "org-collection", id, encode({ name: "Customers", groups: [], users }));
  expect(await json("get", "org-collection", id)).toMatchObject({ name: "Customers", groups: [], users });

  await run("delete", "org-collection", id);
  expect(await bobsCollections()).toEqual([]);
});
