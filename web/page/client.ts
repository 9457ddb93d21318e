// The page's end of a worker. Only the latest request gets its answer.

import type { Job, Reply, Tasks } from "./protocol.js";

/** How long a request may run before a newer one replaces its worker, in milliseconds. */
const PATIENCE = 300;

interface Parts {
  /** The address of a copy in memory. */
  script: string;
  module: WebAssembly.Module;
}

let parts: Promise<Parts> | null = null;

async function download(name: string): Promise<ArrayBuffer> {
  const response = await fetch(new URL(name, import.meta.url));
  if (!response.ok) {
    throw new Error(`${name} did not load`);
  }
  return response.arrayBuffer();
}

/** What a worker is made of. It is fetched once, so a worker can be replaced quickly, and offline. */
async function load(): Promise<Parts> {
  const [script, module] = await Promise.all([download("worker.js"), download("solver_bg.wasm")]);
  return {
    script: URL.createObjectURL(new Blob([script], { type: "text/javascript" })),
    module: await WebAssembly.compile(module),
  };
}

export class Client<Task extends keyof Tasks> {
  private worker: Worker | null = null;
  /** When the worker got the request that it is busy with. */
  private busySince: number | null = null;
  private waiting: string | null = null;
  private isWanted = false;
  private timer: number | undefined;

  constructor(
    private readonly task: Task,
    private readonly show: (answer: Tasks[Task]["answer"]) => void,
    private readonly fail: (message: string) => void,
  ) {}

  ask(request: Tasks[Task]["request"]): void {
    this.cancel();
    this.waiting = JSON.stringify(request);
    void this.send();
  }

  /** Drops any answer that is yet to come. */
  cancel(): void {
    this.waiting = null;
    this.isWanted = false;
    if (this.busySince !== null) {
      this.timer ??= window.setTimeout(
        () => {
          this.receive({ failure: "it was abandoned" });
        },
        this.busySince + PATIENCE - performance.now(),
      );
    }
  }

  private async send(): Promise<void> {
    try {
      const { script, module } = await (parts ??= load());
      if (this.waiting !== null && this.busySince === null) {
        this.worker ??= this.start(script);
        this.worker.postMessage({ module, task: this.task, request: this.waiting } satisfies Job);
        [this.waiting, this.isWanted, this.busySince] = [null, true, performance.now()];
      }
    } catch {
      parts = null;
      this.fail("the solver did not load; check your connection, and change a field to try again");
    }
  }

  private start(script: string): Worker {
    const worker = new Worker(script, { type: "module" });
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
      this.receive(data);
    };
    worker.onerror = (): void => {
      this.receive({ failure: "its worker did not start" });
    };
    return worker;
  }

  private receive(reply: Reply): void {
    window.clearTimeout(this.timer);
    [this.timer, this.busySince] = [undefined, null];
    if ("failure" in reply && this.worker) {
      this.worker.onmessage = null;
      this.worker.terminate();
      this.worker = null;
    }
    if (!this.isWanted) {
      void this.send();
    } else if ("answer" in reply) {
      this.show(JSON.parse(reply.answer) as Tasks[Task]["answer"]);
    } else {
      this.fail(`the solver stopped (${reply.failure}); reload the page, or use the command`);
    }
  }
}
