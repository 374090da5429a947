/** @import { Proof } from "../session/confirm-identity.js" */
/** @import { KeyRecipient } from "../session/key-recipients.js" */
/** @import { Session } from "../session/session.js" */
/** @import { MasterKey } from "../crypto/master-key.js" */

import { ApiError } from "../api/http.js";
import { UserKey } from "../crypto/user-key.js";
import { t } from "../i18n/i18n.js";
import { Encryption, listPasskeys } from "../passkeys/passkeys.js";
import { checkAllShown, listConfirmedContacts, listRecoveringOrganizations } from "../session/key-recipients.js";
import { reencrypt } from "./reencrypt.js";

const ROUTE = "api/accounts/key-management/rotate-user-account-keys";

/**
 * Fetches the vault as it is now and encrypts it under a new key. Nothing is sent.
 * @param {Session} session
 */
export async function prepareRotation(session) {
  const [{ ciphers, folders, sends, profile }, allPasskeys, contacts] = await Promise.all([
    session.send("GET", "api/sync?excludeDomains=true"),
    listPasskeys(session),
    listConfirmedContacts(session),
  ]);
  const { wrappedPrivateKey: privateKey, publicKey } = profile.accountKeys.publicKeyEncryptionKeyPair;
  const passkeys = allPasskeys.filter((passkey) => passkey.prfStatus === Encryption.on);
  const userKey = await UserKey.random();
  const organizations = await listRecoveringOrganizations(session, profile.organizations);
  const personal = ciphers.filter((/** @type {{ organizationId: string | null }} */ cipher) => !cipher.organizationId);
  const account = { ciphers: personal, folders, sends, privateKey, passkeys, contacts, organizations };
  const reencrypted = await reencrypt(account, session.userKey, userKey);
  return {
    ...reencrypted,
    userKey,
    publicKey,
    recipients: { contacts, organizations },
    hasSharedItems: personal.length < ciphers.length,
  };
}

/**
 * Replaces the user key, which ends every session. Each call starts from the server's current vault.
 * @param {Session} session
 * @param {Proof} proof
 * @param {MasterKey} masterKey Of the master password that the account is to have afterwards.
 * @param {KeyRecipient[]} shown The emergency contacts and organizations whom the user has agreed to give the new key.
 */
export async function rotateKey(session, proof, masterKey, shown) {
  const { userKey, ciphers, folders, sends, passkeys, contacts, organizations, recipients, privateKey, publicKey } =
    await prepareRotation(session);
  checkAllShown([...recipients.contacts, ...recipients.organizations], shown);
  const { kdf, email } = session;
  const request = {
    ...("passkeyToken" in proof ? proof : { oldMasterKeyAuthenticationHash: proof.masterPasswordHash }),
    accountKeys: { userKeyEncryptedAccountPrivateKey: privateKey, accountPublicKey: publicKey },
    accountData: { ciphers, folders, sends },
    accountUnlockData: {
      passkeyUnlockData: passkeys,
      emergencyAccessUnlockData: contacts,
      organizationAccountRecoveryUnlockData: organizations,
      masterPasswordUnlockData: {
        kdfType: kdf.kdfType,
        kdfIterations: kdf.iterations,
        kdfMemory: kdf.memory,
        kdfParallelism: kdf.parallelism,
        email,
        masterKeyAuthenticationHash: masterKey.hash,
        masterKeyEncryptedUserKey: await userKey.wrapWith(masterKey.key),
      },
    },
  };
  await session.send("POST", ROUTE, request).catch((cause) => {
    if (!(cause instanceof ApiError && cause.serverMessage.includes("sync, then try again"))) throw cause;
    const advice = t(
      "Your vault was edited on another device meanwhile, so nothing was changed. Rotate the key again.",
    );
    throw new Error(advice, { cause });
  });
}
