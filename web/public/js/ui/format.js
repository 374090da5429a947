import { currentLanguage } from "../i18n/i18n.js";

/** The browser's own variety of the language, such as en-GB, decides the order of day and month. */
function locale() {
  const language = currentLanguage();
  return globalThis.navigator?.languages?.find((tag) => tag.split("-")[0] === language) ?? language;
}

/** Making a format is slow, and lists use one per row. @param {Intl.DateTimeFormatOptions} options */
function dateFormat(options) {
  /** @type {Record<string, Intl.DateTimeFormat>} */
  const formats = {};
  /** @param {string | number | Date} when */
  return (when) => {
    formats[currentLanguage()] ??= new Intl.DateTimeFormat(locale(), options);
    return formats[currentLanguage()].format(new Date(when));
  };
}

export const formatDateTime = dateFormat({ dateStyle: "medium", timeStyle: "short" });

export const formatDate = dateFormat({ dateStyle: "medium" });

/** @param {number} number */
export const formatNumber = (number) => number.toLocaleString(currentLanguage());

/** @param {string[]} parts @param {Intl.ListFormatType} [type] */
export const formatList = (parts, type = "conjunction") => new Intl.ListFormat(locale(), { type }).format(parts);

/** In the largest unit that gives a whole number. @param {number} seconds */
export function formatDuration(seconds) {
  const units = Object.entries({ day: 86_400, hour: 3600, minute: 60 });
  const [unit, size] = units.find(([, length]) => seconds % length === 0) ?? ["second", 1];
  return new Intl.NumberFormat(locale(), { style: "unit", unit, unitDisplay: "long" }).format(seconds / size);
}

/** @param {number} bytes */
export function formatBytes(bytes) {
  const units = ["B", "KB", "MB", "GB", "TB"];
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), units.length - 1);
  return `${formatNumber(Math.round((10 * bytes) / 1024 ** power) / 10)} ${units[power]}`;
}
