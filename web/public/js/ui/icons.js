const SVG = "http://www.w3.org/2000/svg";

/** @param {number} x @param {number} y @param {number} r */
const circle = (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

/** @param {number} x @param {number} y @param {number} width @param {number} height */
const box = (x, y, width, height) =>
  `M${x + 2} ${y}h${width - 4}q2 0 2 2v${height - 4}q0 2-2 2h${4 - width}q-2 0-2-2v${4 - height}q0-2 2-2z`;

const EYE = `M2.5 12Q6 5.5 12 5.5T21.5 12Q18 18.5 12 18.5T2.5 12z${circle(12, 12, 2.7)}`;

/** Outlines on a 24×24 grid. */
const PATHS = {
  alert: "M12 4 21.5 20h-19zM12 10v4.5M12 17.3v.1",
  archive: `${box(3, 4, 18, 5)}M5 9v9q0 2 2 2h10q2 0 2-2V9M10 13h4`,
  attachment: "M20 11.5l-7.5 7.5a5 5 0 0 1-7-7L13 4.5a3.3 3.3 0 0 1 4.7 4.7l-7.5 7.5a1.6 1.6 0 0 1-2.3-2.3l7-7",
  back: "M19 12H5M11 6l-6 6 6 6",
  building: `${box(5, 3, 14, 18)}M9 7.5h1.5M13.5 7.5H15M9 11.5h1.5M13.5 11.5H15M10.5 21v-4.5h3V21`,
  card: `${box(3, 5, 18, 14)}M3 10h18M7 15h3`,
  check: "M5 12.5l4.5 4.5L19 7.5",
  chevronDown: "M6 9.5l6 6 6-6",
  chevronRight: "M9.5 6l6 6-6 6",
  clock: `${circle(12, 12, 9)}M12 7v5l3 2`,
  close: "M6 6l12 12M18 6 6 18",
  collection: "M12 4l9 4.5-9 4.5-9-4.5zM3 12.5 12 17l9-4.5M3 16.5 12 21l9-4.5",
  copy: `${box(8, 8, 12, 12)}M4 15V6q0-2 2-2h9`,
  device: `${box(4, 5, 16, 11)}M2 19.5h20`,
  dice: `${box(4, 4, 16, 16)}M8.5 8.5v.1M15.5 8.5v.1M12 12v.1M8.5 15.5v.1M15.5 15.5v.1`,
  download: "M12 4v11M7.5 10.5 12 15l4.5-4.5M4 16v2q0 2 2 2h12q2 0 2-2v-2",
  edit: "M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5",
  external: "M14 4h6v6M20 4l-9 9M18 14v4q0 2-2 2H6q-2 0-2-2V8q0-2 2-2h4",
  eye: EYE,
  eyeOff: `${EYE}M4 20 20 4`,
  file: "M14 3H7Q5 3 5 5v14q0 2 2 2h10q2 0 2-2V8zM14 3v5h5",
  filter: "M4 6h16M7 12h10M10 18h4",
  folder: "M3 7q0-2 2-2h4l2 2.5h8q2 0 2 2V17q0 2-2 2H5q-2 0-2-2z",
  globe: `${circle(12, 12, 9)}M3 12h18M12 3q-7 9 0 18 7-9 0-18`,
  identity: `${box(3, 5, 18, 14)}${circle(9, 10.5, 1.8)}M6 16q.5-2 3-2t3 2M15 10h3M15 14h3`,
  info: `${circle(12, 12, 9)}M12 11v5.5M12 7.7v.1`,
  key: `${circle(8, 16, 4.5)}M11.2 12.8 20 4M16.5 7.5l3 3M14 10l2 2`,
  lifebuoy: `${circle(12, 12, 9)}${circle(12, 12, 4)}M5.6 5.6l3.6 3.6M18.4 5.6l-3.6 3.6M5.6 18.4l3.6-3.6M18.4 18.4l-3.6-3.6`,
  link: "M10 14a4 4 0 0 0 5.7 0l3-3A4 4 0 0 0 13 5.3l-1 1M14 10a4 4 0 0 0-5.7 0l-3 3a4 4 0 0 0 5.7 5.7l1-1",
  list: "M9 6h11M9 12h11M9 18h11M4.5 6v.1M4.5 12v.1M4.5 18v.1",
  lock: `${box(5, 10, 14, 11)}M8 10V7.5a4 4 0 0 1 8 0V10M12 14.5v2`,
  logOut: "M10 4H6Q4 4 4 6v12q0 2 2 2h4M10 12h10M16 8l4 4-4 4",
  mail: `${box(3, 5, 18, 14)}M4 7.5l8 6 8-6`,
  menu: "M4 6h16M4 12h16M4 18h16",
  more: `${circle(5, 12, 0.8)}${circle(12, 12, 0.8)}${circle(19, 12, 0.8)}`,
  note: `${box(5, 3, 14, 18)}M9 8h6M9 12h6M9 16h3`,
  passkey: `${circle(9, 7.5, 3.7)}M2.5 20q.7-5.5 6.5-5.5 2.3 0 3.8.9${circle(18, 11.5, 2.7)}M18 14.2V21M18 18h2.5`,
  people: `${circle(9, 8, 3.5)}M2.5 19.5q.8-4.5 6.5-4.5t6.5 4.5M15.5 4.8a3.5 3.5 0 0 1 0 6.4M18 15.3q3 1 3.5 4.2`,
  person: `${circle(12, 8, 4)}M4.5 20q1-5 7.5-5t7.5 5`,
  plus: "M12 5v14M5 12h14",
  print: "M7 8V3.5h10V8M7 17H5q-2 0-2-2v-5q0-2 2-2h14q2 0 2 2v5q0 2-2 2h-2M7 13.5h10v7H7z",
  pulse: "M3 12h4l2.5-6.5 5 13L17 12h4",
  refresh: "M19.5 14A7.8 7.8 0 1 1 19 8.5M19.5 4v5h-5",
  search: `${circle(10.5, 10.5, 6.5)}M15.5 15.5 20 20`,
  securityKey: `M10.5 6.7l6.8 6.8-6.3 6.3a4.8 4.8 0 0 1-6.8-6.8zM12 8.2 16.7 3.5l3.8 3.8-4.7 4.7${circle(9.3, 14.7, 1.8)}`,
  send: "M21 3 3 10.5l7.5 3 3 7.5zM21 3 10.5 13.5",
  settings: `M4 7h9M17 7h3M4 17h3M11 17h9${circle(15, 7, 2)}${circle(9, 17, 2)}`,
  shield: "M12 3l7.5 3v6q0 6-7.5 9-7.5-3-7.5-9V6zM8.8 12l2.4 2.4 4.2-4.6",
  star: "M12 3.5l2.6 5.5 6 .8-4.4 4.2 1.1 6-5.3-2.9L6.7 20l1.1-6-4.4-4.2 6-.8z",
  terminal: `${box(3, 4, 18, 16)}M7 9l3 3-3 3M13 15h4`,
  tool: "M14.5 3.6a5 5 0 0 0-4.1 6.9l-6.3 6.3a2.2 2.2 0 0 0 3.1 3.1l6.3-6.3a5 5 0 0 0 6.7-6.1l-3 3-2.9-.8-.8-2.9 3-3z",
  trash: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5",
  undo: "M8 4 4 8l4 4M4 8h10a6 6 0 0 1 0 12H8",
  upload: "M12 15V4M7.5 8.5 12 4l4.5 4.5M4 16v2q0 2 2 2h12q2 0 2-2v-2",
  vault: `${box(3, 4, 18, 15)}${circle(12, 11.5, 3.5)}M12 11.5l2.4-2.4M7 19v2M17 19v2`,
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {IconName} name */
export function icon(name) {
  const svg = document.createElementNS(SVG, "svg");
  svg.setAttribute("class", "icon");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(SVG, "path")).setAttribute("d", PATHS[name]);
  return svg;
}
