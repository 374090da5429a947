// Repeats a request that the server refused because the session must first give more than its token.

import { ApiError } from "../api/http.js";

/** @typedef {"proof" | "key"} Level The code of the refusal. */

export class StepUp {
  #ask;
  /** The latest prompt of each level. @type {Map<Level, { answer: Promise<void>, open: boolean }>} */
  #prompts = new Map();

  /** @param {(level: Level, refusal: ApiError) => Promise<void>} ask Raises the session to a level, or throws. */
  constructor(ask) {
    this.#ask = ask;
  }

  /**
   * Asks at most once for each level, so that a refusal which no answer lifts is shown to the user.
   * @template Result
   * @param {() => Promise<Result>} request
   * @param {Level[]} [given]
   * @returns {Promise<Result>}
   */
  async run(request, given = []) {
    const endedBefore = [...this.#prompts.values()].filter(({ open }) => !open);
    try {
      return await request();
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      const level = error.code;
      if ((level !== "proof" && level !== "key") || given.includes(level)) throw error;
      // A prompt that was open at any time since the request left answers for this request too.
      const latest = this.#prompts.get(level);
      await (latest && !endedBefore.includes(latest) ? latest : this.#open(level, error)).answer;
      return this.run(request, [...given, level]);
    }
  }

  /** @param {Level} level @param {ApiError} refusal */
  #open(level, refusal) {
    /** @type {{ answer: Promise<void>, open: boolean }} */
    const prompt = {
      open: true,
      answer: this.#ask(level, refusal).finally(() => {
        prompt.open = false;
      }),
    };
    this.#prompts.set(level, prompt);
    return prompt;
  }
}
