/** @import { Session } from "../session/session.js" */
/** @import { PrivateContext } from "../routing/types.js" */
/** @import { Child } from "../ui/dom.js" */
/** @import { IconName } from "../ui/icons.js" */

import { phrase, t } from "../i18n/i18n.js";
import { afterIdentityCheck } from "../session/confirm-identity.js";
import { button } from "../ui/buttons.js";
import { fill, h } from "../ui/dom.js";
import { emblem, errorText, loading, notice, toast } from "../ui/feedback.js";
import { sections, settingsPage } from "../ui/settings-page.js";
import * as dialogs from "./dialogs.js";
import { Method } from "./method.js";
import { recoverySection } from "./recovery-code.js";
import { recoveryStateOf } from "./recovery-state.js";

/**
 * @typedef {object} Kind
 * @property {string} route
 * @property {string} name
 * @property {IconName} icon
 * @property {string} about
 * @property {(method: Method, accountEmail: string) => Promise<boolean>} setUp
 * @property {(method: Method) => Child} [detail] Replaces `about` while the method is on.
 * @property {(method: Method) => Child} [action] A further button while it is on.
 */

/** @param {string} text */
const line = (text) => h("p", { class: "muted" }, text);

/** @type {Kind[]} */
const KINDS = [
  {
    route: "authenticator",
    name: phrase("Authenticator app"),
    icon: "device",
    about: phrase("A code from an app on your phone."),
    setUp: dialogs.setUpAuthenticator,
  },
  {
    route: "email",
    name: phrase("Email"),
    icon: "mail",
    about: phrase("A code by mail."),
    setUp: dialogs.setUpEmail,
    detail: ({ state }) => line(t("Codes go to {email}.", { email: state.email.email })),
  },
  {
    route: "yubikey",
    name: "YubiKey OTP",
    icon: "key",
    about: phrase("A code that a YubiKey types when you touch it."),
    setUp: dialogs.addYubiKey,
    detail: dialogs.yubiKeyList,
    action: (method) =>
      dialogs.hasRoomForYubiKey(method) && button(t("Add a YubiKey"), () => dialogs.addYubiKey(method)),
  },
  {
    route: "duo",
    name: "Duo",
    icon: "check",
    about: phrase("Approval through your own Duo account."),
    setUp: dialogs.setUpDuo,
    detail: ({ state }) => line(t("Approval through {host}.", { host: state.host })),
  },
];

/**
 * The proof lasts until the user leaves this screen.
 * @param {PrivateContext} context
 */
export function methodsScreen({ session }) {
  const body = afterIdentityCheck(h("div"), session, t("to see and change your methods"), async (proof) => {
    const methods = await openMethods(session, proof);
    const list = methodList(session, methods);
    const element = sections(list);
    function offerRecovery() {
      recoveryStateOf(session).refresh();
      list.nextElementSibling?.remove();
      if (methods.some(({ state }) => state.enabled)) list.after(recoverySection(session, proof));
    }
    for (const method of methods) method.addEventListener("change", offerRecovery);
    offerRecovery();
    return element;
  });
  const lead = t("Use these second factors when you cannot use a security key. Unlike a key, they can be phished.");
  return settingsPage(t("Other methods"), lead, body);
}

/**
 * The list of methods, for a screen that has the proof already.
 * @param {{ session: Session, proof: object, onChange?: () => unknown }} options
 */
export function methodsPanel({ session, proof, onChange }) {
  const panel = h("div", {}, loading(t("Loading your methods…")));
  openMethods(session, proof).then(
    (methods) => {
      for (const method of methods) method.addEventListener("change", () => onChange?.());
      fill(panel, methodList(session, methods));
    },
    (error) => fill(panel, notice("error", errorText(error))),
  );
  return panel;
}

/** The first goes alone, so that a wrong password counts as one try. @param {Session} session @param {object} proof */
async function openMethods(session, proof) {
  const [first, ...rest] = KINDS.map((kind) => () => Method.open(session, kind.route, proof));
  return [await first(), ...(await Promise.all(rest.map((open) => open())))];
}

/** @param {Session} session @param {Method[]} methods In the order of KINDS. */
function methodList(session, methods) {
  const rows = KINDS.map((kind, index) => methodRow(kind, methods[index], session.email));
  return h("ul", { class: "panel", "aria-label": t("Methods") }, ...rows);
}

/** @param {Kind} kind @param {Method} method @param {string} accountEmail */
function methodRow(kind, method, accountEmail) {
  const name = t(kind.name);
  const row = h("li", { class: "method-row" });

  async function setUp() {
    if (await kind.setUp(method, accountEmail)) toast(t("{name} is on", { name }));
  }

  async function turnOff() {
    if (await dialogs.turnOff(method, name)) toast(t("{name} is off", { name }));
  }

  function draw() {
    const { enabled, problem } = method.state;
    const buttons = enabled
      ? [!problem && kind.action?.(method), button(t("Turn off"), turnOff, { kind: "danger" })]
      : [!problem && button(t("Set up"), setUp)];
    fill(
      row,
      emblem(kind.icon),
      h(
        "div",
        { class: "method-text" },
        h("header", {}, h("h2", {}, name), enabled && h("span", { class: "badge good" }, t("On"))),
        (enabled && kind.detail?.(method)) || line(t(kind.about)),
        problem && (enabled ? notice("warning", t(problem)) : h("p", { class: "help" }, t(problem))),
      ),
      h("div", { class: "method-buttons" }, ...buttons),
    );
  }

  method.addEventListener("change", draw);
  draw();
  return row;
}
