// SSH keys in OpenSSH's format, which is the one that the desktop app's agent reads.

/** @import { Bytes } from "../crypto/encoding.js" */
import { concat, fromBase64, fromUtf8, randomBytes, toBase64, toUtf8 } from "../crypto/encoding.js";
import { t } from "../i18n/i18n.js";

/** @typedef {{ privateKey: string, publicKey: string, keyFingerprint: string }} SshKey */

const MAGIC = "openssh-key-v1\0";
const LABEL = "OPENSSH PRIVATE KEY";
const RSA = { name: "RSASSA-PKCS1-v1_5", hash: "SHA-256" };
/** The version and algorithm with which PKCS #8 introduces an RSA key. */
const RSA_HEADER = fromBase64("AgEAMA0GCSqGSIb3DQEBAQUA");

export async function generateSshKey() {
  const pair = await crypto.subtle.generateKey("Ed25519", true, ["sign", "verify"]).catch((cause) => {
    throw new Error(t("This browser cannot make Ed25519 keys. Paste one from ssh-keygen."), { cause });
  });
  return describe(await toOpenSsh(/** @type {CryptoKeyPair} */ (pair).privateKey));
}

/** Reads a pasted private key: OpenSSH's, or Ed25519 or RSA in PEM. @param {string} text @returns {Promise<SshKey>} */
export async function readSshKey(text) {
  const [, label, body] = /-----BEGIN ([A-Z ]*PRIVATE KEY)-----(.*?)-----END \1-----/s.exec(text) ?? [];
  if (!label) throw new Error(t("Paste the whole private key, from its BEGIN line to its END line."));
  const key = label.includes("ENCRYPTED") || body.includes("Proc-Type") ? null : await convert(label, body);
  if (!key)
    throw new Error(
      t("The key has a passphrase. Make a copy, remove its passphrase with ssh-keygen -p, and paste the copy."),
    );
  return key;
}

/** @param {string} label @param {string} body @returns {Promise<SshKey | null>} Null if it has a passphrase. */
async function convert(label, body) {
  try {
    const bytes = fromBase64(body.replace(/\s/g, ""));
    if (label === LABEL) {
      const [cipherName] = split(bytes.subarray(MAGIC.length), 1);
      return fromUtf8(cipherName) === "none" ? await describe(bytes) : null;
    }
    const pkcs8 = label === "RSA PRIVATE KEY" ? der(0x30, concat(RSA_HEADER, der(0x04, bytes))) : bytes;
    /** @param {AlgorithmIdentifier | RsaHashedImportParams} algorithm */
    const importAs = (algorithm) => crypto.subtle.importKey("pkcs8", pkcs8, algorithm, true, ["sign"]);
    const key = await importAs(RSA).catch(() => importAs("Ed25519"));
    return await describe(await toOpenSsh(key));
  } catch (cause) {
    throw new Error(t("The key is damaged, or of a kind that must first be converted with ssh-keygen -p."), { cause });
  }
}

/** @param {Bytes} file @returns {Promise<SshKey>} */
async function describe(file) {
  if (fromUtf8(file.subarray(0, MAGIC.length)) !== MAGIC) throw new Error("This is not an OpenSSH key.");
  // Cipher, KDF and its options come first, and then the number of keys.
  const header = strings(...split(file.subarray(MAGIC.length), 3));
  const [blob] = split(file.subarray(MAGIC.length + header.length + 4), 2);
  const digest = toBase64(await crypto.subtle.digest("SHA-256", blob));
  return {
    privateKey: `-----BEGIN ${LABEL}-----\n${toBase64(file).replace(/.{1,70}/g, "$&\n")}-----END ${LABEL}-----\n`,
    publicKey: `${fromUtf8(split(blob, 1)[0])} ${toBase64(blob)}`,
    keyFingerprint: `SHA256:${digest.replaceAll("=", "")}`,
  };
}

/** @param {CryptoKey} key */
async function toOpenSsh(key) {
  const jwk = /** @type {Record<string, string>} */ (await crypto.subtle.exportKey("jwk", key));
  /** @param {string} names */
  const numbers = (names) =>
    names.split(" ").map((name) => {
      const bytes = fromBase64(jwk[name]);
      return bytes[0] < 0x80 ? bytes : concat(Uint8Array.of(0), bytes);
    });
  const isRsa = jwk.kty === "RSA";
  const blob = isRsa ? strings("ssh-rsa", ...numbers("e n")) : strings("ssh-ed25519", fromBase64(jwk.x));
  const secret = isRsa
    ? strings("ssh-rsa", ...numbers("n e d qi p q"))
    : concat(blob, strings(concat(fromBase64(jwk.d), fromBase64(jwk.x))));
  const check = randomBytes(4);
  const section = concat(check, check, secret, strings(""));
  const padding = Uint8Array.from({ length: -section.length & 7 }, (_, at) => at + 1);
  return concat(toUtf8(MAGIC), strings("none", "none", ""), uint32(1), strings(blob, concat(section, padding)));
}

/** @param {number} number */
const uint32 = (number) => Uint8Array.of(number >>> 24, number >>> 16, number >>> 8, number);

/** Each part behind its length. @param {(string | Bytes)[]} parts */
function strings(...parts) {
  const encoded = parts.map((part) => (typeof part === "string" ? toUtf8(part) : part));
  return concat(...encoded.flatMap((bytes) => [uint32(bytes.length), bytes]));
}

/** The reverse of `strings`. @param {Bytes} bytes @param {number} count @returns {Bytes[]} */
function split(bytes, count) {
  if (count === 0) return [];
  const end = 4 + new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getUint32(0);
  if (end > bytes.length) throw new RangeError("The key is cut short.");
  return [bytes.subarray(4, end), ...split(bytes.subarray(end), count - 1)];
}

/** For content of 256 bytes or more. @param {number} tag @param {Bytes} content */
function der(tag, content) {
  return concat(Uint8Array.of(tag, 0x82, content.length >> 8, content.length), content);
}
