// Runs the solver away from the page's own thread, so that typing never waits for it.
// The build puts the text of `solver.js` in the place of its import, so that a worker needs no network.

import type { Job, Reply } from "./protocol.js";
import { exact, explain, initSync, solve } from "./solver.js";

function reply({ module, task, request }: Job): Reply {
  try {
    initSync({ module });
    return { answer: { solve, exact, explain }[task](request) };
  } catch (error) {
    return { failure: String(error) };
  }
}

self.onmessage = ({ data }: MessageEvent<Job>): void => {
  self.postMessage(reply(data));
};
