const MOST_UNDER_WAY = 256;

/** Runs many steps at once, and gives their results in order. So the error is that of the first step that fails. */
export async function* inOrder<Item, Result>(
  items: readonly Item[],
  step: (item: Item) => Promise<Result>,
  atOnce = MOST_UNDER_WAY,
): AsyncGenerator<Result> {
  const underWay: Promise<Result>[] = [];
  for (const item of items) {
    if (underWay.length >= atOnce) yield await (underWay.shift() as Promise<Result>);
    const result = step(item);
    // Its failure is thrown in its turn, or not at all if an earlier step fails.
    result.catch(() => {});
    underWay.push(result);
  }
  for (let next = underWay.shift(); next !== undefined; next = underWay.shift()) yield await next;
}

export async function allInOrder<Item, Result>(
  items: readonly Item[],
  step: (item: Item) => Promise<Result>,
  atOnce?: number,
): Promise<Result[]> {
  const results: Result[] = [];
  for await (const result of inOrder(items, step, atOnce)) results.push(result);
  return results;
}
