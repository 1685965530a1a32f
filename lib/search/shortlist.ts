// Going up for many names, with a memory. One listing of a small directory
// costs less than to ask for each name, and tells which are worth asking for.

import type {Key, Memory} from '../cache/memory.js'
import type {Disk, Kind, Outline} from '../disk/disk.js'
import {basename, parent} from '../disk/paths.js'
import {asyncDisk, syncDisk} from '../disk/system.js'
import {isPending, run, wait} from '../disk/task.js'
import type {Awaitable, Task} from '../disk/task.js'
import {mayHold, tryNames} from './names.js'
import type {Search, Visit} from './plan.js'

type Names = ReadonlyArray<string>

/** What one look at a path tells. */
interface Survey {
  readonly kind: Kind | 'absent'
  /** The names that it may hold. */
  readonly names: Names
  /** Its regular files, if it was listed. */
  readonly files: Names
}

/** A listing takes two calls, which pays from this many names on. */
export const manyNames = 4

/** On most file systems, a directory of this size has 200 entries at most. */
const smallSize = 4096

const siblingsKey: Key<Names> = {name: 'siblings', dependsOn: 'anything'}

export class Shortlist {
  readonly #names: Names
  readonly #memory: Memory
  readonly #key: Key<Survey>

  constructor(names: Names, memory: Memory) {
    this.#names = names
    this.#memory = memory
    this.#key = {
      name: JSON.stringify(['survey', names]),
      dependsOn: 'target',
      weigh: (survey) => survey.files.length + 1,
      kind: (survey) => survey.kind
    }
  }

  /** Like `matchNames`, keeping the first hit of each directory. */
  readonly visit: Visit = (search, directory) => {
    // The plain disk, as the survey is kept in place of the whole listing.
    const disk = search.disk.sync ? syncDisk : asyncDisk
    const survey = this.#survey(disk, directory)
    if (!isPending(survey) && survey.names.length === 0) return undefined
    return tryLikely(search, directory, survey)
  }

  /**
   * Search from the directory of `start` if that is known to be a file, so that
   * the files of one directory share a search. Only the first is looked at.
   */
  skipFile<Result>(
    disk: Disk,
    start: string,
    from: (start: string) => Awaitable<Result>
  ): Awaitable<Result> {
    const directory = parent(start)
    if (!directory) return from(start)

    const files = this.#memory.recall(siblingsKey, directory, disk, () =>
      run(this.#siblings(disk, start, directory))
    )
    const next = (names: Names): Awaitable<Result> =>
      from(names.includes(basename(start)) ? directory : start)
    return isPending(files) ? files.then(next) : next(files)
  }

  *#siblings(disk: Disk, start: string, directory: string): Task<Names> {
    // A directory may hold the answer, and then nothing above it may be asked.
    if ((yield* wait(this.#survey(disk, start))).kind !== 'file') return []
    return (yield* wait(this.#survey(disk, directory))).files
  }

  #survey(disk: Disk, path: string): Awaitable<Survey> {
    return this.#memory.recall(this.#key, path, disk, () =>
      run(this.#look(disk, path))
    )
  }

  *#look(disk: Disk, path: string): Task<Survey> {
    // Calls that are made in one go need not each wake a thread of the pool.
    if (!disk.sync) yield Promise.resolve()

    const outline = yield* wait(disk.ask('outline', path))
    const kind = outline?.kind ?? 'absent'
    if (kind === 'file') return {kind, names: [], files: []}

    const listing = isSmall(outline) && (yield* wait(disk.ask('list', path)))
    if (!listing) return {kind, names: this.#names, files: []}

    return {
      kind,
      names: this.#names.filter((name) => mayHold(listing, name)),
      files: listing.filter((entry) => entry.isFile()).map(({name}) => name)
    }
  }
}

/** A size of 0 tells nothing, and the listing may then hide automounts. */
function isSmall(outline: Outline | undefined): boolean {
  return (
    outline?.kind === 'directory' &&
    outline.size > 0 &&
    outline.size <= smallSize
  )
}

function* tryLikely(
  search: Search,
  directory: string,
  survey: Awaitable<Survey>
): Task<boolean> {
  const {names} = yield* wait(survey)
  return yield* tryNames(search, directory, names, 'first')
}
