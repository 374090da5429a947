/** @import { PrivateContext } from "../routing/types.js" */
/** @import { Vault } from "../vault/vault.js" */
/** @import { Destination } from "./destinations.js" */
/** @import { Contents, Entry } from "./model.js" */
/** @import { Plan } from "./request.js" */

import { ApiError } from "../api/http.js";
import { plural, t } from "../i18n/i18n.js";
import { fill, h } from "../ui/dom.js";
import { badge, notice, progress } from "../ui/feedback.js";
import { field, form, select } from "../ui/form.js";
import { sectionHeader } from "../ui/settings-page.js";
import { table } from "../ui/table.js";
import { withoutIdleLock } from "../vault/idle-lock.js";
import { isRestricted } from "../vault/policies.js";
import { destinationsOf } from "./destinations.js";
import { errorAt, FileError } from "./model.js";
import { importRequest, planImport, withRowNamed } from "./request.js";

const ROWS_SHOWN = 8;
const ADDRESS_SHOWN = 40;

/**
 * Shows what a file holds and where it will go, and sends it.
 * @param {object} options
 * @param {PrivateContext} options.context
 * @param {Vault} options.vault
 * @param {Contents} options.contents
 * @param {(busy: boolean) => void} options.onBusy
 * @param {(count: number) => void} options.onDone
 */
export function preview({ context, vault, contents, onBusy, onDone }) {
  const count = contents.entries.length;
  const [details, status] = [h("div", { class: "stack" }), h("div", { class: "tool-status" })];
  const target = targetFields(destinationsOf(vault), showPlan);

  function showPlan() {
    const plan = planImport(contents, target.destination, target.collection);
    const remarks = [...contents.remarks, ...remarksOn(plan, contents, target, vault)];
    fill(
      details,
      itemTable(plan.entries.slice(0, ROWS_SHOWN), target.destination),
      count > ROWS_SHOWN &&
        h("p", { class: "muted" }, t("The first {shown} of {count} items.", { shown: ROWS_SHOWN, count })),
      ...remarks.map((remark) => notice("info", remark)),
    );
  }

  async function send() {
    const { session, signal } = context;
    const { organizationId } = target.destination;
    const plan = planImport(contents, target.destination, target.collection);
    const restricted = plan.entries.find(({ item }) => isRestricted(vault, item.type, organizationId));
    if (restricted)
      throw errorAt(restricted.where, t("An organization's policy does not allow items of this type here."));

    const bar = progress(t("Encrypting…"));
    fill(status, bar.element);
    const owner = { organizationId, userId: session.userId, key: vault.keyFor(organizationId) };
    const { path, body } = await importRequest(plan, owner, { signal, onProgress: (done) => bar.set(done, count) });
    signal.throwIfAborted();
    fill(status, progress(t("Saving…")).element);
    await session.send("POST", path, body).catch((cause) => {
      if (cause instanceof ApiError && cause.status < 500)
        throw new Error(withRowNamed(cause.message, plan.entries), { cause });
      const advice = t("The import may have succeeded. Check your vault before you try again.");
      throw new Error(`${cause.message} ${advice}`, { cause });
    });
    // The items are saved, and a failure here must not invite a second import.
    await vault.sync().catch(() => {});
    onDone(count);
  }

  async function onSubmit() {
    onBusy(true);
    try {
      await withoutIdleLock(send());
    } catch (error) {
      throw error instanceof FileError ? new Error(`${error.message} ${t("Nothing was imported.")}`) : error;
    } finally {
      onBusy(false);
      fill(status);
    }
  }

  showPlan();
  const submit = plural(count, "Import one item", "Import {count} items");
  return h(
    "section",
    { class: "stack" },
    sectionHeader(t("Preview"), badge(contents.format)),
    form({ submit, busy: t("Importing…"), icon: "upload", onSubmit }, target.element, details, status),
  );
}

/** @param {Destination[]} destinations @param {() => void} onChange */
function targetFields(destinations, onChange) {
  const owner = select(destinations.map(({ name }, index) => [index, name]));
  const element = h("div", { class: "field-row", onchange: onChange }, field(t("Import into"), owner));
  let collections = select([]);
  const target = {
    element,
    get destination() {
      return destinations[owner.selectedIndex];
    },
    get collection() {
      return target.destination.groups.find(({ id }) => id === collections.value);
    },
  };

  function offerCollections() {
    const { organizationId, groups, mayCreateGroups } = target.destination;
    const choices = [...(mayCreateGroups ? [{ id: "", name: t("As in the file") }] : []), ...groups];
    collections = select(organizationId ? choices.map(({ id, name }) => [id, name]) : []);
    element.children[1]?.remove();
    if (organizationId) element.append(field(t("Collection"), collections));
  }
  owner.addEventListener("change", offerCollections);
  offerCollections();
  return target;
}

/** @param {Entry[]} entries @param {Destination} destination */
function itemTable(entries, { organizationId }) {
  return table(
    t("Items in the file"),
    [
      { title: t("Name"), kind: "main", cell: ({ item }) => item.name },
      { title: t("Username"), cell: ({ item }) => item.login?.username },
      { title: t("Website"), cell: ({ item }) => item.login?.uris?.[0]?.uri?.slice(0, ADDRESS_SHOWN) },
      { title: organizationId ? t("Collection") : t("Folder"), cell: ({ groups }) => groups.join(", ") },
    ],
    entries,
  );
}

/**
 * @param {Plan} plan
 * @param {Contents} contents
 * @param {ReturnType<typeof targetFields>} target
 * @param {Vault} vault
 */
function remarksOn(plan, { entries }, { destination: { organizationId }, collection }, vault) {
  const created = plan.groups.filter(({ id }) => !id).length;
  const present = vault.items.filter(
    ({ cipher }) => !cipher.deletedDate && (cipher.organizationId ?? null) === organizationId,
  );
  const names = new Set(present.map(({ name }) => name));
  const duplicates = entries.filter(({ item }) => names.has(item.name)).length;
  return [
    created > 0 &&
      (organizationId
        ? plural(created, "One collection is created.", "{count} collections are created.")
        : plural(created, "One folder is created.", "{count} folders are created.")),
    collection && entries.some(({ groups }) => groups.length > 0) && t("The file's own folders are left out."),
    !organizationId &&
      entries.some(({ groups }) => groups.length > 1) &&
      t("An item that is in several collections goes into the folder of the first."),
    duplicates > 0 &&
      plural(
        duplicates,
        "One item has the same name as an existing item. Both are kept.",
        "{count} items have the same names as existing items. All of them are kept.",
      ),
  ].flatMap((remark) => remark || []);
}
