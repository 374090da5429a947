/** @import { MenuItems } from "../ui/menu.js" */
/** @import { Folder } from "../vault/containers.js" */
/** @import { Item } from "../vault/item.js" */
/** @import { Vault } from "../vault/vault.js" */
/** @import { View } from "./screen.js" */
import { t } from "../i18n/i18n.js";
import { confirmDialog, openDialog } from "../ui/dialog.js";
import { toast } from "../ui/feedback.js";
import { field, input, NOT_BLANK, select } from "../ui/form.js";
import { createFolder, deleteFolder, moveToFolder, renameFolder } from "../vault/commands.js";

/** @param {Vault} vault @param {string | null} [chosen] */
export function folderSelect(vault, chosen) {
  return select([["", t("No folder")], ...vault.folders.map(({ id, name }) => [id, name])], chosen ?? "");
}

/** @param {View} view */
export function newFolder({ vault }) {
  return askForName(vault, t("New folder"), undefined, (name) => createFolder(vault, name));
}

/** What can be done to the folder that the list shows. @param {View} view @returns {MenuItems} */
export function folderActions({ vault, filter }) {
  const folder = vault.folders.find(({ id }) => id === filter.value);
  if (!folder) return [];
  const rename = () => askForName(vault, t("Rename folder"), folder, (name) => renameFolder(vault, folder, name));
  const remove = () =>
    confirmDialog({
      title: t("Delete the folder “{name}”?", { name: folder.name }),
      text: t("Its items stay in your vault, in no folder. Folders nested in it are kept."),
      submit: t("Delete"),
      danger: true,
      onSubmit: () => deleteFolder(vault, folder),
    });
  return [
    { label: t("Rename folder"), icon: "edit", onSelect: rename },
    { label: t("Delete folder"), icon: "trash", danger: true, onSelect: remove },
  ];
}

/** @param {Vault} vault @param {Item[]} items */
export function chooseFolder(vault, items) {
  const folder = folderSelect(vault, items[0].cipher.folderId);
  async function onSubmit() {
    await moveToFolder(vault, items, folder.value || null);
    toast(t("Moved to {name}", { name: folder.selectedOptions[0].text }));
  }
  return openDialog({ title: t("Move to folder"), submit: t("Move"), onSubmit }, field(t("Folder"), folder));
}

/**
 * @param {Vault} vault
 * @param {string} title
 * @param {Folder | undefined} folder
 * @param {(name: string) => Promise<unknown>} save
 */
function askForName(vault, title, folder, save) {
  const control = input({ ...NOT_BLANK, autocapitalize: "sentences", value: folder?.readable ? folder.name : "" });
  async function onSubmit() {
    const parts = control.value.split("/").map((part) => part.trim());
    const name = parts.filter(Boolean).join("/") || control.value;
    if (vault.folders.some((other) => other.name === name && other.id !== folder?.id)) {
      throw new Error(t("There is a folder of that name already."));
    }
    await save(name);
    toast(t("Folder saved"));
  }
  return openDialog(
    { title, submit: t("Save"), busy: t("Saving…"), onSubmit },
    field(t("Name"), control, t("“Work/Clients” appears under the folder “Work”.")),
  );
}
