import { useLanguage } from "../i18n/i18n.js";
import { preference } from "./storage.js";

/** Gives the page the chosen theme and language, or else the browser's. */
export async function applyPreferences() {
  const page = document.documentElement;
  page.dataset.theme = preference("theme").get();
  const preferred = [preference("language").get(), ...navigator.languages].map(
    (tag) => tag.toLowerCase().split("-")[0],
  );
  const language = preferred.find((code) => code === "en" || code === "pt") === "pt" ? "pt" : "en";
  // If the translation does not load, English is better than an empty page.
  page.lang = await useLanguage(language).then(
    () => (language === "pt" ? "pt-BR" : "en"),
    () => "en",
  );
}
