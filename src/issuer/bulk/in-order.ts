/** Starts work, and waits while too much is under way. `use` gets the results in the order they were added. */
export type AddWork = <T>(result: Promise<T>, use: (result: T) => Promise<void>) => Promise<void>;

/** Runs `produce`, with up to `depth` pieces of its work under way at once. After a failure no result is used. */
export async function inOrder<R>(depth: number, produce: (add: AddWork) => Promise<R>): Promise<R> {
  const pending: Promise<void>[] = [];
  let last: Promise<void> = Promise.resolve();
  const add: AddWork = async (result, use) => {
    last = last.then(() => result).then(use);
    // A failure surfaces when its turn is awaited; until then it must not count as unhandled.
    for (const promise of [result, last]) promise.catch(() => {});
    if (pending.push(last) >= depth) await pending.shift();
  };
  try {
    return await produce(add);
  } finally {
    await last;
  }
}
