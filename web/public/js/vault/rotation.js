/** @import { Proof } from "../account/confirm.js" */
/** @import { Contact } from "../account/emergency-contacts.js" */
/** @import { Session } from "../account/session.js" */
/** @import { MasterKey } from "../crypto/master-key.js" */
import { checkAllShown, listConfirmedContacts } from "../account/emergency-contacts.js";
import { Encryption, listPasskeys } from "../account/passkeys.js";
import { ApiError } from "../api/http.js";
import { UserKey } from "../crypto/user-key.js";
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
  const moved = await reencrypt({ ciphers, folders, sends, privateKey, passkeys, contacts }, session.userKey, userKey);
  return { ...moved, userKey, publicKey, recipients: contacts };
}

/**
 * Replaces the user key, which ends every session. Each call starts from the server's current vault.
 * @param {Session} session
 * @param {Proof} proof
 * @param {MasterKey} masterKey Of the master password that the account is to have afterwards.
 * @param {Contact[]} shown The emergency contacts whom the user has agreed to give the new key.
 */
export async function rotateKey(session, proof, masterKey, shown) {
  const { userKey, ciphers, folders, sends, passkeys, contacts, recipients, privateKey, publicKey } =
    await prepareRotation(session);
  checkAllShown(recipients, shown);
  const { kdf, email } = session;
  const request = {
    ...("passkeyToken" in proof ? proof : { oldMasterKeyAuthenticationHash: proof.masterPasswordHash }),
    accountKeys: { userKeyEncryptedAccountPrivateKey: privateKey, accountPublicKey: publicKey },
    accountData: { ciphers, folders, sends },
    accountUnlockData: {
      passkeyUnlockData: passkeys,
      emergencyAccessUnlockData: contacts,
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
    if (!(cause instanceof ApiError && cause.message.includes("sync, then try again"))) throw cause;
    const advice = "Your vault was edited on another device meanwhile, so nothing was changed. Rotate the key again.";
    throw new Error(advice, { cause });
  });
}
