// Reads the XML that password managers write. The browser's DOMParser is closed to this page by Trusted Types.

import { t } from "../i18n/i18n.js";
import { errorAt, lineAt } from "./model.js";

/**
 * @typedef {{ name: string, attributes: Map<string, string>, children: XmlElement[], text: string, line: number }}
 *   XmlElement
 */

const MAX_DEPTH = 100;
const OPENING = /<([^\s<>/!?="']+)/y;
const ATTRIBUTE = /\s+([^\s<>/="']+)\s*=\s*(?:"([^"<]*)"|'([^'<]*)')/y;
const TAG_END = /\s*(\/?)>/y;
const CLOSING = /<\/([^\s<>]+)\s*>/y;
const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

/** @param {string} source @returns {XmlElement} The root. */
export function parseXml(source) {
  const xml = source.replace(/\r\n?/g, "\n");
  let at = 0;
  let line = 1;
  let nextBreak = xml.indexOf("\n");
  const open = [element("")];

  /** @param {string} name @returns {XmlElement} */
  function element(name) {
    for (; nextBreak >= 0 && nextBreak < at; line++) nextBreak = xml.indexOf("\n", nextBreak + 1);
    return { name, attributes: new Map(), children: [], text: "", line };
  }

  /** @param {string} cause */
  const broken = (cause) => errorAt(lineAt(xml, at), cause);
  const cutShort = () => broken(t("The file ends before its XML does. It may be cut short."));
  const malformed = () => broken(t("The XML is not well formed here."));

  /** @param {RegExp} pattern */
  function take(pattern) {
    pattern.lastIndex = at;
    const found = pattern.exec(xml);
    if (found) at = pattern.lastIndex;
    return found;
  }

  /** @param {string} start @param {string} end */
  function between(start, end) {
    const stop = xml.indexOf(end, at + start.length);
    if (stop < 0) throw cutShort();
    const inner = xml.slice(at + start.length, stop);
    at = stop + end.length;
    return inner;
  }

  /** @param {string} text */
  function resolve(text) {
    return text.replace(/&(?:#(\d+);|#x([\da-fA-F]+);|(\w+);)?/g, (_, decimal, hex, name) => {
      const code = decimal ? Number(decimal) : Number.parseInt(hex, 16);
      const character = code <= 0x10ffff ? String.fromCodePoint(code) : ENTITIES.get(name);
      if (character === undefined) throw broken(t("There is a single &, which XML requires to be written as &amp;."));
      return character;
    });
  }

  /** @param {XmlElement} parent */
  function openElement(parent) {
    const name = take(OPENING)?.[1];
    if (!name || open.length > MAX_DEPTH || (open.length === 1 && parent.children.length > 0)) throw malformed();
    const child = element(name);
    for (let found = take(ATTRIBUTE); found; found = take(ATTRIBUTE)) {
      child.attributes.set(found[1], resolve(found[2] ?? found[3]));
    }
    const end = take(TAG_END);
    if (!end) throw malformed();
    parent.children.push(child);
    if (!end[1]) open.push(child);
  }

  while (at < xml.length) {
    const current = open[open.length - 1];
    if (xml[at] !== "<") {
      const next = xml.indexOf("<", at);
      const text = xml.slice(at, next < 0 ? xml.length : next);
      if (open.length === 1 && text.trim()) throw malformed();
      current.text += resolve(text);
      at += text.length;
    } else if (xml.startsWith("<!--", at)) between("<!--", "-->");
    else if (xml.startsWith("<?", at)) between("<?", "?>");
    else if (xml.startsWith("<![CDATA[", at)) current.text += between("<![CDATA[", "]]>");
    else if (xml.startsWith("<!", at))
      throw broken(t("XML with a document type declaration is not supported. Export as KeePass XML (2.x)."));
    else if (!xml.startsWith("</", at)) openElement(current);
    else if (take(CLOSING)?.[1] === current.name) open.pop();
    else throw malformed();
  }
  if (open.length > 1 || open[0].children.length === 0) throw cutShort();
  return open[0].children[0];
}

/** @param {XmlElement | undefined} parent @param {string} name */
export function childrenOf(parent, name) {
  return parent?.children.filter((child) => child.name === name) ?? [];
}

/** @param {XmlElement | undefined} parent @param {string} name */
export function childOf(parent, name) {
  return parent?.children.find((child) => child.name === name);
}

/** @param {XmlElement | undefined} parent @param {string} name */
export function textOf(parent, name) {
  return childOf(parent, name)?.text ?? "";
}
