// Moves everything that a user key protects under a new one.

import { fromBase64 } from "../crypto/encoding.js";
import { shareUserKey } from "../crypto/passkey-keys.js";
import { DecryptionError } from "../crypto/symmetric-key.js";
/** @import { Contact, KeyRecipient } from "../session/key-recipients.js" */
/** @import { Passkey } from "../passkeys/passkeys.js" */
/** @import { SymmetricKey } from "../crypto/symmetric-key.js" */
/** @import { UserKey } from "../crypto/user-key.js" */
/** @import { Cipher } from "../vault/item.js" */
import { t } from "../i18n/i18n.js";
import { contentOf, decryptItemName } from "../vault/item.js";
import { CIPHERTEXT, mapCiphertext } from "../vault/plain.js";

/** @typedef {{ id: string, name: string, revisionDate: string }} Folder */
/** @typedef {{ id: string, key: string }} Send Its content is under a key of its own, which its link carries. */

/**
 * @typedef {object} Protected
 * @property {Cipher[]} ciphers
 * @property {Folder[]} folders
 * @property {Send[]} sends
 * @property {string} privateKey
 * @property {Passkey[]} passkeys
 * @property {Contact[]} contacts
 * @property {KeyRecipient[]} organizations Those that can recover the account.
 */

/** Ciphertext inside other text, where it cannot be replaced safely. */
const EMBEDDED_CIPHERTEXT = /\d\.[^|]{22}==\|/;
const DATE_OR_ID = /^(\d{4}-\d\d-\d\dT[\d:.]+Z|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|)$/i;
const MAX_NAMED = 5;

/** A rotation would lose these permanently. */
export class UnreadableError extends Error {
  /** @param {string[]} names */
  constructor(names) {
    const named = names.slice(0, MAX_NAMED).join(", ");
    const parts =
      names.length > MAX_NAMED ? t("{named} and {count} more", { named, count: names.length - MAX_NAMED }) : named;
    super(
      t(
        "Nothing was changed, because the web vault cannot decrypt {parts}. Repair or delete what is damaged, in the trash too, and try again.",
        { parts },
      ),
    );
  }
}

/**
 * @param {Protected} account
 * @param {UserKey} from
 * @param {UserKey} to
 * @throws {UnreadableError}
 */
export async function reencrypt({ ciphers, folders, sends, privateKey, passkeys, contacts, organizations }, from, to) {
  /** @type {string[]} */
  const unreadable = [];
  /**
   * @template Part, Moved
   * @param {Part[]} parts
   * @param {(part: Part) => Promise<Moved>} reencryptOne
   * @param {(part: Part) => string | Promise<string>} name
   */
  const reencryptAll = (parts, reencryptOne, name) =>
    Promise.all(parts.map((part) => reencryptOne(part).catch(async () => void unreadable.push(await name(part)))));

  const reencrypted = {
    ciphers: await reencryptAll(
      ciphers,
      (cipher) => reencryptItem(cipher, from, to),
      async (cipher) => {
        const { key, name } = await decryptItemName(cipher, from);
        return key ? t("the item “{name}”", { name }) : t("the item with ID {id}", { id: cipher.id });
      },
    ),
    folders: await reencryptAll(
      folders,
      async ({ id, name, revisionDate }) => ({
        id,
        name: await reencryptText(name, from, to),
        lastKnownRevisionDate: revisionDate,
      }),
      ({ id }) => t("the folder with ID {id}", { id }),
    ),
    sends: await reencryptAll(
      sends,
      async ({ id, key }) => ({ id, key: await reencryptText(key, from, to) }),
      ({ id }) => t("the Send with ID {id}", { id }),
    ),
    contacts: await reencryptAll(
      contacts,
      async ({ id, type, waitTimeDays, publicKey }) => ({
        id,
        type,
        waitTimeDays,
        keyEncrypted: await to.wrapFor(fromBase64(publicKey)),
      }),
      ({ name }) => t("the key of the emergency contact {name}", { name }),
    ),
    organizations: await reencryptAll(
      organizations,
      async ({ id, publicKey }) => ({ organizationId: id, resetPasswordKey: await to.wrapFor(fromBase64(publicKey)) }),
      ({ name }) => t("the key of the organization “{name}”", { name }),
    ),
    passkeys: await reencryptAll(
      passkeys,
      async ({ id, encryptedPublicKey }) => ({
        id,
        ...(await shareUserKey(to, await from.decrypt(encryptedPublicKey))),
      }),
      ({ name }) => t("the passkey “{name}”", { name }),
    ),
    privateKey: await reencryptText(privateKey, from, to).catch(
      () => void unreadable.push(t("the account's private key")),
    ),
  };
  if (unreadable.length > 0) throw new UnreadableError(unreadable);
  return reencrypted;
}

/**
 * An item's own key is replaced too, since whoever had the old user key had that as well. It stays only
 * where it may protect something in a form that we do not know.
 * @param {Cipher} cipher
 * @param {UserKey} from
 * @param {UserKey} to
 */
async function reencryptItem(cipher, from, to) {
  const { key: _, ...content } = contentOf(cipher);
  const identity = { id: cipher.id, lastKnownRevisionDate: cipher.revisionDate };
  const otherTexts = textsIn(content).filter((text) => !CIPHERTEXT.test(text) && !DATE_OR_ID.test(text));
  const encrypted = Boolean(cipher.data);
  /** @param {SymmetricKey} oldKey @param {SymmetricKey} newKey */
  const reencryptOne = async (oldKey, newKey) => ({
    ...(await mapCiphertext(content, (text) => reencryptText(text, oldKey, newKey))),
    ...(cipher.attachments?.length && { attachments2: await reencryptAttachments(cipher.attachments, oldKey, newKey) }),
    ...identity,
  });

  if (!cipher.key) {
    if (encrypted || otherTexts.some((text) => EMBEDDED_CIPHERTEXT.test(text))) {
      throw new DecryptionError("The item holds ciphertext in a form that the web vault does not know.");
    }
    return reencryptOne(from, to);
  }
  const ownKey = await from.unwrap(cipher.key);
  const next =
    encrypted || otherTexts.length > 0
      ? { key: ownKey, wrapped: await reencryptText(cipher.key, from, to) }
      : await to.createChild();
  return { ...(await reencryptOne(ownKey, next.key)), data: cipher.data, key: next.wrapped };
}

/**
 * Each file is under a key of its own, so its bytes stay as they are.
 * @param {NonNullable<Cipher["attachments"]>} attachments
 * @param {SymmetricKey} from
 * @param {SymmetricKey} to
 */
async function reencryptAttachments(attachments, from, to) {
  const entries = attachments.map(async ({ id, fileName, key }) => [
    id,
    { fileName: await reencryptText(fileName, from, to), key: await reencryptText(key, from, to) },
  ]);
  return Object.fromEntries(await Promise.all(entries));
}

/** @param {string} encrypted @param {SymmetricKey} from @param {SymmetricKey} to */
async function reencryptText(encrypted, from, to) {
  return to.encrypt(await from.decrypt(encrypted));
}

/** @param {unknown} value @returns {string[]} */
function textsIn(value) {
  if (typeof value === "string") return [value];
  return value && typeof value === "object" ? Object.values(value).flatMap(textsIn) : [];
}
