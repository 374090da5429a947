// The elements that the three connector pages share.

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`The page lacks its element #${id}.`);
  return found;
}

/** @param {string} message An empty one clears the problem. */
export function showProblem(message) {
  element("problem", HTMLElement).textContent = message;
}

/** The button that starts the key. While it waits it only looks disabled, so a screen reader keeps its place. */
export class KeyButton {
  #button = element("use-key", HTMLButtonElement);
  #readyText;
  #waitingText;

  /**
   * @param {import("./request.js").Labels} labels
   * @param {() => void} onPress
   */
  constructor(labels, onPress) {
    this.#readyText = labels.button ?? "Use security key";
    this.#waitingText = labels.waiting ?? "Waiting for your key…";
    this.#button.addEventListener("click", () => {
      if (this.#button.getAttribute("aria-disabled") !== "true") onPress();
    });
    this.#button.hidden = false;
    this.showReady();
  }

  showReady() {
    this.#button.textContent = this.#readyText;
    this.#button.removeAttribute("aria-disabled");
  }

  showWaiting() {
    this.#button.textContent = this.#waitingText;
    this.#button.setAttribute("aria-disabled", "true");
  }

  hide() {
    this.#button.hidden = true;
  }
}
