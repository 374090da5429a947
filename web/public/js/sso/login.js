// What becomes of a code: a session, which is still locked, or one more step.
/** @import { MasterKey } from "../crypto/master-key.js" */
/** @import { Code } from "./handshake.js" */
import { rememberToken } from "../account/device.js";
import { Provider, requestTokens, secondFactorFields, withMasterKey, withoutSeparators } from "../account/login.js";
import { Session } from "../account/session.js";
import { newAccountKeys } from "../account/signup.js";
import { authenticate } from "../account/webauthn.js";
import { ApiError } from "../api/http.js";
import { t } from "../i18n/i18n.js";

/** @typedef {Code & { masterKey?: MasterKey }} Claim The master key is there if the server asked for the password. */

const EMAIL_PROVIDER = 1;

/** The provider vouched for the user, whose account has a second factor. The screens take it for a SecondStep. */
export class SsoSecondStep {
  #claim;
  masterPasswordHash = "";

  /** @param {Claim} claim @param {any} refusal */
  constructor(claim, { Email, TwoFactorProviders2, SsoEmail2faSessionToken }) {
    this.#claim = claim;
    /** @type {string} */
    this.email = Email;
    /** @type {Record<number, any>} */
    this.challenges = TwoFactorProviders2;
    this.providers = Object.keys(this.challenges).map(Number);
    if (SsoEmail2faSessionToken) this.challenges[EMAIL_PROVIDER].ssoToken = SsoEmail2faSessionToken;
  }

  /** Each call asks for its own challenge. @param {boolean} remember @param {AbortSignal} signal */
  async withKey(remember, signal) {
    const asked = await ask(this.#claim);
    if (!asked.TwoFactorProviders2) return startSession(this.#claim, asked);
    const options = asked.TwoFactorProviders2[Provider.webAuthn];
    return authenticate({ title: t("Log in with a security key"), options, signal }, ({ credential }) =>
      this.withToken(Provider.webAuthn, JSON.stringify(credential), remember),
    );
  }

  /** @param {string} code */
  withRecoveryCode(code) {
    return this.withToken(Provider.recoveryCode, withoutSeparators(code));
  }

  /** @param {number} provider @param {string} token @param {boolean} [remember] */
  async withToken(provider, token, remember) {
    return startSession(this.#claim, await grant(this.#claim, secondFactorFields(provider, token, remember)));
  }
}

/** An account has the user's address, but never verified it. Its master password shows that it is theirs. */
export class OwnerStep {
  #code;

  /** @param {Code} code @param {string} email */
  constructor(code, email) {
    this.#code = code;
    this.email = email;
  }

  /** @param {string} password */
  withPassword(password) {
    return withMasterKey(this.email, password, (masterKey) => redeem({ ...this.#code, masterKey }));
  }
}

/** The account is new, and has no keys yet. */
export class FirstPasswordStep {
  #login;
  #session;

  /** @param {any} login The answer of the token route. */
  constructor(login) {
    this.#login = login;
    this.#session = new Session(login);
    this.email = this.#session.email;
  }

  /** @param {string} password @param {string} hint */
  async withPassword(password, hint) {
    const { masterKey, keys, ...credentials } = await newAccountKeys(this.email, password);
    await this.#session.send("POST", "api/accounts/set-password", { ...credentials, keys, masterPasswordHint: hint });
    const { kdf, masterKeyWrappedUserKey: Key } = credentials.masterPasswordUnlock;
    const derivation = {
      Kdf: kdf.kdfType,
      KdfIterations: kdf.iterations,
      KdfMemory: kdf.memory,
      KdfParallelism: kdf.parallelism,
    };
    return startSession({ masterKey }, { ...this.#login, ...derivation, Key, PrivateKey: keys.encryptedPrivateKey });
  }

  cancel() {
    return this.#session.revoke();
  }
}

/** @param {Claim} claim @returns {Promise<Session | SsoSecondStep | OwnerStep | FirstPasswordStep>} */
export async function redeem(claim) {
  let answer = await ask(claim);
  if (answer.code === "link") return new OwnerStep(claim, answer.Email);
  // Whose login this is, and so whether this browser is remembered, shows only now.
  const remembered = answer.TwoFactorProviders2 && rememberToken(answer.Email).get();
  if (remembered) answer = await ask(claim, secondFactorFields(Provider.remember, remembered));
  if (answer.TwoFactorProviders2) {
    rememberToken(answer.Email).set("");
    return new SsoSecondStep(claim, answer);
  }
  return answer.UserDecryptionOptions.HasMasterPassword ? startSession(claim, answer) : new FirstPasswordStep(answer);
}

/** Like `grant`, but a refusal that asks for more is an answer too. @param {Claim} claim @param {Record<string, string>} [fields] */
function ask(claim, fields) {
  return grant(claim, fields).catch((error) => {
    if (error instanceof ApiError && (error.body?.TwoFactorProviders2 || error.code === "link")) return error.body;
    throw error;
  });
}

/** @param {Claim} claim @param {Record<string, string>} [fields] */
function grant({ code, codeVerifier, redirectUri, masterKey }, fields) {
  const proof = { code, code_verifier: codeVerifier, redirect_uri: redirectUri, password: masterKey?.hash ?? "" };
  return requestTokens({ grant_type: "authorization_code", ...proof, ...fields });
}

/** @param {{ masterKey?: MasterKey }} known @param {any} login */
async function startSession({ masterKey }, login) {
  const session = new Session(login);
  if (login.TwoFactorToken) rememberToken(session.email).set(login.TwoFactorToken);
  if (masterKey) {
    if (session.mustEnrol) session.enrolmentProof = { masterPasswordHash: masterKey.hash };
    await session.unlockWith(masterKey);
  }
  return session;
}
