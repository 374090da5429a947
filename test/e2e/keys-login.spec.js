import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import {
  addKey,
  addLogin,
  button,
  control,
  expectVault,
  heading,
  keyRow,
  logIn,
  logOut,
  openKeys,
  readLogin,
  signUp,
  submitPassword,
  test,
} from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

async function accountWithKey(page) {
  const authenticator = await VirtualKey.plugInto(page);
  const account = await signUp(page);
  await addKey(page, account, "Blue key");
  return { account, authenticator };
}

async function useRecoveryCode(page, code) {
  await control(page, "Recovery code").fill(code);
  await button(page, "Log in").click();
}

test("sign up, save a login, add a key, log in with password and key, read the login", async ({ page }) => {
  const login = { name: "Mail", username: "ana", password: "s3cret", website: "https://mail.example.com" };
  const { account } = await accountWithKey(page);
  await expect(keyRow(page, "Blue key")).toContainText("Never");
  await addLogin(page, login);
  await logOut(page);

  await submitPassword(page, account);
  await expect(heading(page, "Use your security key")).toBeVisible();
  await checkScreen(page, "second-step-key");
  await button(page, "Use security key").click();
  expect(await readLogin(page, "Mail")).toEqual(login);
  await openKeys(page, account);
  await expect(keyRow(page, "Blue key")).not.toContainText("Never");
});

test("each retry signs a fresh challenge", async ({ page }) => {
  const { account, authenticator } = await accountWithKey(page);
  await logOut(page);
  const challenges = [];
  page.on("request", (request) => {
    const token = new URLSearchParams(request.postData() ?? "").get("twoFactorToken");
    if (token)
      challenges.push(JSON.parse(Buffer.from(JSON.parse(token).response.clientDataJSON, "base64url")).challenge);
  });
  await submitPassword(page, account);

  const credential = await authenticator.credential();
  await authenticator.hold(null);
  await button(page, "Use security key").click();
  await expect(page.getByRole("alert")).toContainText("No key answered");

  await authenticator.hold(credential);
  await authenticator.misbehave({ isBogusSignature: true });
  await button(page, "Use security key").click();
  await expect(page.getByRole("alert")).toContainText("refused");

  await authenticator.misbehave();
  await button(page, "Use security key").click();
  await expectVault(page);
  expect(challenges).toHaveLength(2);
  expect(challenges[1]).not.toBe(challenges[0]);
});

test("only a remembered device skips the key", async ({ page }) => {
  const { account, authenticator } = await accountWithKey(page);
  await logOut(page);
  await logIn(page, account, { key: true });
  await logOut(page);
  await logIn(page, account, { key: true, remember: true });
  await authenticator.remove();
  for (let visit = 0; visit < 2; visit++) {
    await page.reload();
    await logIn(page, account);
  }
});

test("the recovery code logs in without the key, and turns two-step login off", async ({ page }) => {
  const { account, authenticator } = await accountWithKey(page);
  await button(page, "Show recovery code").click();
  const code = await control(page, "Recovery code").textContent();
  await logOut(page);
  await authenticator.remove();

  await submitPassword(page, account);
  await button(page, "Use the recovery code").click();
  await useRecoveryCode(page, "not the code");
  await expect(page.getByRole("alert")).toBeVisible();
  await useRecoveryCode(page, ` ${code.toLowerCase()} `);
  await expectVault(page);
  await openKeys(page, account);
  await expect(heading(page, "No keys yet")).toBeVisible();
});

/** Winds the counter back to where a copy of the key, made before its last login, would have it. */
async function logInWithClone(page, account, authenticator) {
  const copy = await authenticator.credential();
  await logOut(page);
  await logIn(page, account, { key: true });
  await logOut(page);
  await authenticator.hold(copy);
  await submitPassword(page, account);
  await button(page, "Use security key").click();
  await expect(page.getByRole("alert")).toBeVisible();
}

test("a cloned key is refused and shown as compromised", async ({ page }) => {
  const spare = await VirtualKey.plugInto(page, { transport: "nfc" });
  const account = await signUp(page);
  await addKey(page, account, "Spare");
  const credential = await spare.credential();
  await spare.remove();
  const cloned = await VirtualKey.plugInto(page);
  await addKey(page, account, "Blue key");
  await logInWithClone(page, account, cloned);

  await cloned.remove();
  await (await VirtualKey.plugInto(page, { transport: "nfc" })).hold(credential);
  await button(page, "Use security key").click();
  await expectVault(page);
  await openKeys(page, account);
  await expect(keyRow(page, "Blue key")).toContainText("Compromised");
  await expect(keyRow(page, "Spare")).not.toContainText("Compromised");
  await expect(page.getByRole("alert")).toContainText("may have been cloned");
});

test("when the only key is compromised, the recovery code is still offered", async ({ page }) => {
  const { account, authenticator } = await accountWithKey(page);
  await button(page, "Show recovery code").click();
  const code = await control(page, "Recovery code").textContent();
  await logInWithClone(page, account, authenticator);

  await page.reload();
  await submitPassword(page, account);
  await button(page, "Use the recovery code").click();
  await useRecoveryCode(page, code);
  await expectVault(page);
});
