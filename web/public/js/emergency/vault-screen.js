/** @import { PrivateContext } from "../routing/types.js" */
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
import { byName } from "../vault/containers.js";
import { decryptItemName } from "../vault/item.js";
import { typeOf } from "../vault/item-types.js";
import { normalizeForSearch } from "../vault/search.js";
import { showItem } from "./item-dialog.js";
import { EMERGENCY_PATH, listRelationships, relationshipPath } from "./relationships.js";

/** @typedef {Item & { username: string }} Row */

const MAX_ROWS = 200;

/**
 * A grantor's vault, read-only. Nothing of it is kept after the user leaves the screen.
 * @param {PrivateContext} context
 */
export function grantorVaultScreen(context) {
  const vault = loaded(
    () => load(context),
    ({ email, rows }) => [sectionHeader(email), ...browser(context, rows)],
  );
  return settingsPage(
    t("Emergency access"),
    t("You can read this vault, but you cannot change it. Its owner can see that you opened it."),
    h("a", { class: "back", href: `#${EMERGENCY_PATH}` }, icon("back"), t("Back")),
    vault.element,
  );
}

/** @param {PrivateContext} context */
async function load({ session, pathParams, signal }) {
  const relationship = (await listRelationships(session, "granted")).find(({ id }) => id === pathParams.id);
  if (!relationship) throw new Error(t("You are not their contact any more"));
  /** @type {{ keyEncrypted: string, ciphers: Cipher[] }} */
  const { keyEncrypted, ciphers } = await session.send("POST", relationshipPath(relationship, "view"));
  const key = await session.keys.unwrap(keyEncrypted);
  /** @param {Cipher} cipher @returns {Promise<Row>} */
  async function open(cipher) {
    const item = await decryptItemName(cipher, key);
    return { ...item, username: (await item.key?.decryptText(cipher.login?.username).catch(() => "")) ?? "" };
  }
  const kept = ciphers.filter(({ deletedDate }) => !deletedDate);
  return { email: relationship.email, rows: (await mapInBatches(kept, open, { signal })).sort(byName) };
}

/** @param {PrivateContext} context @param {Row[]} rows */
function browser(context, rows) {
  if (rows.length === 0)
    return [placeholder("vault", t("This vault is empty"), t("Items of organizations are not shown."))];
  const search = input({ type: "search", oninput: draw });
  const count = h("p", { class: "help", role: "status" });
  const list = h("ul", { class: "panel grantor-items" });

  /** @param {Row} row */
  function entry(row) {
    const onclick = () => showItem(context, row).catch(toastError);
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
    const words = normalizeForSearch(search.value).split(/\s+/);
    const found = rows.filter(({ name, username }) =>
      words.every((word) => normalizeForSearch(`${name} ${username}`).includes(word)),
    );
    count.textContent =
      found.length > MAX_ROWS
        ? t("The first {shown} of {count} items. Search to find the others.", { shown: MAX_ROWS, count: found.length })
        : plural(found.length, "{count} item", "{count} items");
    list.hidden = found.length === 0;
    fill(list, ...found.slice(0, MAX_ROWS).map(entry));
  }

  draw();
  return [h("div", { class: "stack" }, field(t("Search by name or username"), search), count, list)];
}
