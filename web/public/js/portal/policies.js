/** @import { Option, Policy, PolicyKind } from "./policy-kinds.js" */
/** @import { Portal } from "./portal.js" */
import { t } from "../i18n/i18n.js";
import { iconButton } from "../ui/buttons.js";
import { openDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { badge, notice, toastError } from "../ui/feedback.js";
import { checkbox, field, input, select } from "../ui/form.js";
import { formatList } from "../ui/format.js";
import { POLICY_KINDS, SINGLE_ORGANIZATION } from "./policy-kinds.js";
import { twoLines } from "./widgets.js";

/** @param {Portal} portal */
export async function policiesSection(portal) {
  /** @type {Policy[]} */
  const policies = await portal.list("/policies?own=true");
  const isOn = (/** @type {number} */ wanted) => policies.some(({ type, enabled }) => enabled && type === wanted);

  /** @param {PolicyKind} kind */
  function row(kind) {
    const name = t(kind.name);
    return h(
      "li",
      {},
      twoLines(name, t(kind.text)),
      isOn(kind.type) ? badge(t("On"), "good") : badge(t("Off")),
      iconButton("edit", t("Edit {name}", { name }), () =>
        edit(portal, kind, isOn(SINGLE_ORGANIZATION)).catch(toastError),
      ),
    );
  }

  return [...new Set(POLICY_KINDS.map(({ topic }) => topic))].map((topic) => {
    const rows = POLICY_KINDS.filter((kind) => kind.topic === topic).map(row);
    return h(
      "section",
      { class: "portal-listing" },
      h("h2", {}, t(topic)),
      h("ul", { class: "panel portal-rows" }, ...rows),
    );
  });
}

/** @param {Portal} portal @param {PolicyKind} kind @param {boolean} single Whether "Single organization" is on. */
async function edit(portal, kind, single) {
  const path = `/policies/${kind.type}`;
  const [policy, shortfalls] = await Promise.all([
    /** @type {Promise<Policy>} */ (portal.send("GET", path)),
    portal.list("/policies/shortfalls"),
  ]);
  const short = policy.enabled ? [] : shortfalls.filter(({ type, revoked }) => type === kind.type && !revoked);
  const ownShortfall = short.find(
    ({ organizationUserId }) => organizationUserId === portal.organization.organizationUserId,
  );
  const others = short.filter((each) => each !== ownShortfall).map(({ email }) => email);
  const enabled = checkbox(t("Turn this policy on"), policy.enabled);
  const options = (kind.options ?? []).map((option) => ({
    name: option.name,
    ...optionField(option, policy.data?.[option.name]),
  }));
  /** @param {string} className @param {boolean} flags */
  function block(className, flags) {
    const elements = options.filter(({ isFlag }) => isFlag === flags).map(({ element }) => element);
    return elements.length > 0 && h("div", { class: className }, ...elements);
  }

  async function onSubmit() {
    const data = Object.fromEntries(options.map(({ name, value }) => [name, value()]));
    await portal.send("PUT", path, { type: kind.type, enabled: enabled.control.checked, data });
    await portal.changed(t("Policy saved"));
  }

  const remarks = [
    t(kind.text),
    kind.exemptsAdmins && t("Owners and admins are exempt."),
    kind.enforcedByApps && t("The apps apply this policy. The server cannot enforce it."),
  ];
  enabled.element.className = "choice";
  await openDialog(
    { title: t(kind.name), submit: t("Save"), wide: options.length > 1, onSubmit },
    h("p", { class: "muted" }, remarks.filter(Boolean).join(" ")),
    kind.needsSingleOrganization && !single && notice("warning", t("Turn on “Single organization” first.")),
    ownShortfall && notice("warning", t("You do not meet this policy yourself, so you cannot turn it on yet.")),
    others.length > 0 &&
      notice("warning", t("Turning this on revokes those who do not meet it: {names}.", { names: formatList(others) })),
    enabled.element,
    block("field-row", false),
    block("portal-options", true),
  );
}

/**
 * @param {Option} option
 * @param {any} saved
 * @returns {{ element: HTMLElement, isFlag: boolean, value: () => unknown }}
 */
function optionField({ label, range, choices, initial }, saved) {
  if (choices) {
    const control = select(
      choices.map(([value, text]) => [value, t(text)]),
      saved ?? initial,
    );
    return { element: field(t(label), control), isFlag: false, value: () => choices[control.selectedIndex][0] };
  }
  if (range) {
    const [min, max] = range;
    const control = input({ type: "number", min, max, value: saved ?? initial, required: initial !== undefined });
    const element = field(t(label), control, t("From {min} to {max}.", { min, max }));
    return { element, isFlag: false, value: () => (control.value === "" ? null : control.valueAsNumber) };
  }
  const { control, element } = checkbox(t(label), Boolean(saved));
  return { element, isFlag: true, value: () => control.checked };
}
