/** Enough to keep WebCrypto busy, and few enough that a keystroke never waits long behind their results. */
const BATCH_SIZE = 32;

/**
 * Like `Promise.all(list.map(work))`, for lists of thousands.
 * @template In, Out
 * @param {In[]} list
 * @param {(entry: In) => Out | Promise<Out>} work
 * @param {{ signal?: AbortSignal, onProgress?: (done: number) => void }} [options]
 */
export async function mapInBatches(list, work, { signal, onProgress } = {}) {
  /** @type {Out[]} */
  const results = [];
  while (results.length < list.length) {
    signal?.throwIfAborted();
    results.push(...(await Promise.all(list.slice(results.length, results.length + BATCH_SIZE).map(work))));
    onProgress?.(results.length);
    await letEventsRun();
  }
  return results;
}

/** A timer would do, but browsers slow those to one a second in a background tab. @returns {Promise<void>} */
export function letEventsRun() {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}
