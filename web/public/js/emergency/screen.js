/** @import { PrivateContext } from "../routing/types.js" */
/** @import { View } from "./relationships.js" */
import { fetchConfig } from "../api/config.js";
import { t } from "../i18n/i18n.js";
import { toast } from "../ui/feedback.js";
import { loaded } from "../ui/loaded.js";
import { widePage } from "../ui/settings-page.js";
import { contactsSection } from "./contacts.js";
import { grantorsSection } from "./grantors.js";
import { listRelationships, Status } from "./relationships.js";

/** @param {PrivateContext} context */
export function emergencyScreen({ session, signal }) {
  async function load() {
    const [contacts, grantors, { mail }] = await Promise.all([
      listRelationships(session, "trusted"),
      listRelationships(session, "granted"),
      fetchConfig(),
    ]);
    const awaitsConfirmation = grantors.some(({ status }) => status === Status.accepted);
    return { contacts, grantors, mail, fingerprint: awaitsConfirmation ? await session.keys.fingerprint() : "" };
  }

  /** @type {View["applyChange"]} */
  async function applyChange(change, message) {
    // A refusal most often means that the other party has acted meanwhile.
    await change.finally(lists.reload);
    toast(message);
  }

  const lists = loaded(load, ({ contacts, grantors, mail, fingerprint }) => {
    const view = { session, signal, mail, applyChange };
    return [contactsSection(view, contacts), grantorsSection(view, grantors, fingerprint)];
  });
  // The protocol has no notification for the other party's steps.
  document.addEventListener("visibilitychange", () => document.hidden || lists.reload(), { signal });
  return widePage(
    t("Emergency access"),
    t("A person you trust can request access to your vault. They get access unless you reject the request in time."),
    lists.element,
  );
}
