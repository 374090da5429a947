// Reads what a client asks of a connector page. All of it comes from the address, so none of it is trusted.

/**
 * @typedef {object} ConnectorRequest
 * @property {PublicKeyCredentialRequestOptions} options
 * @property {Labels} labels Texts in the client's language.
 */

/** @typedef {{heading?: string, button?: string, waiting?: string, back?: string}} Labels */

/**
 * @param {URLSearchParams} query
 * @returns {ConnectorRequest}
 * @throws {Error} with a message for the user.
 */
export function readRequest(query) {
  const data = query.get("data");
  if (!data) throw new Error("This link holds no login request. Start the login from your app.");

  const { options, labels } = decode(data, query);
  if (options.allowCredentials?.length) return { options, labels };
  // With no key named, the browser would offer any passkey for this site, which is more than a second factor.
  throw new Error("This login request names no security key. Use another method or your recovery code.");
}

/**
 * A parameter that clients percent-encode twice.
 * @param {URLSearchParams} query
 * @param {string} name
 * @returns {string | undefined}
 */
export function twiceEncoded(query, name) {
  const value = query.get(name);
  if (!value) return undefined;
  try {
    return decodeURIComponent(value);
  } catch {
    return value;
  }
}

/**
 * Version 1 has the options in `data` and the labels beside it. Version 2 wraps both in `data`.
 * @param {string} data
 * @param {URLSearchParams} query
 * @returns {ConnectorRequest}
 */
function decode(data, query) {
  try {
    const json = JSON.parse(new TextDecoder().decode(fromBase64(data)));
    if (query.get("v") === "1") {
      const labels = {
        button: twiceEncoded(query, "btnText"),
        waiting: twiceEncoded(query, "btnAwaitingInteractionText"),
      };
      return { options: toOptions(json), labels };
    }
    const labels = { heading: text(json.headerText), button: text(json.btnText), back: text(json.btnReturnText) };
    return { options: toOptions(JSON.parse(json.data)), labels };
  } catch (cause) {
    throw new Error("The login request in this link is damaged. Start the login again from your app.", { cause });
  }
}

/**
 * Takes only what a second factor needs, so that a crafted link cannot ask the key for secrets such as PRF output.
 * @param {PublicKeyCredentialRequestOptionsJSON} json
 * @returns {PublicKeyCredentialRequestOptions}
 */
function toOptions(json) {
  const appid = text(json.extensions?.appid);
  return {
    challenge: fromBase64(json.challenge),
    rpId: text(json.rpId),
    timeout: json.timeout ?? undefined,
    userVerification: /** @type {UserVerificationRequirement | undefined} */ (text(json.userVerification)),
    allowCredentials: json.allowCredentials?.map(({ id, transports }) => ({
      type: "public-key",
      id: fromBase64(id),
      transports: /** @type {AuthenticatorTransport[] | undefined} */ (transports ?? undefined),
    })),
    extensions: appid ? { appid } : {},
  };
}

/**
 * Reads both alphabets. The mobile apps do not escape "+" in the address, so it arrives as a space.
 * @param {string} encoded
 * @returns {Uint8Array<ArrayBuffer>}
 */
function fromBase64(encoded) {
  const binary = atob(encoded.replace(/[ -]/g, "+").replaceAll("_", "/"));
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}

/**
 * @param {unknown} value
 * @returns {string | undefined}
 */
function text(value) {
  return typeof value === "string" && value !== "" ? value : undefined;
}
