// The two WebAuthn ceremonies, between the server's JSON and the browser's buffers.
// PublicKeyCredential's own JSON methods would shut out Safari before 18.4.

import { fromBase64, toBase64Url } from "../crypto/encoding.js";

/** @type {Record<string, string>} */
const EXPLANATIONS = {
  NotAllowedError: "No key answered: the request was cancelled, timed out, or the key is not the right one. Try again.",
  InvalidStateError: "This key is already registered to your account.",
  SecurityError: "Security keys do not work at this address. Open the vault by the domain name it was set up with.",
  NotSupportedError: "This browser or device does not support that kind of key.",
  ConstraintError: "This key cannot do what the server requires, such as asking for a PIN.",
};

/** @param {any} options Creation options as JSON. @param {AbortSignal} signal */
export async function createCredential(options, signal) {
  const publicKey = {
    ...options,
    challenge: fromBase64(options.challenge),
    user: { ...options.user, id: fromBase64(options.user.id) },
    excludeCredentials: descriptors(options.excludeCredentials),
  };
  const credential = await ceremony(() => navigator.credentials.create({ publicKey, signal }));
  const response = /** @type {AuthenticatorAttestationResponse} */ (credential.response);
  return {
    ...identify(credential),
    authenticatorAttachment: credential.authenticatorAttachment,
    response: {
      clientDataJSON: toBase64Url(response.clientDataJSON),
      attestationObject: toBase64Url(response.attestationObject),
      transports: response.getTransports(),
    },
  };
}

/** @param {any} options Request options as JSON. @param {AbortSignal} signal */
export async function getAssertion(options, signal) {
  const publicKey = {
    ...options,
    challenge: fromBase64(options.challenge),
    allowCredentials: descriptors(options.allowCredentials),
  };
  const credential = await ceremony(() => navigator.credentials.get({ publicKey, signal }));
  const response = /** @type {AuthenticatorAssertionResponse} */ (credential.response);
  return {
    ...identify(credential),
    response: {
      clientDataJSON: toBase64Url(response.clientDataJSON),
      authenticatorData: toBase64Url(response.authenticatorData),
      signature: toBase64Url(response.signature),
    },
  };
}

/** @param {() => Promise<Credential | null>} run */
async function ceremony(run) {
  if (!("PublicKeyCredential" in globalThis)) throw new Error("This browser does not support security keys.");
  try {
    return /** @type {PublicKeyCredential} */ (await run());
  } catch (cause) {
    const explanation = cause instanceof DOMException && EXPLANATIONS[cause.name];
    throw explanation ? new Error(explanation, { cause }) : cause;
  }
}

/** @param {{ id: string }[] | null | undefined} list */
function descriptors(list) {
  return (list ?? []).map((descriptor) => ({ ...descriptor, id: fromBase64(descriptor.id) }));
}

/**
 * Extension results are left out: they can hold secrets that the server must not see.
 * @param {PublicKeyCredential} credential
 */
function identify({ id, rawId, type }) {
  return { id, rawId: toBase64Url(rawId), type, clientExtensionResults: {} };
}
