// What becomes of a code: a session, which is still locked, or one more step.
/** @import { MasterKey } from "../crypto/master-key.js" */
/** @import { Code } from "./handshake.js" */

import { ApiError } from "../api/http.js";
import { rememberToken } from "../browser/storage.js";
import { requestTokens, withMasterKey } from "../session/password-login.js";
import { Provider, SecondStep, secondFactorFields } from "../session/second-step.js";
import { Session } from "../session/session.js";
import { newAccountKeys } from "../signup/signup.js";

/** @typedef {Code & { masterKey?: MasterKey }} Claim The master key is there if the server asked for the password. */

/** @param {Claim} claim @param {any} refusal The server's answer that requires a second factor. */
function secondStep(claim, { Email: email, TwoFactorProviders2: challenges, SsoEmail2faSessionToken: ssoToken }) {
  if (ssoToken) challenges[Provider.email].ssoToken = ssoToken;
  return new SecondStep({
    email,
    challenges,
    async fetchKeyChallenge() {
      const answer = await ask(claim);
      return answer.TwoFactorProviders2 ? answer.TwoFactorProviders2[Provider.webAuthn] : startSession(claim, answer);
    },
    logIn: async (fields) => startSession(claim, await exchangeCode(claim, fields)),
  });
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

/** @param {Claim} claim @returns {Promise<Session | SecondStep | OwnerStep | FirstPasswordStep>} */
export async function redeem(claim) {
  let answer = await ask(claim);
  if (answer.code === "link") return new OwnerStep(claim, answer.Email);
  // Whose login this is, and so whether this browser is remembered, shows only now.
  const remembered = answer.TwoFactorProviders2 && rememberToken(answer.Email).get();
  if (remembered) answer = await ask(claim, secondFactorFields(Provider.remember, remembered));
  if (answer.TwoFactorProviders2) {
    rememberToken(answer.Email).set("");
    return secondStep(claim, answer);
  }
  return answer.UserDecryptionOptions.HasMasterPassword ? startSession(claim, answer) : new FirstPasswordStep(answer);
}

/** Like `exchangeCode`, but a refusal that asks for more is an answer too. @param {Claim} claim @param {Record<string, string>} [fields] */
function ask(claim, fields) {
  return exchangeCode(claim, fields).catch((error) => {
    if (error instanceof ApiError && (error.body?.TwoFactorProviders2 || error.code === "link")) return error.body;
    throw error;
  });
}

/** @param {Claim} claim @param {Record<string, string>} [fields] */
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
