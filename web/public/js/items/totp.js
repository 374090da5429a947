/** @import { Totp } from "../vault/totp.js" */
import { t } from "../i18n/i18n.js";
import { h } from "../ui/dom.js";
import { totpCode } from "../vault/totp.js";

const ENDING_SECONDS = 5;

/** The current code and the seconds that it has left. It stops once it is off the page. @param {Totp} totp */
export function liveCode(totp) {
  const code = h("span", { class: "mono", translate: "no" });
  const countdown = h("span", { class: "countdown", role: "timer", title: t("Seconds until the next code") });
  const element = h("span", { class: "live-code" }, code, countdown);

  async function tick() {
    const now = Date.now();
    const left = totp.period - (Math.floor(now / 1000) % totp.period);
    const text = await totpCode(totp, now);
    const half = text.length % 2 === 0 ? text.length / 2 : 0;
    // Two elements and no space, so that a code selected by hand can be pasted.
    if (code.textContent !== text)
      code.replaceChildren(text.slice(0, half), h("span", { class: half > 0 && "second-half" }, text.slice(half)));
    countdown.textContent = String(left);
    countdown.classList.toggle("ending", left <= ENDING_SECONDS);
    countdown.style.setProperty("--left", String(left / totp.period));
  }

  // The first wait is a whole second, by which time the element is on the page.
  const follow = (/** @type {number} */ delay) =>
    setTimeout(() => {
      if (!element.isConnected) return;
      tick();
      follow(1000 - (Date.now() % 1000));
    }, delay);
  tick();
  follow(1000);
  return element;
}
