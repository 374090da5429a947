import { checkScreen } from "./support/screens.js";
import { expect } from "./support/server.js";
import {
  button,
  confirm,
  expectVault,
  goTo,
  logInWithPasskey,
  logOut,
  submitPasskeySignUp,
  test,
  withoutAutofill,
} from "./support/vault-page.js";
import { VirtualKey } from "./support/virtual-key.js";

const inspector = (page) => page.getByRole("group", { name: "Ceremony inspector" });

const value = (ceremony, label) => ceremony.locator(`dt:text-is("${label}") + dd`);

/** Every PRF output that the page reads, in each form that it could be written in. */
async function spyOnPrf(page) {
  const forms = [];
  await page.exposeFunction("sawPrf", (bytes) => {
    const output = Buffer.from(bytes);
    forms.push(...["hex", "base64", "base64url"].map((form) => output.toString(form).slice(0, 16)), bytes.join());
  });
  await page.addInitScript(() => {
    const read = PublicKeyCredential.prototype.getClientExtensionResults;
    PublicKeyCredential.prototype.getClientExtensionResults = function () {
      const results = read.call(this);
      if (results.prf?.results) window.sawPrf([...new Uint8Array(results.prf.results.first)]);
      return results;
    };
  });
  return forms;
}

test("the inspector decodes each ceremony, names the failed check, and shows no secret", async ({ page, server }) => {
  const key = await VirtualKey.plugInto(page, { hasPrf: true });
  await withoutAutofill(page);
  const prfOutputs = await spyOnPrf(page);
  const sent = [];
  page.on("request", (request) => sent.push(decodeURIComponent(request.postData() ?? "")));
  const account = await submitPasskeySignUp(page);
  await expectVault(page);

  await goTo(page, "Security keys");
  await inspector(page).getByText("Ceremony inspector").click();
  const registration = inspector(page).getByRole("group", { name: "Add a passkey" });
  await expect(registration).toContainText("Accepted");
  await expect(value(registration, "Type")).toHaveText("webauthn.create");
  await expect(value(registration, "Attestation format")).toHaveText("none");
  await expect(value(registration, "Model (AAGUID)")).toHaveText(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
  let shown = await inspector(page).innerHTML();

  await logOut(page);
  await inspector(page).getByText("Ceremony inspector").click();
  const ceremonies = inspector(page).getByRole("group");
  await expect(ceremonies).toHaveCount(0);
  for (const [fault, check, marked] of [
    ["isBadUV", "userVerification", "No"],
    ["isBogusSignature", "signature", /bytes/],
  ]) {
    await key.misbehave({ [fault]: true });
    await button(page, "Log in with a passkey").click();
    await expect(ceremonies.first()).toContainText(`Failed check: ${check}`);
    await expect(ceremonies.first().locator("mark")).toHaveText(marked);
  }
  await checkScreen(page, "inspector");
  await key.misbehave();
  await logInWithPasskey(page);

  await goTo(page, "Passkeys");
  await inspector(page).getByText("Ceremony inspector").click();
  const login = ceremonies.first();
  await expect(value(login, "Origin")).toHaveText(server.origin);
  await expect(value(login, "Relying party hash")).toContainText("(matches localhost)");
  await expect(value(login, "User verified (UV)")).toHaveText("Yes");
  await expect(value(login, "Signature counter")).toHaveText(String(await key.signCount()));
  await expect(value(login, "PRF").last()).toContainText("never shown");
  const [issued, signed] = await value(login, "Challenge").allTextContents();
  expect(signed).toBe(issued);

  await confirm(page);
  await Promise.all([page.waitForRequest("**/get-fido2"), goTo(page, "Security keys").then(() => confirm(page))]);
  shown += await inspector(page).innerHTML();
  const traffic = sent.join("\n");
  const credentials = [...traffic.matchAll(/"(?:signature|passkeyToken|masterPasswordHash)":"([^"]{20,})"/g)];
  expect(prfOutputs.length).toBeGreaterThan(0);
  expect(credentials.length).toBeGreaterThan(3);
  for (const secret of [...prfOutputs, account.password]) expect(shown + traffic).not.toContain(secret);
  for (const [, secret] of credentials) expect(shown).not.toContain(secret);
});
