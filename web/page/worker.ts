// Runs the solver away from the page's own thread, so that typing never waits for it.

import type { Job, Reply } from "./protocol.js";
import load, { explain, solve } from "./solver.js";

const loaded = load();

async function reply({ task, request }: Job): Promise<Reply> {
  try {
    await loaded;
    return { answer: { solve, explain }[task](request) };
  } catch (error) {
    return { failure: String(error) };
  }
}

self.onmessage = ({ data }: MessageEvent<Job>): void => {
  void reply(data).then((message) => {
    self.postMessage(message);
  });
};
