// Which facts a change on the disk can have made wrong.

import type {Memory} from './memory.js'
import {contains, fold, parent} from '../disk/paths.js'
import {syncDisk} from '../disk/system.js'

/** The topics whose facts depend on their own path alone. */
const local: ReadonlySet<string> = new Set(['content', 'list', 'lstat'])

/**
 * Forget `changed`, what is below it, and the directories above it, which may
 * have come or gone with it.
 *
 * A watcher reports a change under one path, but links give it others. So all
 * that is reached through a link goes too. Links are looked for here, once for
 * each fact, so that searches do not pay for it.
 */
export function invalidate(memory: Memory, changed: string): void {
  const linked = new Map<string, boolean>()
  if (holdsLink(changed, linked)) return memory.clear()
  const target = fold(changed)

  memory.drop((topic, path, fact) => {
    if (!local.has(topic)) return true

    if (fact.direct === undefined) {
      // `lstat` does not follow the last name.
      if (holdsLink(topic === 'lstat' ? parent(path) : path, linked)) {
        return true
      }
      fact.direct = fold(path)
    }

    return contains(target, fact.direct) || contains(fact.direct, target)
  })
}

/** Whether a path, or a directory above it, is a link. */
function holdsLink(
  path: string | undefined,
  linked: Map<string, boolean>
): boolean {
  const unknown: Array<string> = []

  for (; path !== undefined && !linked.has(path); path = parent(path)) {
    unknown.push(path)
  }

  let result = path !== undefined && linked.get(path) === true

  for (const each of unknown.reverse()) {
    result ||= mayBeLink(each)
    linked.set(each, result)
  }

  return result
}

function mayBeLink(path: string): boolean {
  try {
    return syncDisk.ask('lstat', path) === 'link'
  } catch {
    // To forget too much is safe; the next search meets the failure itself.
    return true
  }
}
