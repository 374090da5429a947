/** @import { Kdf, MasterKey } from "../crypto/master-key.js" */
import { ApiError, send } from "../api/http.js";
import { deriveMasterKey, normalizeEmail } from "../crypto/master-key.js";
import { deviceFields, rememberToken } from "./device.js";
import { CLIENT_ID, Session } from "./session.js";
import { getAssertion } from "./webauthn.js";

/** @typedef {{ email: string, kdf: Kdf, masterKey: MasterKey }} Credentials */
/** @typedef {{ provider: number, token: string, remember?: boolean }} SecondFactor */

export const Provider = { remember: 5, webAuthn: 7, recoveryCode: 8 };

/** The password was right, and the account has a second factor. */
export class SecondStep {
  #credentials;

  /** @param {Credentials} credentials @param {number[]} providers */
  constructor(credentials, providers) {
    this.#credentials = credentials;
    this.email = credentials.email;
    this.providers = providers;
  }

  /**
   * Each call asks for its own challenge, since a challenge expires and is spent by its first answer.
   * @param {boolean} remember
   * @param {AbortSignal} signal
   */
  async withKey(remember, signal) {
    const proof = { email: this.email, masterPasswordHash: this.#credentials.masterKey.hash };
    const options = await send("POST", "api/two-factor/get-fido2-auth-challenge", proof);
    const token = JSON.stringify(await getAssertion(options, signal));
    return grant(this.#credentials, { provider: Provider.webAuthn, token, remember });
  }

  /** @param {string} code With or without the spaces and dashes that it is written down with. */
  withRecoveryCode(code) {
    return grant(this.#credentials, { provider: Provider.recoveryCode, token: code.replace(/[\s-]/g, "") });
  }
}

/**
 * @param {string} typedEmail
 * @param {string} password
 * @returns {Promise<Session | SecondStep>}
 */
export async function logIn(typedEmail, password) {
  const email = normalizeEmail(typedEmail);
  /** @type {{ kdfSettings: Kdf }} */
  const { kdfSettings: kdf } = await send("POST", "identity/accounts/prelogin/password", { email });
  const credentials = { email, kdf, masterKey: await deriveMasterKey(password, email, kdf) };
  const remembered = rememberToken(email);
  const token = remembered.get();
  try {
    return await grant(credentials, token ? { provider: Provider.remember, token } : undefined);
  } catch (error) {
    const providers = error instanceof ApiError && error.body?.TwoFactorProviders2;
    if (!providers) throw error;
    remembered.set("");
    return new SecondStep(credentials, Object.keys(providers).map(Number));
  }
}

/** @param {Credentials} credentials @param {SecondFactor} [secondFactor] */
export async function grant({ email, kdf, masterKey }, secondFactor) {
  const form = new URLSearchParams({
    grant_type: "password",
    client_id: CLIENT_ID,
    scope: "api offline_access",
    username: email,
    password: masterKey.hash,
    ...deviceFields(),
  });
  if (secondFactor) {
    form.set("twoFactorProvider", String(secondFactor.provider));
    form.set("twoFactorToken", secondFactor.token);
    form.set("twoFactorRemember", secondFactor.remember ? "1" : "0");
  }
  const answer = await send("POST", "identity/connect/token", form);
  if (answer.TwoFactorToken) rememberToken(email).set(answer.TwoFactorToken);
  return new Session({ email, kdf, userKey: await masterKey.key.unwrap(answer.Key) }, answer);
}
