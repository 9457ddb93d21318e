// The page's end of a worker. Only the latest request gets its answer.

import type { Job, Reply, Tasks } from "./protocol.js";

/** How long a request may hold up a newer one before its worker is replaced, in milliseconds. */
const PATIENCE = 400;

export class Client<Task extends keyof Tasks> {
  private worker: Worker | null = null;
  private hasAnswered = false;
  private isBusy = false;
  private waiting: Job | null = null;
  private timer: number | undefined;

  constructor(
    private readonly task: Task,
    private readonly show: (answer: Tasks[Task]["answer"]) => void,
    private readonly fail: (message: string) => void,
  ) {}

  ask(request: Tasks[Task]["request"]): void {
    this.waiting = { task: this.task, request: JSON.stringify(request) };
    if (!this.isBusy) {
      this.send();
    } else if (this.hasAnswered) {
      // A worker that has never answered may still be loading, and a new one would start over.
      this.timer ??= window.setTimeout(() => {
        this.stop();
        this.send();
      }, PATIENCE);
    }
  }

  private stop(): void {
    this.worker?.terminate();
    this.worker = null;
  }

  private send(): void {
    window.clearTimeout(this.timer);
    this.timer = undefined;
    this.worker ??= this.start();
    this.worker.postMessage(this.waiting);
    this.waiting = null;
    this.isBusy = true;
  }

  private start(): Worker {
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
      this.receive(data);
    };
    worker.onerror = (): void => {
      this.receive({ failure: "its worker did not load" });
    };
    return worker;
  }

  private receive(reply: Reply): void {
    this.isBusy = false;
    this.hasAnswered = true;
    if ("failure" in reply) {
      this.stop();
    }
    if (this.waiting) {
      this.send();
    } else if ("answer" in reply) {
      this.show(JSON.parse(reply.answer) as Tasks[Task]["answer"]);
    } else {
      this.fail(`error: the solver stopped (${reply.failure}); reload the page, or use the command`);
    }
  }
}
