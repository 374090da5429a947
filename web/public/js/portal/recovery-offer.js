/** @import { Session } from "../session/session.js" */
import { fromBase64 } from "../crypto/encoding.js";
import { fetchFingerprint } from "../crypto/fingerprint.js";
import { t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { notice } from "../ui/feedback.js";
import { organizationPath } from "./portal.js";
import { fingerprintText } from "./widgets.js";

/**
 * What enrolling in account recovery means, and the user key for the very public key whose phrase that shows.
 * @param {Session} session
 * @param {string} organizationId
 */
export async function recoveryOffer(session, organizationId) {
  const answer = await session.send("GET", `${organizationPath(organizationId)}/public-key`);
  if (!answer.publicKey)
    throw new Error(t("The organization has no key pair yet. An owner can make one in its settings."));
  const publicKey = fromBase64(answer.publicKey);
  return {
    element: h(
      "div",
      { class: "stack" },
      notice(
        "warning",
        t(
          "With account recovery, the organization's administrators can reset your master password, and so read everything in your vault.",
        ),
      ),
      fingerprintText(t("The organization's fingerprint phrase"), await fetchFingerprint(organizationId, publicKey)),
      h(
        "p",
        { class: "help" },
        t("Continue only if an administrator sees the same phrase in the organization's settings."),
      ),
    ),
    recoveryKey: () => session.userKey.wrapFor(publicKey),
  };
}
