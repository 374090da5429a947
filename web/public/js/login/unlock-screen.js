/** @import { PrivateContext } from "../routing/types.js" */

import { t } from "../i18n/i18n.js";
import { fetchKeySets, unlockWithPasskey } from "../session/passkey-login.js";
import { button } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { entryLinks, entryPage } from "../ui/entry-page.js";
import { notice } from "../ui/feedback.js";
import { field, form, input, orDivider } from "../ui/form.js";
import { inspectorPanel } from "../webauthn/inspector-panel.js";

/** @param {PrivateContext} context */
export function unlockScreen({ session, signal, onLogOut }) {
  const passkeyFirst = session.prefersPasskey && !session.lockReason;
  const password = input({ type: "password", autocomplete: "current-password", required: true, autofocus: true });
  const passkeySlot = h("div", { class: "stack optional" });

  async function offerPasskeys() {
    // If the list does not load, the password still works.
    const keySets = await fetchKeySets(session).catch(() => []);
    if (keySets.length === 0) return;
    const byPasskey = form({
      submit: t("Unlock with a passkey"),
      busy: t("Waiting for your passkey…"),
      icon: "passkey",
      quiet: !passkeyFirst,
      onSubmit: () => unlockWithPasskey(session, keySets, signal),
    });
    fill(passkeySlot, !passkeyFirst && orDivider(), byPasskey, passkeyFirst && orDivider());
    if (passkeyFirst && !password.value) byPasskey.querySelector("button")?.focus();
  }

  const onSubmit = async () => session.unlockWith(await session.masterKeyFor(password.value));
  const byPassword = form(
    { submit: t("Unlock"), busy: t("Unlocking…"), quiet: passkeyFirst, onSubmit },
    field(t("Master password"), password, t("If you signed up with a passkey, this is your recovery phrase.")),
  );
  offerPasskeys();
  const page = entryPage(inspectorPanel(signal));
  // No dialog opens over a page with this mark.
  page.element.toggleAttribute("data-locked");
  return page.show(
    t("Your vault is locked"),
    t("Logged in as {email}.", { email: session.email }),
    session.lockReason && notice("info", session.lockReason),
    ...(passkeyFirst ? [passkeySlot, byPassword] : [byPassword, passkeySlot]),
    entryLinks(button(t("Log out"), onLogOut, { kind: "link" })),
  );
}
