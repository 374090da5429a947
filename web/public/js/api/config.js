import { send } from "./http.js";

/** @typedef {{ version: string, signups: "open" | "invite" | "closed", mail: boolean }} ServerConfig */

/** @returns {Promise<ServerConfig>} */
export async function fetchConfig() {
  return (await send("GET", "api/config")).fidovault;
}
