/** @import { Portal } from "./portal.js" */
import { fetchFingerprint } from "../crypto/fingerprint.js";
import { createKeyPair, publicKeyOf } from "../crypto/key-pair.js";
import { phrase, t } from "../i18n/i18n.js";
import { irreversibleSetting } from "../session/irreversible-setting.js";
import { button, linkButton } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { toast, toastError } from "../ui/feedback.js";
import { field, form, input, NOT_BLANK } from "../ui/form.js";
import { formPanel, setting } from "../ui/settings-page.js";
import { syncOwnVault } from "./portal.js";
import { can, isAdmin, isOwner, managesAllCollections } from "./rights.js";
import { fingerprintText, twoLines } from "./widgets.js";

const LIMITS = [
  [
    "allowAdminAccessToAllCollectionItems",
    phrase("Owners and admins manage all collections and items"),
    phrase("Otherwise they manage only their own collections, and those that have no manager."),
  ],
  [
    "limitCollectionCreation",
    phrase("Creating collections requires a permission"),
    phrase("Otherwise any member can create them."),
  ],
  [
    "limitCollectionDeletion",
    phrase("Deleting collections requires a permission"),
    phrase("Otherwise whoever manages one can delete it."),
  ],
  [
    "limitItemDeletion",
    phrase("Only those who manage an item can delete it"),
    phrase("Otherwise whoever can edit it can delete it."),
  ],
];

/** @param {Portal} portal */
export async function settingsSection(portal) {
  const membership = portal.organization;
  const transfer = h(
    "div",
    { class: "cluster" },
    linkButton(t("Import"), "#/import", { icon: "upload" }),
    linkButton(t("Export"), "#/export", { icon: "download" }),
  );
  return [
    isOwner(membership) && nameSetting(portal),
    isOwner(membership) && limitsSetting(portal),
    isAdmin(membership) && (await fingerprintSetting(portal)),
    can(membership, "accessImportExport") &&
      setting(t("Import and export"), t("Choose this organization on the screen that opens."), transfer),
    (isOwner(membership) || managesAllCollections(membership)) && purgeSetting(portal),
    isOwner(membership) && deletionSetting(portal),
  ];
}

/** @param {Portal} portal */
function nameSetting(portal) {
  const name = input({ ...NOT_BLANK, maxlength: 100, value: portal.organization.name });
  async function onSubmit() {
    await portal.send("PUT", "", { name: name.value });
    await portal.changed(t("Settings saved"));
  }
  const fields = field(t("Name"), name, t("Not encrypted: it appears in invitations."));
  return formPanel(t("Organization"), "", form({ submit: t("Rename"), quiet: true, onSubmit }, fields));
}

/** @param {Portal} portal */
function limitsSetting(portal) {
  const boxes = LIMITS.map(([name]) => h("input", { type: "checkbox", checked: Boolean(portal.organization[name]) }));
  async function onSubmit() {
    await portal.send(
      "PUT",
      "/collection-management",
      Object.fromEntries(LIMITS.map(([name], index) => [name, boxes[index].checked])),
    );
    await portal.changed(t("Settings saved"));
  }
  const rows = LIMITS.map(([, label, help], index) =>
    h("label", { class: "checkbox" }, boxes[index], twoLines(t(label), t(help))),
  );
  return formPanel(t("Collection management"), "", form({ submit: t("Save"), quiet: true, onSubmit }, ...rows));
}

/**
 * The phrase comes from the private key, so a server that gives members another public key cannot make it match.
 * @param {Portal} portal
 */
async function fingerprintSetting(portal) {
  const title = t("Fingerprint phrase");
  const { encryptedPrivateKey } = await portal.send("GET", "");
  if (encryptedPrivateKey) {
    const words = await fetchFingerprint(
      portal.organization.id,
      await publicKeyOf(await portal.key.decrypt(encryptedPrivateKey)),
    );
    const text = t("Members compare it with you before they enrol in account recovery.");
    return formPanel(title, text, fingerprintText(t("The organization's fingerprint phrase"), words));
  }
  async function makePair() {
    await portal.send("POST", "/keys", await createKeyPair(portal.key));
    await portal.changed(t("Settings saved"));
  }
  const text = t("The organization has no key pair yet. An owner can make one in its settings.");
  return setting(
    title,
    text,
    isOwner(portal.organization) && button(t("Make a key pair"), () => makePair().catch(toastError)),
  );
}

/** @param {Portal} portal */
function purgeSetting({ session, organization: { id, name } }) {
  const words = {
    title: t("Delete all items"),
    text: t("Members, groups and collections stay."),
    purpose: t("to delete the organization's items"),
    question: t("Delete all items of “{name}”?", { name }),
    consequence: t("They are deleted for every member, with their attachments. This cannot be undone."),
  };
  return irreversibleSetting(session, words, async (proof) => {
    await session.send("POST", `api/ciphers/purge?organizationId=${id}`, proof);
    await syncOwnVault(session);
    toast(t("Items deleted"));
  });
}

/** @param {Portal} portal */
function deletionSetting(portal) {
  const words = {
    title: t("Delete organization"),
    text: t("Members keep their accounts and their own items."),
    purpose: t("to delete the organization"),
    question: t("Delete “{name}”?", { name: portal.organization.name }),
    consequence: t("Its items, collections and event log are deleted for everyone. This cannot be undone."),
  };
  return irreversibleSetting(portal.session, words, async (proof) => {
    await portal.send("POST", "/delete", proof);
    location.assign("#/organizations");
    toast(t("Organization deleted"));
  });
}
