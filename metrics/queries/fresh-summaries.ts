// The summaries that a fresh sweep would make of some codes. It shares no code with the tables, which it is there to judge.
import { childOf, ROOT, type TreeData } from '../../actors/coding/summary-tree.js';

type HasCode = (code: number) => boolean;

/** Whether a code is there, or enough of its children are. `absent` is a child that is known not to be. */
function isMadeUp(tree: TreeData, code: number, hasCode: HasCode, absent: number = ROOT): boolean {
  if (hasCode(code)) return true;
  let missing = tree.needed[code];
  let untried = tree.childCount[code] - (absent === ROOT ? 0 : 1);
  for (let digit = 0; missing > 0 && missing <= untried; digit++) {
    const child = childOf(tree, code, digit);
    if (child === ROOT || child === absent) continue;
    untried--;
    if (isMadeUp(tree, child, hasCode) && --missing === 0) return true;
  }
  return false;
}

export function liesInSummary(tree: TreeData, code: number, hasCode: HasCode): boolean {
  for (let below = ROOT; code !== ROOT; below = code, code = tree.parent[code])
    if (isMadeUp(tree, code, hasCode, below)) return true;
  return false;
}
