/** @import { PrivateVisit } from "../routing/types.js" */
/** @import { Cipher, Item } from "../vault/item.js" */
import { plural, t } from "../i18n/i18n.js";
import { avatar } from "../items/avatar.js";
import { fill, h } from "../ui/dom.js";
import { placeholder, toastError } from "../ui/feedback.js";
import { field, input } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { loaded } from "../ui/loaded.js";
import { sectionHeader, settingsPage } from "../ui/settings-page.js";
import { mapInBatches } from "../vault/batches.js";
import { byName } from "../vault/directory.js";
import { openItem } from "../vault/item.js";
import { typeOf } from "../vault/item-types.js";
import { fold } from "../vault/search.js";
import { showItem } from "./item-dialog.js";
import { EMERGENCY_PATH, listTies, tiePath } from "./relationships.js";

/** @typedef {Item & { username: string }} Row */

const MOST_ROWS = 200;

/** Another person's vault, to read. Nothing of it outlasts the screen. @param {PrivateVisit} visit */
export function grantedVaultScreen(visit) {
  const vault = loaded(
    () => load(visit),
    ({ email, rows }) => [sectionHeader(email), ...browser(visit, rows)],
  );
  return settingsPage(
    t("Emergency access"),
    t("You can read this vault, and change nothing. Its owner can see that you opened it."),
    h("a", { class: "back", href: `#${EMERGENCY_PATH}` }, icon("back"), t("Back")),
    vault.element,
  );
}

/** @param {PrivateVisit} visit */
async function load({ session, pathParams, signal }) {
  const tie = (await listTies(session, "granted")).find(({ id }) => id === pathParams.id);
  if (!tie) throw new Error(t("You are not their contact any more"));
  /** @type {{ keyEncrypted: string, ciphers: Cipher[] }} */
  const { keyEncrypted, ciphers } = await session.send("POST", tiePath(tie, "view"));
  const key = await session.keys.unwrap(keyEncrypted);
  /** @param {Cipher} cipher @returns {Promise<Row>} */
  async function open(cipher) {
    const item = await openItem(cipher, key);
    return { ...item, username: (await item.key?.decryptText(cipher.login?.username).catch(() => "")) ?? "" };
  }
  const kept = ciphers.filter(({ deletedDate }) => !deletedDate);
  return { email: tie.email, rows: (await mapInBatches(kept, open, { signal })).sort(byName) };
}

/** @param {PrivateVisit} visit @param {Row[]} rows */
function browser(visit, rows) {
  if (rows.length === 0)
    return [placeholder("vault", t("This vault is empty"), t("Items of organizations are not shown."))];
  const search = input({ type: "search", oninput: draw });
  const count = h("p", { class: "help", role: "status" });
  const list = h("ul", { class: "panel granted-items" });

  /** @param {Row} row */
  function entry(row) {
    const onclick = () => showItem(visit, row).catch(toastError);
    const lines = [
      h("strong", {}, row.name),
      h("span", { class: "help" }, row.username || t(typeOf(row.cipher).label)),
    ];
    return h(
      "li",
      {},
      h("button", { type: "button", class: "emblem-row", onclick }, avatar(row), h("span", {}, ...lines)),
    );
  }

  function draw() {
    const words = fold(search.value).split(/\s+/);
    const found = rows.filter(({ name, username }) =>
      words.every((word) => fold(`${name} ${username}`).includes(word)),
    );
    count.textContent =
      found.length > MOST_ROWS
        ? t("The first {shown} of {count} items. Search to find the others.", { shown: MOST_ROWS, count: found.length })
        : plural(found.length, "{count} item", "{count} items");
    list.hidden = found.length === 0;
    fill(list, ...found.slice(0, MOST_ROWS).map(entry));
  }

  draw();
  return [h("div", { class: "stack" }, field(t("Search by name or username"), search), count, list)];
}
