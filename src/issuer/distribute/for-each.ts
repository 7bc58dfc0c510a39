import { inOrder } from "../bulk/in-order.ts";

/** Enough for many machines, and few enough that answers which wait their turn do not fill memory. */
const TASKS_UNDER_WAY = 512;

/** Asks about many items at once, and uses the answers in the items' order. */
export function forEach<Item, Answer>(
  items: readonly Item[],
  ask: (item: Item, index: number) => Promise<Answer>,
  use: (answer: Answer) => Promise<void>,
): Promise<void> {
  return inOrder(TASKS_UNDER_WAY, async (add) => {
    for (const [index, item] of items.entries()) await add(ask(item, index), use);
  });
}
