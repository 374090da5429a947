// The vault that the README pictures.
import { createAccount } from "../e2e/support/account.js";
import { otherDevice } from "../e2e/support/items.js";
import { createOrganization } from "../e2e/support/organization.js";
import { submitPassword } from "../e2e/support/vault-page.js";

const EMAIL = "me@example.com";

export async function pictureDemoVault(page, server, path) {
  const account = await createAccount(server, { email: EMAIL });
  const device = await otherDevice(account);
  const [, home, work, servers] = await Promise.all(["Finance", "Home", "Work", "Work/Servers"].map(device.addFolder));
  const family = await createOrganization(account, { name: "Family", collectionName: "Household" });
  await family.addLogin({ name: "Electricity", username: "customer-20417" });
  await family.addLogin({ name: "Film streaming", username: "family@example.com" });

  const login = (name, username, rest) => ({ type: 1, name, login: { username, password: "-" }, ...rest });
  const passkey = { credentialId: "-", keyValue: "-", counter: "0", discoverable: "true", rpId: "git.example.com" };
  const demo = [
    login("Airline miles", "80412277"),
    login("Bank", "4402-1187", { favorite: true }),
    login("Code hosting", "", {
      favorite: true,
      folderId: work,
      fields: [{ type: 1, name: "Access token", value: "-" }],
      login: {
        username: EMAIL,
        password: "-",
        totp: "JBSWY3DPEHPK3PXP",
        uris: [{ uri: "https://git.example.com/login" }],
        fido2Credentials: [{ ...passkey, creationDate: new Date().toISOString() }],
      },
      passwordHistory: [{ password: "-", lastUsedDate: new Date().toISOString() }],
    }),
    { type: 3, name: "Debit card", card: { brand: "Visa", number: "4242424242424242" } },
    login("Domain registrar", "hostmaster@example.com", { folderId: servers }),
    { type: 2, name: "Guest Wi-Fi", notes: "-", folderId: home },
    login("Home router", "admin", { folderId: home }),
    login("Library", "card 0092 7731"),
    login("Mail", EMAIL, { favorite: true }),
    login("Tax office", EMAIL),
  ];
  for (const item of demo) await device.add(item);

  await submitPassword(page, account);
  await page.getByRole("link", { name: "Code hosting" }).click();
  await page.getByRole("timer").waitFor();
  await page.mouse.move(0, 0);
  await page.screenshot({ path });
}
