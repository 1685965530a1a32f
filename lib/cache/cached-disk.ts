import type {Answer, Disk, Question} from '../disk/disk.js'
import type {Memory} from './memory.js'
import {isPending} from '../disk/task.js'
import type {Awaitable} from '../disk/task.js'

/** A disk that asks `disk` only what `memory` does not know. */
export function cachedDisk(disk: Disk, memory: Memory): Disk {
  const {sync} = disk

  function ask(question: Question, path: string): unknown {
    // Contents are shared but not kept: they would dwarf all other facts.
    const keep = question !== 'read' && question !== 'size'
    const answer: Awaitable<unknown> = memory.recall(
      question,
      path,
      sync,
      () => disk.ask(question, path),
      keep
    )

    return question === 'read' && isPending(answer)
      ? (answer as Promise<Answer<'read'>>).then(copy)
      : answer
  }

  return {sync, ask} as Disk
}

function copy(bytes: Answer<'read'>): Answer<'read'> {
  return bytes && Buffer.from(bytes)
}
