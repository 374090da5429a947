/** @import { Child } from "../ui/dom.js" */
/** @import { Content, Item } from "../vault/item.js" */
/** @import { Vault } from "../vault/vault.js" */
/** @import { View } from "./screen.js" */
import { plural, t } from "../i18n/i18n.js";
import { button, iconButton } from "../ui/buttons.js";
import { showDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { badge, errorText, notice, toastError } from "../ui/feedback.js";
import { formatDateTime } from "../ui/format.js";
import { icon } from "../ui/icons.js";
import { menuButton } from "../ui/menu.js";
import { toggleFavourite } from "../vault/commands.js";
import { reportEvent } from "../vault/events.js";
import { vaultAddress } from "../vault/filter.js";
import { isKnownType, PASSWORD_EVENTS, typeOf } from "../vault/item-types.js";
import { countUntrusted, readItem } from "../vault/plain.js";
import { canEdit, canRestore, canSeeSecrets } from "../vault/rights.js";
import { actionsFor, editItem, mark } from "./actions.js";
import { attachmentList } from "./attachments.js";
import { avatar } from "./avatar.js";
import { itemFields, secretRow, valueGroup } from "./values.js";

/** Differs whenever the item would be shown differently. @param {View} view @param {Item} item */
export function detailVersion({ vault, reprompt, filter }, item) {
  return JSON.stringify([item.cipher, Boolean(item.key), locationsOf(vault, item), reprompt.guards(item), filter]);
}

/** @param {View} view @param {Item} item @param {() => void} onPass When the user has answered its re-prompt. */
export async function itemDetail(view, item, onPass) {
  const { vault, reprompt } = view;
  const { cipher } = item;
  const guarded = reprompt.guards(item);
  const { content, intact } = guarded
    ? { content: [reprompt.card([item], onPass)], intact: false }
    : await describe(vault, item);

  const star = iconButton("star", t("Favourite"), () => toggleFavourite(vault, item).catch(toastError));
  star.classList.add("star");
  star.ariaPressed = String(Boolean(cipher.favorite));
  const locations = locationsOf(vault, item).map((name) => badge(name));
  if (cipher.edit === false) locations.push(badge(t("Read-only"), "warning"));
  /** @param {string} label @param {"restore" | "unarchive"} kind */
  const undo = (label, kind) => button(label, () => mark(view, [item], kind).catch(toastError), { kind: "link" });

  return h(
    "article",
    { class: "detail stack" },
    h("a", { class: "back", href: vaultAddress(view.filter) }, icon("back"), t("Back")),
    h(
      "header",
      {},
      avatar(item),
      h("div", { class: "detail-title" }, h("h2", {}, item.name), h("p", { class: "muted" }, t(typeOf(cipher).label))),
      h(
        "div",
        { class: "row-buttons" },
        !cipher.deletedDate && star,
        menuButton(t("More actions"), () => actionsFor(view, [item])),
        intact && canEdit(item) && button(t("Edit"), () => editItem(view, item).catch(toastError), { icon: "edit" }),
      ),
    ),
    locations.length > 0 && h("div", { class: "cluster places" }, ...locations),
    cipher.deletedDate
      ? notice("warning", t("This item is in the trash."), " ", canRestore(item) && undo(t("Restore"), "restore"))
      : cipher.archivedDate && notice("info", t("This item is archived."), " ", undo(t("Unarchive"), "unarchive")),
    ...content,
  );
}

/** @param {Vault} vault @param {Item} item @returns {Promise<{ content: Child[], intact: boolean }>} */
async function describe(vault, item) {
  const { cipher } = item;
  let damaged = 0;
  /** @type {Content} */
  let plain;
  try {
    plain = await readItem(item, () => damaged++);
  } catch (error) {
    const text = t("This item cannot be decrypted. {reason} It has been left as it is.", { reason: errorText(error) });
    return { content: [notice("error", text)], intact: false };
  }
  /** @param {number | undefined} type */
  const report = (type) => reportEvent(vault, item, type);
  const hidden = countUntrusted(item, plain);
  const history = canSeeSecrets(item) ? (plain.passwordHistory ?? []) : [];
  const showHistory = () =>
    showDialog(
      { title: t("Password history") },
      valueGroup(
        history.map(({ password, lastUsedDate }) =>
          secretRow(formatDateTime(lastUsedDate), password, PASSWORD_EVENTS, report),
        ),
      ),
    );

  const content = [
    damaged > 0 &&
      notice("error", t("Part of this item cannot be decrypted and is not shown. It has been left as it is.")),
    !isKnownType(cipher) && notice("info", t("Only a newer app can show all of this item, or edit it.")),
    !canSeeSecrets(item) && notice("info", t("The organization hides this item's passwords from you.")),
    ...itemFields(item, plain, report),
    hidden > 0 &&
      notice(
        "warning",
        plural(
          hidden,
          "{count} website failed the integrity check and is not shown.",
          "{count} websites failed the integrity check and are not shown.",
        ),
      ),
    await attachmentList(vault, item),
    h(
      "footer",
      { class: "help" },
      h("p", {}, t("Last changed {date}", { date: formatDateTime(cipher.revisionDate) })),
      history.length > 0 && button(t("Password history"), showHistory, { kind: "link", icon: "clock" }),
    ),
  ];
  return { content, intact: damaged === 0 };
}

/** The names of its folder, organization and collections. @param {Vault} vault @param {Item} item */
function locationsOf({ folders, organizations, collections }, { cipher }) {
  const ids = [cipher.folderId, cipher.organizationId, ...(cipher.collectionIds ?? [])];
  return [...folders, ...organizations, ...collections].filter(({ id }) => ids.includes(id)).map(({ name }) => name);
}
