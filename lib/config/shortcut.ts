// Most starts hold nothing that is looked for. They need no walk of their own,
// and share the search from the directory above them.

import type {CacheKey, PathCache} from '../cache/path-cache.js'
import type {Disk} from '../fs/disk.js'
import {basename, parent, samePath} from '../fs/paths.js'
import {after} from '../async/task.js'
import type {Awaitable} from '../async/task.js'
import type {Shortlist} from './shortlist.js'

/** An upward search. `isDirectory` says that the start is known not to be a file. */
export type SearchFrom<Result> = (
  start: string,
  isDirectory?: boolean
) => Awaitable<Result>

/** What searches have in common that differ only in their start. */
interface Common {
  readonly cacheKey: string
  readonly disk: Disk
  readonly memory: PathCache
  readonly shortlist: Shortlist
  readonly stopAt: string | undefined
}

const filesKey: CacheKey<ReadonlyArray<string>> = {
  name: 'files',
  dependsOn: 'target',
  weigh: (files) => files.length + 1
}

/** The results of `searchFrom`, with fewer calls of it. */
export function withShortcut<Result>(
  searchFrom: SearchFrom<Result>,
  {cacheKey, disk, memory, shortlist, stopAt}: Common
): SearchFrom<Result> {
  const key: CacheKey<Result> = {
    name: JSON.stringify(['shortcut', cacheKey, stopAt]),
    dependsOn: 'anything'
  }

  return (start, isDirectory) =>
    isDirectory ? skipBarren(start) : skipFile(start)

  function skipBarren(start: string): Awaitable<Result> {
    return memory.getOrCompute(key, start, disk, () =>
      after(shortlist.survey(start), ({barren}) =>
        searchFrom((barren && above(start)) || start)
      )
    )
  }

  /** Of the files of one directory, only the first is looked at. */
  function skipFile(start: string): Awaitable<Result> {
    const directory = above(start)
    if (!directory) return skipBarren(start)

    const files = memory.getOrCompute(filesKey, directory, disk, () =>
      // A directory may hold the answer, and then nothing above it may be asked.
      after(shortlist.survey(start), ({kind}) =>
        kind === 'file' ? shortlist.files(directory) : []
      )
    )

    return after(files, (names) =>
      skipBarren(names.includes(basename(start)) ? directory : start)
    )
  }

  /** Where a walk goes next. `stopAt` has a say also on a start that is a file. */
  function above(path: string): string | undefined {
    return stopAt && samePath(stopAt, path) ? undefined : parent(path)
  }
}
