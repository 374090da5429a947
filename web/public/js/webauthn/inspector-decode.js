// Turns WebAuthn's messages into labelled text. Each value is picked by name, so that nothing secret can slip in:
// no extension output, no signature, no token.

import { fromUtf8, toBase64Url, toUtf8 } from "../crypto/encoding.js";
/** @import { Bytes } from "../crypto/encoding.js" */
import { phrase, t } from "../i18n/i18n.js";

/**
 * @typedef {[label: string, value: string | false | undefined, check?: string]} Row `check` is the server's code for
 *   refusing it.
 */
/** @typedef {{ title: string, rows: Row[] }} Section */

/** @type {Record<number, string>} */
const ALGORITHMS = { "-7": "ES256", "-8": "EdDSA", "-35": "ES384", "-36": "ES512", "-37": "PS256", "-257": "RS256" };

/** @type {[bit: number, label: string, check?: string][]} */
const FLAGS = [
  [0x01, phrase("User present (UP)"), "userPresence"],
  [0x04, phrase("User verified (UV)"), "userVerification"],
  [0x08, phrase("Backup eligible (BE)"), "backup"],
  [0x10, phrase("Backed up (BS)"), "backup"],
  [0x40, phrase("Credential data (AT)")],
  [0x80, phrase("Extension data (ED)")],
];

/** Where the parts of authenticator data begin. */
const OFFSET = { flags: 32, counter: 33, aaguid: 37, credential: 53 };

/** @param {any} options Of either ceremony, as JSON. @param {boolean} prf @returns {Section} */
export function describeOptions(options, prf) {
  const selection = options.authenticatorSelection;
  /** @type {{ alg: number }[] | undefined} */
  const algorithms = options.pubKeyCredParams;
  return {
    title: t("Options from the server"),
    rows: [
      [t("Relying party"), relyingParty(options)],
      [t("Challenge"), options.challenge],
      [t("Timeout"), options.timeout && `${options.timeout / 1000} s`, "expired"],
      [t("User"), options.user?.name],
      [t("User verification"), (selection ?? options).userVerification],
      [t("Discoverable"), selection?.residentKey],
      [t("Authenticator attachment"), selection && (selection.authenticatorAttachment || "any")],
      [t("Algorithms"), algorithms?.map(({ alg }) => algorithmName(alg)).join(", ")],
      [t("Attestation"), options.attestation],
      options.user
        ? [t("Excluded credentials"), listIds(options.excludeCredentials) || t("None")]
        : [t("Allowed credentials"), listIds(options.allowCredentials) || t("Any passkey for this site")],
      ["PRF", prf && t("Requested by this page")],
    ],
  };
}

/**
 * @param {PublicKeyCredential} credential
 * @param {any} options
 * @param {string | false} prfStatus
 * @returns {Promise<Section[]>}
 */
export async function describeAnswer({ id, authenticatorAttachment, response }, options, prfStatus) {
  const answer = /** @type {Partial<AuthenticatorAttestationResponse & AuthenticatorAssertionResponse>} */ (response);
  const authenticatorData = answer.authenticatorData ?? answer.getAuthenticatorData?.();
  const algorithm = answer.getPublicKeyAlgorithm?.();
  /** @type {Row[]} */
  const rows = [
    [t("Credential ID"), id, "credential"],
    [t("User handle"), !!answer.userHandle && toBase64Url(answer.userHandle)],
    [t("Authenticator attachment"), authenticatorAttachment ?? undefined],
    [t("Transports"), answer.getTransports?.().join(", ")],
    [t("Algorithm"), !!algorithm && algorithmName(algorithm)],
    [t("Attestation format"), answer.attestationObject && attestationFormat(answer.attestationObject), "attestation"],
    [t("Signature"), answer.signature && `${answer.signature.byteLength} bytes`, "signature"],
    ["PRF", prfStatus],
  ];
  return [
    describeClientData(new Uint8Array(response.clientDataJSON)),
    ...(authenticatorData ? [await describeAuthenticatorData(new Uint8Array(authenticatorData), options)] : []),
    { title: t("Credential"), rows },
  ];
}

/** @param {Bytes} json @returns {Section} */
function describeClientData(json) {
  const { type, challenge, origin, crossOrigin, topOrigin } = JSON.parse(fromUtf8(json));
  return {
    title: t("Client data from the browser"),
    rows: [
      [t("Type"), type, "type"],
      [t("Challenge"), challenge, "challenge"],
      [t("Origin"), origin, "origin"],
      [t("Cross-origin"), yesOrNo(crossOrigin), "topOrigin"],
      [t("Top origin"), topOrigin, "topOrigin"],
    ],
  };
}

/** @param {Bytes} data @param {any} options @returns {Promise<Section>} */
async function describeAuthenticatorData(data, options) {
  const hash = hex(data.subarray(0, OFFSET.flags));
  /** @param {string} name */
  const signedFor = async (name) => hash === hex(new Uint8Array(await crypto.subtle.digest("SHA-256", toUtf8(name))));
  const appId = options.extensions?.appid; // what a key from the days of U2F signs for
  const rpId = appId && (await signedFor(appId)) ? appId : relyingParty(options);
  const matches = await signedFor(rpId);
  const aaguid = options.user && hex(data.subarray(OFFSET.aaguid, OFFSET.credential));
  return {
    title: t("Authenticator data"),
    rows: [
      [
        t("Relying party hash"),
        `${hash} (${matches ? t("matches {rpId}", { rpId }) : t("does not match {rpId}", { rpId })})`,
        "rpId",
      ],
      ...FLAGS.map(([bit, label, check]) => /** @type {Row} */ ([t(label), yesOrNo(data[OFFSET.flags] & bit), check])),
      [t("Signature counter"), String(new DataView(data.buffer).getUint32(OFFSET.counter)), "counter"],
      [t("Model (AAGUID)"), aaguid?.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-")],
    ],
  };
}

/** Canonical CBOR puts "fmt" first, followed by a short text. @param {ArrayBuffer} attestationObject */
function attestationFormat(attestationObject) {
  const bytes = new Uint8Array(attestationObject);
  if (fromUtf8(bytes.subarray(2, 5)) !== "fmt") return t("Unknown");
  return fromUtf8(bytes.subarray(6, 6 + (bytes[5] & 0x1f)));
}

/** @param {any} options @returns {string} */
const relyingParty = (options) => options.rp?.id ?? options.rpId;

/** @param {number} number */
const algorithmName = (number) => ALGORITHMS[number] ?? `COSE ${number}`;

/** @param {{ id: string }[] | null | undefined} list */
const listIds = (list) => list?.map(({ id }) => id).join("\n");

/** @param {unknown} value */
const yesOrNo = (value) => (value ? t("Yes") : t("No"));

/** @param {Bytes} bytes */
const hex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
