/** @import { Session } from "../session/session.js" */
import { t } from "../i18n/i18n.js";
import { NotificationType, onNotification } from "../live/notifications.js";
import { showDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { listPending, REQUESTS_PATH, requestForm } from "./requests.js";

/**
 * Asks about each new login request, on whatever screen is open, while the session is unlocked.
 * @param {Session} session
 */
export function promptForLoginRequests(session) {
  /** @type {Set<string>} */
  const seen = new Set();
  let closePrompt = () => {};

  async function check() {
    // The screen of requests reports a failure.
    const [newest] = await listPending(session).catch(() => []);
    if (!newest || seen.has(newest.id) || session.locked) return;
    seen.add(newest.id);
    if (location.hash === `#${REQUESTS_PATH}`) return;
    closePrompt();
    // The text takes the focus, so that a key meant for something else answers nothing.
    const lead = h(
      "p",
      { class: "muted request-lead", tabindex: -1, autofocus: true },
      t("A device asks to log in as {email}, and to get the key to your vault.", { email: session.email }),
    );
    const close = () => lead.closest("dialog")?.close();
    closePrompt = close;
    showDialog({ title: t("Is this you?") }, lead, requestForm(session, newest, close));
  }

  // Locking ends the connection, and its listeners with it.
  const listen = () =>
    session.mustEnrol || onNotification(session, [NotificationType.loginRequested, NotificationType.connected], check);
  session.addEventListener("lockchange", listen);
  listen();
}
