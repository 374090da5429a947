// Asks the security key to sign, and words the result the way clients expect it.

/** @type {Map<string, string>} */
const explanations = new Map([
  ["NotAllowedError", "The request was cancelled or timed out, or this key is not registered to your account."],
  [
    "SecurityError",
    "This page’s address does not match the one your keys belong to. Check the server URL in your app.",
  ],
]);

/**
 * @param {PublicKeyCredentialRequestOptions} options
 * @param {AbortSignal} [signal]
 * @returns {Promise<string>} what the client sends on, untouched, as its two-factor token.
 */
export async function requestToken(options, signal) {
  if (!window.PublicKeyCredential) {
    throw new Error(
      window.isSecureContext ? "This browser does not support security keys." : "Security keys work only over HTTPS.",
    );
  }
  const credential = /** @type {PublicKeyCredential | null} */ (
    await navigator.credentials.get({ publicKey: options, signal })
  );
  if (!credential) throw new Error("The browser found no security key.");

  const response = /** @type {AuthenticatorAssertionResponse} */ (credential.response);
  return JSON.stringify({
    id: credential.id,
    rawId: toBase64Url(credential.rawId),
    type: credential.type,
    extensions: credential.getClientExtensionResults(),
    response: {
      authenticatorData: toBase64Url(response.authenticatorData),
      clientDataJson: toBase64Url(response.clientDataJSON),
      signature: toBase64Url(response.signature),
    },
  });
}

/**
 * @param {unknown} error
 * @returns {string} a sentence for the user.
 */
export function explain(error) {
  return error instanceof Error ? (explanations.get(error.name) ?? error.message) : String(error);
}

/**
 * @param {ArrayBuffer} bytes
 * @returns {string}
 */
function toBase64Url(bytes) {
  const standard = btoa(String.fromCharCode(...new Uint8Array(bytes)));
  return standard.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}
