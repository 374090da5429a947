/** @import { PrivateContext } from "../routing/types.js" */

import { applyPreferences } from "../browser/preferences.js";
import { preference } from "../browser/storage.js";
import { plural, t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { notice } from "../ui/feedback.js";
import { select } from "../ui/form.js";
import { setting, settingsPage } from "../ui/settings-page.js";
import { allowedMinutes, LOCK_CHOICES, lockMinutes } from "../vault/idle-lock.js";

/** @param {PrivateContext} context */
export function preferencesScreen({ session, redirect }) {
  /** @param {Parameters<typeof preference>[0]} name @param {string} title @param {HTMLSelectElement} control */
  function choice(name, title, control) {
    control.name = name;
    control.setAttribute("aria-label", title);
    control.addEventListener("change", async () => {
      preference(name).set(control.value);
      await applyPreferences();
      if (name !== "language") return;
      redirect("/preferences");
      /** @type {HTMLElement | null} */ (document.querySelector("[name=language]"))?.focus();
    });
    return h("div", { class: "control preference" }, control);
  }

  const languages = [
    ["", t("Same as the browser")],
    ["en", "English"],
    ["pt", "Português (Brasil)"],
  ];
  const themes = [
    ["", t("Same as the system")],
    ["light", t("Light")],
    ["dark", t("Dark")],
  ];
  const times = LOCK_CHOICES.map((minutes) => [minutes, duration(minutes)]);
  const allowed = allowedMinutes(session);
  return settingsPage(
    t("Preferences"),
    t("These are kept in this browser, and apply at once."),
    setting(
      t("Language"),
      t("The language of the screens, and the format of dates and numbers."),
      choice("language", t("Language"), select(languages, preference("language").get())),
    ),
    setting(
      t("Theme"),
      t("Light or dark colours."),
      choice("theme", t("Theme"), select(themes, preference("theme").get())),
    ),
    setting(
      t("Lock when idle"),
      t("After this time without input, the vault locks and the page forgets your keys and items."),
      choice("lock", t("Lock when idle"), select(times, lockMinutes())),
      h(
        "div",
        { class: "setting-result" },
        allowed < Infinity &&
          notice("info", t("Your organization allows at most {time}.", { time: duration(allowed) })),
      ),
    ),
  );
}

/** @param {number} minutes */
function duration(minutes) {
  return minutes % 60
    ? plural(minutes, "{count} minute", "{count} minutes")
    : plural(minutes / 60, "{count} hour", "{count} hours");
}
