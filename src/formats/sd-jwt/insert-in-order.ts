/** Adds an item to a sorted list. For the few digests of one object, this is much quicker than `sort`. */
export function insertInOrder<T>(list: T[], item: T, isBefore: (a: T, b: T) => boolean): void {
  let position = list.length;
  for (; position > 0 && isBefore(item, list[position - 1] as T); position--)
    list[position] = list[position - 1] as T;
  list[position] = item;
}
