/** @import { Session } from "../session/session.js" */

import { preference } from "../browser/storage.js";
import { Policy, policiesInForce } from "./policies.js";
import { vaultOf } from "./vault.js";

/** Minutes without input after which the vault may lock. */
export const LOCK_CHOICES = [1, 5, 15, 30, 60, 240];
const DEFAULT_MINUTES = 15;
const CHECK_MS = 5000;
const INPUT_EVENTS = ["keydown", "pointerdown", "pointermove", "wheel", "input"];

let runningJobs = 0;

export function lockMinutes() {
  const chosen = Number(preference("lock").get());
  return LOCK_CHOICES.includes(chosen) ? chosen : DEFAULT_MINUTES;
}

/** The longest that the user's organizations allow. @param {Session} session */
export function allowedMinutes(session) {
  if (session.mustEnrol) return Infinity;
  const policies = policiesInForce(vaultOf(session), Policy.longestTimeout);
  return Math.min(...policies.map(({ data }) => data?.minutes || Infinity));
}

/**
 * Counts long work, such as an import, as input while it runs.
 * @template Result
 * @param {Promise<Result>} job
 */
export function withoutIdleLock(job) {
  runningJobs++;
  return job.finally(() => runningJobs--);
}

/** Watches the session whenever it is unlocked. @param {Session} session */
export function lockWhenIdle(session) {
  let watching = new AbortController();
  function restart() {
    watching.abort();
    watching = new AbortController();
    if (session.locked) return;
    // This loads the policies. The screens that show the vault report a failure.
    if (!session.mustEnrol)
      vaultOf(session)
        .ready()
        .catch(() => {});
    watch(session, watching.signal);
  }
  session.addEventListener("lockchange", restart);
  restart();
}

/** @param {Session} session @param {AbortSignal} signal */
function watch(session, signal) {
  const readLimit = () => Math.min(lockMinutes(), allowedMinutes(session)) * 60_000;
  let limit = readLimit();
  let last = clocks();

  /** The check comes first, so that the input that wakes a machine does not reset the idle time. */
  function check(active = false) {
    // The unlock screen takes the focus before this watch has ended.
    if (session.locked) return;
    const now = clocks();
    if (Math.max(now.wall - last.wall, now.steady - last.steady) >= limit) session.lock();
    else if (active) last = now;
  }

  const timer = setInterval(() => {
    limit = readLimit();
    check(runningJobs > 0);
  }, CHECK_MS);
  signal.addEventListener("abort", () => clearInterval(timer));
  const options = { signal, capture: true, passive: true };
  for (const type of INPUT_EVENTS) window.addEventListener(type, () => check(true), options);
  for (const type of ["visibilitychange", "pageshow", "focus"]) window.addEventListener(type, () => check(), options);
}

/** The steady clock may stand still while the machine sleeps, and the wall clock may be set back. */
function clocks() {
  return { wall: Date.now(), steady: performance.now() };
}
