// The side of the device that requests the login.

import { ApiError, send } from "../api/http.js";
import { deviceFields, rememberToken } from "../browser/storage.js";
import { randomBytes, toBase64Url } from "../crypto/encoding.js";
import { createKeyPair, decryptWith } from "../crypto/key-pair.js";
import { UserKey } from "../crypto/user-key.js";
import { t } from "../i18n/i18n.js";
import { requestTokens } from "../session/password-login.js";
import { Provider, SecondStep, secondFactorFields } from "../session/second-step.js";
import { Session } from "../session/session.js";
import { requestFingerprint } from "./fingerprint.js";

/** A denial sends no notification, so only asking again finds every answer. */
const POLL_MS = 2000;
const CODE_BYTES = 18;

/** @typedef {{ email: string, id: string, accessCode: string, userKey: UserKey }} Approval */

/**
 * Asks the account's other devices. The key pair is made for this request, and stays in memory.
 * @param {string} email
 */
export async function requestLogin(email) {
  const wrapper = await UserKey.random();
  const { publicKey, encryptedPrivateKey } = await createKeyPair(wrapper);
  const fingerprint = await requestFingerprint(email, publicKey);
  const accessCode = toBase64Url(randomBytes(CODE_BYTES));
  const { deviceIdentifier, deviceType } = deviceFields();
  const question = { email, publicKey, accessCode, deviceIdentifier, type: 0 };
  const { id } = await send("POST", "api/auth-requests", question, undefined, { "Device-Type": deviceType });

  /** @param {AbortSignal} signal */
  async function outcome(signal) {
    const key = await awaitKey(`api/auth-requests/${encodeURIComponent(id)}/response?code=${accessCode}`, signal);
    const userKey = await UserKey.import(await decryptWith(await wrapper.decrypt(encryptedPrivateKey), key));
    return firstStep({ email, id, accessCode, userKey });
  }
  return { fingerprint, outcome };
}

/** @param {string} path @param {AbortSignal} signal @returns {Promise<string>} */
async function awaitKey(path, signal) {
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    signal.throwIfAborted();
    const answer = await send("GET", path).catch((cause) => {
      // A lost connection may come back while the request lasts.
      if (!(cause instanceof ApiError) || cause.status >= 500) return null;
      throw cause.status === 404 ? new Error(t("The request has expired."), { cause }) : cause;
    });
    if (answer?.requestApproved) return answer.key;
    if (answer?.responseDate) throw new Error(t("The request was denied."));
  }
}

/** @param {Approval} approval @param {Record<number, any>} challenges By provider. @returns {SecondStep} */
function secondStep(approval, challenges) {
  const proof = { authRequestId: approval.id, authRequestAccessCode: approval.accessCode };
  if (challenges[Provider.email]) challenges[Provider.email].proof = proof;
  return new SecondStep({
    email: approval.email,
    challenges,
    async fetchKeyChallenge() {
      const result = await firstStep(approval);
      return result instanceof Session ? result : result.challenges[Provider.webAuthn];
    },
    logIn: (fields) => logInWithApproval(approval, fields),
  });
}

/** @param {Approval} approval @returns {Promise<Session | SecondStep>} */
function firstStep(approval) {
  const remembered = rememberToken(approval.email);
  const token = remembered.get();
  return logInWithApproval(approval, token ? secondFactorFields(Provider.remember, token) : {}).catch((error) => {
    if (!error.body?.TwoFactorProviders2) throw error;
    remembered.set("");
    return secondStep(approval, error.body.TwoFactorProviders2);
  });
}

/** @param {Approval} approval @param {Record<string, string>} fields */
async function logInWithApproval({ email, id, accessCode, userKey }, fields) {
  const proof = { grant_type: "password", username: email, password: accessCode, authRequest: id };
  const answer = await requestTokens({ ...proof, ...fields });
  // Under any key but the account's, new items would be lost.
  if (answer.PrivateKey) await userKey.decrypt(answer.PrivateKey);
  if (answer.TwoFactorToken) rememberToken(email).set(answer.TwoFactorToken);
  const session = new Session(answer);
  session.unlock(userKey);
  return session;
}
