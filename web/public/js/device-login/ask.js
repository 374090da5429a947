// The asking side.
import { deviceFields, rememberToken } from "../account/device.js";
import { Provider, requestTokens, secondFactorFields, withoutSeparators } from "../account/login.js";
import { Session } from "../account/session.js";
import { authenticate } from "../account/webauthn.js";
import { ApiError, send } from "../api/http.js";
import { randomBytes, toBase64Url } from "../crypto/encoding.js";
import { createKeyPair, decryptWith } from "../crypto/key-pair.js";
import { UserKey } from "../crypto/user-key.js";
import { t } from "../i18n/i18n.js";
import { requestFingerprint } from "./fingerprint.js";

/** A denial sends no notification, so only asking again finds every answer. */
const POLL_MS = 2000;
const CODE_BYTES = 18;
const EMAIL_PROVIDER = 1;

/** @typedef {{ email: string, id: string, accessCode: string, userKey: UserKey }} Approval */

/** Asks the account's other devices. The key pair is made for this request, and stays in memory. @param {string} email */
export async function askToLogIn(email) {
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

/** Another device approved, and the account has a second factor. The screens take it for a SecondStep. */
export class ApprovedSecondStep {
  #approval;
  masterPasswordHash = "";

  /** @param {Approval} approval @param {Record<number, any>} challenges By provider. */
  constructor(approval, challenges) {
    this.#approval = approval;
    this.email = approval.email;
    this.challenges = challenges;
    this.providers = Object.keys(challenges).map(Number);
    const proof = { authRequestId: approval.id, authRequestAccessCode: approval.accessCode };
    if (challenges[EMAIL_PROVIDER]) challenges[EMAIL_PROVIDER].proof = proof;
  }

  /** Each call asks for its own challenge. @param {boolean} remember @param {AbortSignal} signal */
  async withKey(remember, signal) {
    const asked = await firstStep(this.#approval);
    if (asked instanceof Session) return asked;
    const options = asked.challenges[Provider.webAuthn];
    return authenticate({ title: t("Log in with a security key"), options, signal }, ({ credential }) =>
      this.withToken(Provider.webAuthn, JSON.stringify(credential), remember),
    );
  }

  /** @param {string} code */
  withRecoveryCode(code) {
    return this.withToken(Provider.recoveryCode, withoutSeparators(code));
  }

  /** @param {number} provider @param {string} token @param {boolean} [remember] */
  withToken(provider, token, remember) {
    return grant(this.#approval, secondFactorFields(provider, token, remember));
  }
}

/** @param {Approval} approval @returns {Promise<Session | ApprovedSecondStep>} */
function firstStep(approval) {
  const remembered = rememberToken(approval.email);
  const token = remembered.get();
  return grant(approval, token ? secondFactorFields(Provider.remember, token) : {}).catch((error) => {
    if (!error.body?.TwoFactorProviders2) throw error;
    remembered.set("");
    return new ApprovedSecondStep(approval, error.body.TwoFactorProviders2);
  });
}

/** @param {Approval} approval @param {Record<string, string>} fields */
async function grant({ email, id, accessCode, userKey }, fields) {
  const proof = { grant_type: "password", username: email, password: accessCode, authRequest: id };
  const answer = await requestTokens({ ...proof, ...fields });
  // Under any key but the account's, new items would be lost.
  if (answer.PrivateKey) await userKey.decrypt(answer.PrivateKey);
  if (answer.TwoFactorToken) rememberToken(email).set(answer.TwoFactorToken);
  const session = new Session(answer);
  session.unlock(userKey);
  return session;
}
