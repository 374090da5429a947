// How a passkey opens the vault. Its PRF output wraps a private key, and the user key is encrypted to the public
// one, so that a new user key can be handed to every passkey without any of them being present.

/** @import { Bytes } from "./encoding.js" */
import { fromBase64, toUtf8 } from "./encoding.js";
import { createKeyPair, decryptWith } from "./key-pair.js";
import { stretch } from "./master-key.js";
import { UserKey } from "./user-key.js";

/** What every Bitwarden client asks a passkey's PRF. */
export function prfSalt() {
  return crypto.subtle.digest("SHA-256", toUtf8("passwordless-login"));
}

/** @param {Bytes} prfOutput @param {UserKey} userKey */
export async function createKeySet(prfOutput, userKey) {
  const { publicKey, encryptedPrivateKey } = await createKeyPair(await stretch(prfOutput));
  return { encryptedPrivateKey, ...(await shareUserKey(userKey, fromBase64(publicKey))) };
}

/**
 * The public key is stored encrypted, so that the server cannot put its own in that place.
 * @param {UserKey} userKey
 * @param {Bytes} publicKey
 */
export async function shareUserKey(userKey, publicKey) {
  return { encryptedPublicKey: await userKey.encrypt(publicKey), encryptedUserKey: await userKey.wrapFor(publicKey) };
}

/** @param {Bytes} prfOutput @param {{ encryptedPrivateKey: string, encryptedUserKey: string }} keySet */
export async function decryptKeySet(prfOutput, { encryptedPrivateKey, encryptedUserKey }) {
  const privateKey = await (await stretch(prfOutput)).decrypt(encryptedPrivateKey);
  return UserKey.import(await decryptWith(privateKey, encryptedUserKey));
}
