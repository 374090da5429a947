/** @import { PrivateVisit } from "../routing/types.js" */
/** @import { View } from "./relationships.js" */
import { fetchConfig } from "../api/config.js";
import { t } from "../i18n/i18n.js";
import { toast } from "../ui/feedback.js";
import { loaded } from "../ui/loaded.js";
import { widePage } from "../ui/settings-page.js";
import { contactsSection } from "./contacts.js";
import { grantsSection } from "./grants.js";
import { listTies, Status } from "./relationships.js";

/** @param {PrivateVisit} visit */
export function emergencyScreen({ session, signal }) {
  async function load() {
    const [contacts, grants, { mail }] = await Promise.all([
      listTies(session, "trusted"),
      listTies(session, "granted"),
      fetchConfig(),
    ]);
    const awaitsConfirmation = grants.some(({ status }) => status === Status.accepted);
    return { contacts, grants, mail, fingerprint: awaitsConfirmation ? await session.keys.fingerprint() : "" };
  }

  /** @type {View["report"]} */
  async function report(change, news) {
    // A refusal most often means that the other party has acted meanwhile.
    await change.finally(lists.reload);
    toast(news);
  }

  const lists = loaded(load, ({ contacts, grants, mail, fingerprint }) => {
    const view = { session, signal, mail, report };
    return [contactsSection(view, contacts), grantsSection(view, grants, fingerprint)];
  });
  // The protocol has no notification for the other party's steps.
  document.addEventListener("visibilitychange", () => document.hidden || lists.reload(), { signal });
  return widePage(
    t("Emergency access"),
    t("Someone you trust can ask for your vault. Unless you reject the request in time, they get in."),
    lists.element,
  );
}
