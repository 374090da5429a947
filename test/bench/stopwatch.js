// Times what happens in a page, in wall and CPU time. Chromium answers each `console.timeStamp` with its CPU clocks.

/**
 * Gives the page `startLap(since?)`, which returns a function that ends the lap, under a name, at the next paint.
 * Resolves to a function that sums up the laps so far, for `console.table`.
 */
export async function attachStopwatch(page) {
  const clocks = new Map();
  const devtools = await page.context().newCDPSession(page);
  devtools.on("Performance.metrics", ({ title, metrics }) => {
    clocks.set(title, Object.fromEntries(metrics.map(({ name, value }) => [name, 1000 * value])));
  });
  await devtools.send("Performance.enable");
  await page.evaluate(installLaps);

  return async () => {
    const laps = await page.evaluate(() => window.laps);
    await devtools.send("Performance.getMetrics"); // Its answer follows every event.
    const rows = [...new Set(laps.map(({ name }) => name))].sort().map((name) => {
      const own = laps.filter((lap) => lap.name === name);
      const walls = own.map(({ wall }) => wall);
      const spent = (clock) => median(own.map(({ from, to }) => clocks.get(to)[clock] - clocks.get(from)[clock]));
      const figures = {
        wall: median(walls),
        "worst wall": Math.round(Math.max(...walls)),
        "main thread CPU": spent("ThreadTime"),
        "page CPU": spent("ProcessTime"),
        samples: own.length,
      };
      return [name, figures];
    });
    return Object.fromEntries(rows);
  };
}

const median = (values) => Math.round(values.toSorted((a, b) => a - b)[values.length >> 1]);

/** Runs in the page. */
function installLaps() {
  function stamp() {
    const title = crypto.randomUUID();
    console.timeStamp(title);
    return title;
  }
  window.laps = [];
  window.startLap = (since = performance.now()) => {
    const from = stamp();
    return async (name) => {
      await new Promise((painted) =>
        requestAnimationFrame(() => scheduler.postTask(painted, { priority: "user-blocking" })),
      );
      window.laps.push({ name, from, to: stamp(), wall: performance.now() - since });
    };
  };
}
