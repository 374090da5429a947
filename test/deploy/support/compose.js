// An operator's clone in a temporary folder, driven with the commands of docs/run/deployment.md.
import assert from "node:assert/strict";
import { cpSync, existsSync } from "node:fs";
import { basename, join } from "node:path";
import { eventually, repository, run, Workspace } from "./tools.js";

const [program, ...prefix] = await run("docker", ["compose", "version"]).then(
  () => ["docker", "compose"],
  () => ["docker-compose"],
);

export class Clone extends Workspace {
  // A tag of its own, so that a real installation's image is left alone.
  #options = { cwd: this.dir, env: { IMAGE: "fidovault:test", COMPOSE_HTTP_TIMEOUT: "300" } };

  static async make() {
    const clone = new Clone();
    const files = await run("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
    for (const file of files.split("\0").filter((name) => name && existsSync(join(repository, name)))) {
      cpSync(join(repository, file), clone.path(file));
    }
    return clone;
  }

  setup = (...flags) => run(this.path("docker/setup"), ["--yes", ...flags], this.#options);

  roll = () => run(this.path("docker/roll"), [], this.#options);

  compose = (...args) => run(program, [...prefix, ...args], this.#options);

  logs = (...services) => this.compose("logs", "--no-color", ...services);

  /** Docker's description of each container, by service. */
  async containers() {
    const ids = (await this.compose("ps", "-q")).trim().split("\n");
    const all = JSON.parse(await run("docker", ["inspect", ...ids]));
    return Object.fromEntries(
      all.map((container) => [container.Config.Labels["com.docker.compose.service"], container]),
    );
  }

  async up() {
    await this.compose("up", "-d", "--remove-orphans").catch(async (error) =>
      assert.fail(error.message + (await this.logs())),
    );
    await eventually(async () => {
      for (const [name, { State }] of Object.entries(await this.containers())) {
        assert.equal(State.Health?.Status ?? State.Status, State.Health ? "healthy" : "running", name);
      }
    }, this.logs);
  }

  /** Like `down`, but it keeps the networks, which an engine may be unable to remove: see removeNetwork. */
  removeContainers = () => this.compose("rm", "--stop", "--force");

  async close() {
    const filter = `--filter=label=com.docker.compose.project=${basename(this.dir).toLowerCase()}`;
    const list = async (...command) => (await run("docker", [...command, "--quiet", filter])).match(/\S+/g) ?? [];
    for (const id of await list("ps", "--all")) await run("docker", ["rm", "--force", "--volumes", id]);
    for (const name of await list("volume", "ls")) await run("docker", ["volume", "rm", name]);
    for (const id of await list("network", "ls")) await removeNetwork(id);
    await super.close();
  }
}

/**
 * Docker Engine before 28.1 keeps a count of each network's endpoints, and can miscount when containers start or stop
 * at the same moment. It then refuses to remove the empty network until the engine restarts, so a retry does not help.
 */
async function removeNetwork(id) {
  try {
    await run("docker", ["network", "rm", id]);
  } catch (error) {
    const [{ Name, Containers }] = JSON.parse(await run("docker", ["network", "inspect", id]));
    if (!error.message.includes("has active endpoints") || Object.keys(Containers).length > 0) throw error;
    console.warn(`Docker miscounted the endpoints of the empty network ${Name}. Restart Docker to remove it.`);
  }
}
