import type {Answer, Disk, Question} from '../fs/disk.js'
import {isPending} from '../async/task.js'
import type {Key, Memory} from './memory.js'

const keep = (): boolean => false

const keys: {[Asked in Question]?: Key<Answer<Asked>>} = {
  lstat: {name: 'lstat', dependsOn: 'entry', kind: (kind) => kind ?? 'absent'},
  stat: {name: 'stat', dependsOn: 'target'},
  list: {
    name: 'list',
    dependsOn: 'target',
    weigh: (listing) => (listing?.length ?? 0) + 1
  },
  // Contents are shared but not kept: they would dwarf all other facts.
  size: {name: 'size', dependsOn: 'anything', keep},
  read: {name: 'read', dependsOn: 'anything', keep}
}

/** A disk that asks `disk` only what `memory` does not know. */
export function cachedDisk(disk: Disk, memory: Memory): Disk {
  return {
    sync: disk.sync,
    signal: disk.signal,
    ask(question, path) {
      const key = keys[question]
      const ask = () => disk.ask(question, path)
      const answer = key ? memory.recall(key, path, disk, ask) : ask()
      return question === 'read' && isPending(answer)
        ? answer.then(copy)
        : answer
    }
  }
}

/** Each search gets bytes of its own. */
function copy<Value>(value: Value): Value {
  return value && (Buffer.from(value as unknown as Uint8Array) as Value)
}
