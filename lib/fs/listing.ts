// Making a listing what it should be, whatever the file system gave.

import {toTyped} from './disk.js'
import type {Disk, Entry, Listing} from './disk.js'
import {compareNames, join} from './paths.js'
import {wait} from '../async/task.js'
import type {Task} from '../async/task.js'

/** Node.js on POSIX lists in order, and to see that costs less than to sort. */
export function inOrder(entries: Array<Entry>): Listing {
  let previous = ''

  for (const {name} of entries) {
    if (compareNames(previous, name) > 0) {
      return entries.sort((a, b) => compareNames(a.name, b.name))
    }
    previous = name
  }

  return entries
}

/**
 * Where a file system gives no kinds, Node.js looks at each entry itself, and
 * fails the whole listing for one that it cannot see. This leaves out only that one.
 */
export function* listOneByOne(
  disk: Disk,
  directory: string
): Task<Listing | undefined> {
  const names = yield* wait(disk.ask('names', directory))
  return names && inOrder(yield* lookAt(disk, directory, names))
}

/** Windows lists all reparse points as links, such as OneDrive's directories. */
export function* checkLinks(
  disk: Disk,
  directory: string,
  entries: Array<Entry>
): Task<Listing> {
  const sure = entries.filter((entry) => !entry.isSymbolicLink())
  const names = entries
    .filter((entry) => entry.isSymbolicLink())
    .map((entry) => entry.name)

  return inOrder([...sure, ...(yield* lookAt(disk, directory, names))])
}

function* lookAt(
  disk: Disk,
  directory: string,
  names: ReadonlyArray<string>
): Task<Array<Entry>> {
  const entries: Array<Entry> = []

  for (const name of names) {
    const kind = yield* wait(disk.ask('lstat', join(directory, name)))
    if (kind) entries.push({name, ...toTyped(kind)})
  }

  return entries
}
