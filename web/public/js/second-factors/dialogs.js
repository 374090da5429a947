/** @import { Method } from "./method.js" */
import { t } from "../i18n/i18n.js";
import { iconButton } from "../ui/buttons.js";
import { codeInput, yubiKeyInput } from "../ui/code-inputs.js";
import { openDialog } from "../ui/dialog.js";
import { h, withElements } from "../ui/dom.js";
import { emailInput, field, input } from "../ui/form.js";
import { secretText } from "../ui/secret-text.js";

const turnOnLabels = () => ({ submit: t("Turn on"), busy: t("Checking…") });
const YUBIKEY_SLOTS = ["key1", "key2", "key3", "key4", "key5"];

/** @param {string} text */
const lead = (text) => h("p", { class: "muted" }, text);

/** @param {Method} method */
export function setUpAuthenticator(method) {
  const { key, qrCode, uri } = method.state;
  const code = codeInput();
  // A phone's keyboard would cover the QR code.
  code.autofocus = matchMedia("(pointer: fine)").matches;
  const grouped = key.replace(/.{4}(?=.)/g, "$& ");
  return openDialog(
    {
      ...turnOnLabels(),
      title: t("Set up an authenticator app"),
      onSubmit: () => method.save({ key, token: code.value }),
    },
    h(
      "p",
      { class: "muted" },
      ...withElements(t("Scan this with the app, type the key into it, or {link}."), {
        link: h("a", { href: uri }, t("open the app on this device")),
      }),
    ),
    h("img", { class: "qr-code", src: qrCode, alt: t("QR code of the key") }),
    secretText(t("Key"), grouped),
    field(t("Code"), code, t("The six digits that the app then shows.")),
  );
}

/** @param {Method} method @param {string} accountEmail */
export async function setUpEmail(method, accountEmail) {
  const address = emailInput({ value: accountEmail, autocomplete: "email", autofocus: true });
  const title = t("Set up codes by email");
  const sent = await openDialog(
    {
      title,
      submit: t("Send code"),
      busy: t("Sending…"),
      onSubmit: () => method.send("POST", "send-email", { email: address.value }),
    },
    field(t("Email address"), address, t("Choose a mailbox that you can open without this vault.")),
  );
  if (!sent) return false;
  const code = codeInput();
  return openDialog(
    { ...turnOnLabels(), title, onSubmit: () => method.save({ email: address.value, token: code.value }) },
    lead(t("A code was sent to {email}.", { email: address.value.trim() })),
    field(t("Code"), code),
  );
}

/** @param {Method} method */
export function setUpDuo(method) {
  const clientId = input({ class: "mono", required: true, autofocus: true });
  const clientSecret = input({ type: "password", required: true });
  const host = input({ required: true, placeholder: "api-1234abcd.duosecurity.com" });
  const onSubmit = () => method.save({ clientId: clientId.value, clientSecret: clientSecret.value, host: host.value });
  return openDialog(
    { ...turnOnLabels(), title: t("Set up Duo"), onSubmit },
    lead(t("In Duo’s Admin Panel, add an application of the kind Web SDK and copy its details here.")),
    field(t("Client ID"), clientId),
    field(t("Client secret"), clientSecret),
    field(t("API hostname"), host),
  );
}

/** @param {Method} method @returns {string[]} The public ids of the account's YubiKeys. */
export const yubiKeysOf = (method) => YUBIKEY_SLOTS.map((slot) => method.state[slot]).filter(Boolean);

/** @param {Method} method */
export const hasRoomForYubiKey = (method) => yubiKeysOf(method).length < YUBIKEY_SLOTS.length;

/** @param {Method} method @param {string[]} keys */
function saveYubiKeys(method, keys) {
  const slots = Object.fromEntries(keys.map((key, index) => [YUBIKEY_SLOTS[index], key]));
  // Phones offer to read a key by NFC only if this is set.
  return method.save({ ...slots, nfc: method.state.nfc || !method.state.enabled });
}

/** @param {Method} method */
export function addYubiKey(method) {
  const code = yubiKeyInput();
  const onSubmit = () => saveYubiKeys(method, [...yubiKeysOf(method), code.value]).finally(() => code.select());
  return openDialog(
    { title: t("Add a YubiKey"), submit: t("Add"), busy: t("Checking…"), onSubmit },
    lead(t("Most YubiKeys also work as a security key, which resists phishing. These codes do not.")),
    field(t("YubiKey code"), code, t("Plug in your YubiKey and touch it. It types the code.")),
  );
}

/** The list of YubiKeys. The last one goes by turning the method off. @param {Method} method */
export function yubiKeyList(method) {
  const keys = yubiKeysOf(method);
  /** @param {string} key */
  function remove(key) {
    const others = keys.filter((other) => other !== key);
    return openDialog(
      {
        title: t("Remove YubiKey {key}?", { key }),
        submit: t("Remove"),
        danger: true,
        onSubmit: () => saveYubiKeys(method, others),
      },
      lead(t("Its codes will no longer log you in.")),
    );
  }
  const rows = keys.map((key) =>
    h(
      "li",
      { class: "mono" },
      key,
      keys.length > 1 && iconButton("trash", t("Remove {key}", { key }), () => remove(key)),
    ),
  );
  return h("ul", { class: "yubikeys", "aria-label": t("YubiKeys") }, ...rows);
}

/** @param {Method} method @param {string} name */
export function turnOff(method, name) {
  return openDialog(
    { title: t("Turn off “{name}”?", { name }), submit: t("Turn off"), danger: true, onSubmit: () => method.turnOff() },
    lead(
      t(
        "You can no longer log in with this method. If it is your only method, your master password alone is enough to log in.",
      ),
    ),
    lead(t("Your other devices that logged in with it are logged out.")),
  );
}
