// Exchanges an authorization code for a locked session, or for the next step of the login.
/** @import { MasterKey } from "../crypto/master-key.js" */
/** @import { Code } from "./redirect.js" */

import { ApiError } from "../api/http.js";
import { rememberToken } from "../browser/storage.js";
import { requestTokens, withMasterKey } from "../session/password-login.js";
import { Provider, SecondStep, secondFactorFields } from "../session/second-step.js";
import { Session } from "../session/session.js";
import { newAccountKeys } from "../signup/signup.js";

/**
 * @typedef {Code & { masterKey?: MasterKey }} CodeLogin The master key is there if the server asked for the password.
 */

/** @param {CodeLogin} codeLogin @param {any} response The server's answer that requires a second factor. */
function secondStep(codeLogin, { Email: email, TwoFactorProviders2: challenges, SsoEmail2faSessionToken: ssoToken }) {
  if (ssoToken) challenges[Provider.email].ssoToken = ssoToken;
  return new SecondStep({
    email,
    challenges,
    async fetchKeyChallenge() {
      const answer = await exchangeOrGetNextStep(codeLogin);
      return answer.TwoFactorProviders2
        ? answer.TwoFactorProviders2[Provider.webAuthn]
        : startSession(codeLogin, answer);
    },
    logIn: async (fields) => startSession(codeLogin, await exchangeCode(codeLogin, fields)),
  });
}

/** An account has the user's address, but never verified it. Its master password shows that it is theirs. */
export class LinkAccountStep {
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

/** @param {CodeLogin} codeLogin @returns {Promise<Session | SecondStep | LinkAccountStep | FirstPasswordStep>} */
export async function redeem(codeLogin) {
  let answer = await exchangeOrGetNextStep(codeLogin);
  if (answer.code === "link") return new LinkAccountStep(codeLogin, answer.Email);
  // Whose login this is, and so whether this browser is remembered, shows only now.
  const remembered = answer.TwoFactorProviders2 && rememberToken(answer.Email).get();
  if (remembered) answer = await exchangeOrGetNextStep(codeLogin, secondFactorFields(Provider.remember, remembered));
  if (answer.TwoFactorProviders2) {
    rememberToken(answer.Email).set("");
    return secondStep(codeLogin, answer);
  }
  return answer.UserDecryptionOptions.HasMasterPassword
    ? startSession(codeLogin, answer)
    : new FirstPasswordStep(answer);
}

/**
 * Like `exchangeCode`, but a refusal that asks for more is an answer too.
 * @param {CodeLogin} codeLogin
 * @param {Record<string, string>} [fields]
 */
function exchangeOrGetNextStep(codeLogin, fields) {
  return exchangeCode(codeLogin, fields).catch((error) => {
    if (error instanceof ApiError && (error.body?.TwoFactorProviders2 || error.code === "link")) return error.body;
    throw error;
  });
}

/** @param {CodeLogin} codeLogin @param {Record<string, string>} [fields] */
function exchangeCode({ code, codeVerifier, redirectUri, masterKey }, fields) {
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
