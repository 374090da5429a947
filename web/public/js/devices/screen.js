/** @import { PrivateContext } from "../routing/types.js" */

import { deviceFields } from "../browser/storage.js";
import { phrase, t } from "../i18n/i18n.js";
import { irreversibleSetting } from "../session/irreversible-setting.js";
import { button } from "../ui/buttons.js";
import { confirmDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { badge, toast } from "../ui/feedback.js";
import { formatDate, formatDateTime } from "../ui/format.js";
import { loaded } from "../ui/loaded.js";
import { settingsPage } from "../ui/settings-page.js";
import { table } from "../ui/table.js";
import { deviceVerification } from "./verification.js";

/**
 * @typedef {{ id: string, identifier: string, name: string, type: number, creationDate: string, lastActivityDate:
 *   string }} Device
 */

/** The protocol's device types. @type {[kind: string, types: number[]][]} */
const KINDS = [
  [phrase("Mobile app"), [0, 1, 15]],
  [phrase("Browser extension"), [2, 3, 4, 5, 19, 20]],
  [phrase("Desktop app"), [6, 7, 8, 16]],
  [phrase("Web vault"), [9, 10, 11, 12, 13, 14, 17, 18, 26]],
  [phrase("Command line"), [23, 24, 25]],
];

/** @param {PrivateContext} context */
export function devicesScreen({ session, onLogOut }) {
  const { deviceIdentifier } = deviceFields();
  /** @param {Device} device */
  const isThisOne = (device) => device.identifier === deviceIdentifier;

  /** @param {Device} device */
  function askToLogOut({ id, name }) {
    return confirmDialog({
      title: t("Log out “{name}”?", { name }),
      text: t("The device stops syncing and must log in again. If it was stolen, change your master password too."),
      submit: t("Log out"),
      danger: true,
      async onSubmit() {
        await session.send("DELETE", `api/devices/${id}`);
        await devices.reload();
        toast(t("The device was logged out"));
      },
    });
  }

  /** @param {Device} device */
  function logOutButton(device) {
    const element = button(t("Log out"), () => askToLogOut(device));
    element.setAttribute("aria-label", t("Log out {name}", { name: device.name }));
    return element;
  }

  const devices = loaded(
    async () => /** @type {Device[]} */ ((await session.send("GET", "api/devices")).data),
    (list) =>
      table(
        t("Devices"),
        [
          { title: t("Device"), kind: "main", cell: describe },
          { title: t("Last active"), cell: (device) => formatDateTime(device.lastActivityDate) },
          { title: t("First login"), cell: (device) => formatDate(device.creationDate) },
          {
            title: t("Actions"),
            kind: "actions",
            cell: (device) => (isThisOne(device) ? badge(t("This device"), "good") : logOutButton(device)),
          },
        ],
        list,
      ),
  );
  const everywhere = {
    title: t("Log out everywhere"),
    text: t("Ends every session, including this one."),
    purpose: t("to log out every device"),
    question: t("Log out everywhere?"),
    consequence: t("Every device must log in again, with your second factor if you have one."),
  };
  return settingsPage(
    t("Devices"),
    t("The apps and browsers that have logged in to your account."),
    devices.element,
    deviceVerification(session),
    irreversibleSetting(session, everywhere, async (proof) => {
      await session.send("POST", "api/accounts/security-stamp", proof);
      onLogOut();
      toast(t("Logged out everywhere"));
    }),
  );
}

/** @param {Device} device */
function describe({ name, type }) {
  const [kind] = KINDS.find(([, types]) => types.includes(type)) ?? [phrase("Other app")];
  return [h("strong", {}, name), h("p", { class: "help" }, t(kind))];
}
