import { argon2id } from "./argon2.js";

self.addEventListener("message", (event) => self.postMessage(argon2id(event.data)));
