// Calls between the page and a worker, in both directions. They start in the order in which they were made.

import { messageOf } from "./signal.js";

export type Remote<Methods> = {
  readonly [Name in keyof Methods]: Methods[Name] extends (...args: infer Arguments) => infer Result
    ? (...args: Arguments) => Promise<Awaited<Result>>
    : never;
};

type Message =
  | { readonly id: number; readonly method: string; readonly args: unknown[] }
  | { readonly id: number; readonly value?: unknown; readonly failure?: string };

type Port = Pick<Worker, "postMessage" | "addEventListener">;

/** Offers `own` to the other side, and gives the other side's methods. */
export function link<Other>(port: Port, own: object): Remote<Other> {
  const waiting = new Map<number, { resolve(value: unknown): void; reject(failure: Error): void }>();
  let [count, isBroken] = [0, false];
  const broken = (): Error => new Error("A part of the workbench has stopped. Reload the page; unsaved text is kept.");

  port.addEventListener("message", async ({ data }: MessageEvent<Message>) => {
    const { id } = data;
    if ("method" in data) {
      try {
        port.postMessage({ id, value: await Reflect.apply(Reflect.get(own, data.method), own, data.args) });
      } catch (failure) {
        port.postMessage({ id, failure: messageOf(failure) });
      }
    } else {
      if (data.failure === undefined) waiting.get(id)?.resolve(data.value);
      else waiting.get(id)?.reject(new Error(data.failure));
      waiting.delete(id);
    }
  });
  port.addEventListener("error", () => {
    isBroken = true;
    for (const { reject } of waiting.values()) reject(broken());
  });

  const call = (method: string, args: unknown[]): Promise<unknown> =>
    new Promise((resolve, reject) => {
      if (isBroken) return reject(broken());
      waiting.set(++count, { resolve, reject });
      port.postMessage({ id: count, method, args });
    });
  return new Proxy({} as Remote<Other>, {
    get:
      (_, method: string) =>
      (...args: unknown[]) =>
        call(method, args),
  });
}

/** In a worker: its link to the page. */
export const linkToPage = <Page>(own: object): Remote<Page> => link<Page>(globalThis as unknown as Port, own);

export const startWorker = (script: string, name = script): Worker =>
  new Worker(new URL(`${script}-worker.js`, document.baseURI), { type: "module", name });
