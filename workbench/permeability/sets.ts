/** Disjoint sets, as the parent of each member. A set's least member is its own parent. */

function rootOf(parent: Int32Array, member: number): number {
  let at = member;
  while (parent[at] !== at) at = parent[at] = parent[parent[at]];
  return at;
}

export function unite(parent: Int32Array, a: number, b: number): void {
  const first = rootOf(parent, a);
  const second = rootOf(parent, b);
  parent[Math.max(first, second)] = Math.min(first, second);
}

/** Replaces each parent by the number of its set, in the order of their least members. Returns how many there are. */
export function numberSets(parent: Int32Array): number {
  let count = 0;
  // A parent comes before its children, so it has its number by the time that they ask.
  for (let k = 0; k < parent.length; k++) parent[k] = parent[k] === k ? count++ : parent[parent[k]];
  return count;
}
