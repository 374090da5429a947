/** @import { Bytes } from "../crypto/encoding.js" */
/** @import { Ceremony } from "../webauthn/ceremonies.js" */

import { send } from "../api/http.js";
import { normalizeEmail } from "../crypto/master-key.js";
import { decryptKeySet } from "../crypto/passkey-keys.js";
import { phrase, t } from "../i18n/i18n.js";
import { authenticate } from "../webauthn/ceremonies.js";
import { requestTokens } from "./password-login.js";
import { Session } from "./session.js";

/** @typedef {{ credentialId: string, encryptedPrivateKey: string, encryptedUserKey: string }} KeySet */

const NO_ENCRYPTION = phrase("Your passkey logged you in, but it is not set up to unlock the vault.");
const NO_OUTPUT = phrase(
  "Your passkey was accepted, but this browser did not get the secret from it that unlocks the vault.",
);
const WRONG_OUTPUT = phrase("Your passkey was accepted, but its secret does not unlock the vault.");
const STALENESS_CHECK_MS = 2000;

/**
 * The session is locked if the passkey cannot open the vault.
 * @param {string} email Empty to accept any account's passkey.
 * @param {AbortSignal} signal
 * @param {Record<string, string>} [extra] More fields for the login.
 */
export async function logInWithPasskey(email, signal, extra) {
  const { options, token } = await fetchChallenge(email);
  return answerChallenge({ options, signal }, token, extra);
}

/**
 * Offers passkeys in the browser's autofill until one is picked.
 * @param {AbortSignal} signal
 * @returns {Promise<Session | null>} Null if none was. Only the server's refusal of one is thrown.
 */
export async function logInByAutofill(signal) {
  if (!(await globalThis.PublicKeyCredential?.isConditionalMediationAvailable?.())) return null;
  while (!signal.aborted) {
    const challenge = await fetchChallenge("").catch(() => null);
    if (!challenge || signal.aborted) break;
    const offer = new AbortController();
    const withdraw = () => offer.abort();
    signal.addEventListener("abort", withdraw);
    // Without the focus, the user is either away or in the middle of the authenticator's prompt.
    const staleAt = Date.now() + challenge.options.timeout / 2;
    const timer = setInterval(() => Date.now() > staleAt && document.hasFocus() && withdraw(), STALENESS_CHECK_MS);
    try {
      return await answerChallenge(
        { options: challenge.options, signal: offer.signal, autofill: true },
        challenge.token,
      );
    } catch (error) {
      if (!isFromBrowser(error)) throw error;
      if (!offer.signal.aborted) break;
    } finally {
      clearInterval(timer);
      signal.removeEventListener("abort", withdraw);
    }
  }
  return null;
}

/** Those of the user's passkeys that can unlock. @param {Session} session @returns {Promise<KeySet[]>} */
export async function fetchKeySets(session) {
  return (await session.send("GET", "api/sync?excludeDomains=true")).userDecryption.webAuthnPrfOptions ?? [];
}

/**
 * The server checks the passkey too, so that a cloned or disallowed one unlocks nothing.
 * @param {Session} session
 * @param {KeySet[]} keySets
 * @param {AbortSignal} signal
 */
export async function unlockWithPasskey(session, keySets, signal) {
  const unlockingWith = keySets.map((keySet) => keySet.credentialId);
  const answer = await session.verifyPasskey({ title: t("Unlock with a passkey"), signal, unlockingWith });
  const userKey = await decryptUserKey(answer.prfOutput, keySets[unlockingWith.indexOf(answer.credentialId)]);
  session.prefersPasskey = true;
  session.unlock(userKey);
}

/** @param {string} typedEmail */
function fetchChallenge(typedEmail) {
  const email = normalizeEmail(typedEmail);
  return send("POST", "identity/accounts/webauthn/assertion-options", email ? { email } : {});
}

/** @param {Omit<Ceremony, "title">} ceremony @param {string} token @param {Record<string, string>} [extra] */
function answerChallenge(ceremony, token, extra) {
  return authenticate(
    { ...ceremony, title: t("Log in with a passkey"), prf: true },
    async ({ credential, prfOutput }) => {
      const deviceResponse = JSON.stringify(credential);
      const login = await requestTokens({ grant_type: "webauthn", token, deviceResponse, ...extra });
      const session = new Session(login);
      const option = login.UserDecryptionOptions?.WebAuthnPrfOption;
      const keySet = option && {
        encryptedPrivateKey: option.EncryptedPrivateKey,
        encryptedUserKey: option.EncryptedUserKey,
      };
      session.prefersPasskey = true;
      await decryptUserKey(prfOutput, keySet).then(
        (userKey) => session.unlock(userKey),
        (error) => Object.assign(session, { lockReason: error.message }),
      );
      return session;
    },
  );
}

/** @param {Bytes | null} prfOutput @param {Omit<KeySet, "credentialId"> | undefined} keySet */
async function decryptUserKey(prfOutput, keySet) {
  if (!keySet) throw new Error(t(NO_ENCRYPTION));
  if (!prfOutput) throw new Error(t(NO_OUTPUT));
  return decryptKeySet(prfOutput, keySet).catch((cause) => {
    throw new Error(t(WRONG_OUTPUT), { cause });
  });
}

/** @param {unknown} error */
function isFromBrowser(error) {
  return error instanceof DOMException || (error instanceof Error && error.cause instanceof DOMException);
}
