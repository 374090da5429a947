// The two WebAuthn ceremonies, between the server's JSON and the browser's buffers.
// PublicKeyCredential's own JSON methods would shut out Safari before 18.4, and would include the PRF output.

import { ApiError } from "../api/http.js";
import { fromBase64, toBase64Url } from "../crypto/encoding.js";
import { prfSalt } from "../crypto/passkey-keys.js";
/** @import { Bytes } from "../crypto/encoding.js" */
/** @import { Section } from "./inspector-decode.js" */
import { phrase, t } from "../i18n/i18n.js";
import { describeAnswer, describeOptions } from "./inspector-decode.js";
import { ceremonyLog } from "./inspector-log.js";

/**
 * @typedef {object} Ceremony
 * @property {string} title What the inspector calls it.
 * @property {any} options As the server sent them.
 * @property {AbortSignal} [signal]
 * @property {boolean} [prf] Asks for the secret that opens the vault.
 * @property {boolean} [autofill] Waits, without a prompt, until the user picks a passkey in a form field.
 */

/**
 * @typedef {object} Answer
 * @property {{ id: string }} credential All that the server may see.
 * @property {boolean} supportsPrf
 * @property {Bytes | null} prfOutput
 */

/** @type {Record<string, string>} */
const EXPLANATIONS = {
  NotAllowedError: phrase(
    "No key answered: the request was cancelled, timed out, or the key is not the right one. Try again.",
  ),
  InvalidStateError: phrase("This key is already registered to your account."),
  SecurityError: phrase(
    "Security keys do not work at this address. Open the vault by the domain name it was set up with.",
  ),
  NotSupportedError: phrase("This browser or device does not support that kind of key."),
  ConstraintError: phrase("This key cannot do what the server requires, such as asking for a PIN."),
};

/**
 * Has an authenticator make a credential.
 * @template T
 * @param {Ceremony} ceremony
 * @param {(answer: Answer) => Promise<T>} submit Sends it to the server.
 */
export async function register(ceremony, submit) {
  const { options, signal } = ceremony;
  const publicKey = {
    ...(await commonOptions(ceremony)),
    user: { ...options.user, id: fromBase64(options.user.id) },
    excludeCredentials: descriptors(options.excludeCredentials),
  };
  return run(ceremony, () => navigator.credentials.create({ publicKey, signal }), submit);
}

/**
 * Has an authenticator sign a challenge.
 * @template T
 * @param {Ceremony} ceremony
 * @param {(answer: Answer) => Promise<T>} submit Sends the signature to the server.
 */
export async function authenticate(ceremony, submit) {
  const { options, signal, autofill } = ceremony;
  const publicKey = { ...(await commonOptions(ceremony)), allowCredentials: descriptors(options.allowCredentials) };
  const mediation = autofill ? "conditional" : "optional";
  return run(ceremony, () => navigator.credentials.get({ publicKey, signal, mediation }), submit);
}

/**
 * Starts a ceremony once more if its challenge was used or has expired, as it can while a dialog waits for the user.
 * @template T
 * @param {() => Promise<T>} perform Fetches a challenge, and answers it.
 */
export function withFreshChallenge(perform) {
  return perform().catch((error) => {
    if (error instanceof ApiError && (error.code === "challenge" || error.code === "expired")) return perform();
    throw error;
  });
}

/**
 * @template T
 * @param {Ceremony} ceremony
 * @param {() => Promise<Credential | null>} ask
 * @param {(answer: Answer) => Promise<T>} submit
 */
async function run({ title, options, prf = false, autofill }, ask, submit) {
  /** @type {Section[]} */
  const sections = [describeOptions(options, prf)];
  try {
    const credential = await withExplainedErrors(ask);
    const answer = readAnswer(credential);
    sections.push(...(await describeAnswer(credential, options, prf && describePrf(answer))));
    const result = await submit(answer);
    ceremonyLog.add(title, sections);
    return result;
  } catch (error) {
    const unusedAutofill = autofill && sections.length === 1;
    if (!unusedAutofill) ceremonyLog.add(title, sections, error);
    throw error;
  }
}

/** @param {() => Promise<Credential | null>} ask */
async function withExplainedErrors(ask) {
  if (!("PublicKeyCredential" in globalThis)) throw new Error(t("This browser supports neither keys nor passkeys."));
  try {
    return /** @type {PublicKeyCredential} */ (await ask());
  } catch (cause) {
    const explanation = cause instanceof DOMException && EXPLANATIONS[cause.name];
    throw explanation ? new Error(t(explanation), { cause }) : cause;
  }
}

/** @param {Ceremony} ceremony */
async function commonOptions({ options, prf }) {
  const extensions = { ...options.extensions, prf: prf ? { eval: { first: await prfSalt() } } : undefined };
  return { ...options, challenge: fromBase64(options.challenge), extensions };
}

/** @param {{ id: string }[] | null | undefined} list */
function descriptors(list) {
  return (list ?? []).map((descriptor) => ({ ...descriptor, id: fromBase64(descriptor.id) }));
}

/** @param {PublicKeyCredential} answered @returns {Answer} */
function readAnswer(answered) {
  const { id, rawId, type, authenticatorAttachment } = answered;
  const { prf } = answered.getClientExtensionResults();
  const output = /** @type {ArrayBuffer | undefined} */ (prf?.results?.first);
  const response = encodeResponse(answered.response);
  const credential = { id, rawId: toBase64Url(rawId), type, authenticatorAttachment, response };
  return {
    credential,
    supportsPrf: Boolean(prf?.enabled || output),
    prfOutput: output ? new Uint8Array(output) : null,
  };
}

/** @param {AuthenticatorResponse} response */
function encodeResponse(response) {
  const clientDataJSON = toBase64Url(response.clientDataJSON);
  if ("attestationObject" in response) {
    const created = /** @type {AuthenticatorAttestationResponse} */ (response);
    const attestationObject = toBase64Url(created.attestationObject);
    return { clientDataJSON, attestationObject, transports: created.getTransports?.() ?? [] };
  }
  const { authenticatorData, signature, userHandle } = /** @type {AuthenticatorAssertionResponse} */ (response);
  return {
    clientDataJSON,
    authenticatorData: toBase64Url(authenticatorData),
    signature: toBase64Url(signature),
    userHandle: userHandle ? toBase64Url(userHandle) : undefined,
  };
}

/** @param {Answer} answer */
function describePrf({ supportsPrf, prfOutput }) {
  if (prfOutput) return t("Output received (never shown, never sent)");
  return supportsPrf ? t("Supported, no output yet") : t("Not supported");
}
