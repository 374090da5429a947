/** @import { Kdf, MasterKey } from "../crypto/master-key.js" */

import { ApiError, send } from "../api/http.js";
import { deviceFields, rememberToken } from "../browser/storage.js";
import { deriveMasterKey, normalizeEmail } from "../crypto/master-key.js";
import { t } from "../i18n/i18n.js";
import { retryWithNormalizedPhrase } from "../master-password/recovery-phrase.js";
import { firstUnmetRule } from "../master-password/rules.js";
import { Provider, SecondStep, secondFactorFields, withoutSeparators } from "./second-step.js";
import { CLIENT_ID, Session } from "./session.js";

/**
 * @typedef {object} Credentials
 * @property {string} email
 * @property {MasterKey} masterKey
 * @property {string} [password]
 * @property {Record<string, string>} [extra] More fields, which every step of the login sends.
 */

// Bitwarden's clients match these words, so the server cannot make them friendlier.
const NEW_DEVICE = "new device verification required";
const WRONG_DEVICE_CODE = "invalid new device otp";

/** The password was right, and the server has mailed a code because it does not know this browser. */
export class NewDeviceStep {
  #credentials;

  /** @param {Credentials} credentials */
  constructor(credentials) {
    this.#credentials = credentials;
    this.email = credentials.email;
  }

  /** @param {string} code */
  withCode(code) {
    return logInWithCredentials(this.#credentials, { newDeviceOtp: withoutSeparators(code) }).catch((cause) => {
      if (cause.serverMessage !== WRONG_DEVICE_CODE) throw cause;
      throw new Error(t("The code is wrong or has expired. Use the one in the newest mail."), { cause });
    });
  }

  resend() {
    const proof = { email: this.email, masterPasswordHash: this.#credentials.masterKey.hash };
    return send("POST", "api/accounts/resend-new-device-otp", proof);
  }
}

/**
 * @param {string} typedEmail
 * @param {string} typedPassword
 * @param {Credentials["extra"]} [extra]
 * @param {{ asRemembered?: boolean }} [options] Whether a remembered browser skips the second step.
 * @returns {Promise<Session | SecondStep | NewDeviceStep>}
 */
export function logIn(typedEmail, typedPassword, extra, { asRemembered = true } = {}) {
  const email = normalizeEmail(typedEmail);
  return withMasterKey(email, typedPassword, (masterKey, password) =>
    firstStep({ email, password, masterKey, extra }, asRemembered),
  );
}

/**
 * Derives the master key of an account that is not logged in, for a request that the server may refuse.
 * @template Result
 * @param {string} email
 * @param {string} typedPassword
 * @param {(masterKey: MasterKey, password: string) => Promise<Result>} attempt
 */
export async function withMasterKey(email, typedPassword, attempt) {
  /** @type {{ kdfSettings: Kdf }} */
  const { kdfSettings: kdf } = await send("POST", "identity/accounts/prelogin/password", { email });
  return retryWithNormalizedPhrase(
    typedPassword,
    async (password) => attempt(await deriveMasterKey(password, email, kdf), password),
    (error) => error instanceof ApiError && error.status === 400,
  );
}

/** @param {Credentials} credentials @param {boolean} asRemembered */
async function firstStep(credentials, asRemembered) {
  const remembered = rememberToken(credentials.email);
  const token = asRemembered && remembered.get();
  try {
    return await logInWithCredentials(credentials, token ? secondFactorFields(Provider.remember, token) : {});
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    if (error.serverMessage === NEW_DEVICE) return new NewDeviceStep(credentials);
    if (!error.body?.TwoFactorProviders2) throw error;
    remembered.set("");
    return secondStep(credentials, error.body.TwoFactorProviders2);
  }
}

/** @param {Credentials} credentials @param {Record<number, any>} challenges */
function secondStep(credentials, challenges) {
  const proof = { email: credentials.email, masterPasswordHash: credentials.masterKey.hash };
  return new SecondStep({
    ...proof,
    challenges,
    fetchKeyChallenge: () => send("POST", "api/two-factor/get-fido2-auth-challenge", proof),
    logIn: (fields) => logInWithCredentials(credentials, fields),
  });
}

/** @param {Credentials} credentials @param {Record<string, string>} [fields] */
export async function logInWithCredentials({ email, masterKey, password, extra }, fields) {
  const answer = await requestTokens({
    grant_type: "password",
    username: email,
    password: masterKey.hash,
    ...extra,
    ...fields,
  });
  if (answer.TwoFactorToken) rememberToken(email).set(answer.TwoFactorToken);
  const session = new Session(answer);
  if (session.mustEnrol) session.enrolmentProof = { masterPasswordHash: masterKey.hash };
  const rules = session.passwordRules;
  if (password && rules.enforceOnLogin && firstUnmetRule(password, rules)) session.passwordProblem ||= "weak";
  await session.unlockWith(masterKey);
  return session;
}

/** @param {Record<string, string>} fields The fields of one grant type. */
export function requestTokens(fields) {
  const form = new URLSearchParams({ client_id: CLIENT_ID, scope: "api offline_access", ...deviceFields(), ...fields });
  return send("POST", "identity/connect/token", form);
}
