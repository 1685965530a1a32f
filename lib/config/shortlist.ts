// Going up for many names, with a memory. One listing of a small directory
// costs less than to ask for each name, and tells which are worth asking for.

import type {CacheKey, PathCache} from '../cache/path-cache.js'
import type {Disk, Listing, TypeAndSize} from '../fs/disk.js'
import type {FileType} from '../fs/entry.js'
import {after, isPromise, run, wait} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'
import {mayContain, tryNames} from '../match/names.js'
import type {Search, Visit} from '../walk/plan.js'

type Names = ReadonlyArray<string>

/** What a path is, and its entries if it is a small directory. */
interface Sight {
  readonly kind: FileType | 'absent'
  readonly listing: Listing | undefined
}

/** What is remembered of a sight. */
export interface Survey {
  readonly kind: FileType | 'absent'
  /** The names that it may hold. */
  readonly names: Names
  /** It holds none of them, and no name of the boundary. */
  readonly barren: boolean
}

/** A listing takes two calls, which pays from this many names on. */
export const manyNames = 4

/** On most file systems, a directory of this size has 200 entries at most. */
const smallSize = 4096

export class Shortlist {
  readonly #names: Names
  readonly #boundary: Names
  readonly #disk: Disk
  readonly #memory: PathCache
  readonly #key: CacheKey<Survey>

  /** `disk` is not a cached one: a survey is kept in place of the whole listing. */
  constructor(names: Names, boundary: Names, disk: Disk, memory: PathCache) {
    this.#names = names
    this.#boundary = boundary
    this.#disk = disk
    this.#memory = memory
    this.#key = {
      name: JSON.stringify(['survey', names, boundary]),
      dependsOn: 'target',
      fileType: (survey) => survey.kind
    }
  }

  /** Like `matchNames`, keeping the first hit of each directory. */
  readonly visit: Visit = (search, directory) => {
    const survey = this.survey(directory)
    if (!isPromise(survey) && survey.names.length === 0) return undefined
    return tryLikely(search, directory, survey)
  }

  survey(path: string, sight?: Awaitable<Sight>): Awaitable<Survey> {
    return this.#memory.getOrCompute(this.#key, path, this.#disk, () =>
      after(sight ?? run(look(this.#disk, path)), this.#toSurvey)
    )
  }

  /** The regular files of a directory, if it is small. The same look surveys it. */
  files(directory: string): Awaitable<Names> {
    const sight = run(look(this.#disk, directory))
    this.survey(directory, sight)
    return after(sight, toFiles)
  }

  readonly #toSurvey = ({kind, listing}: Sight): Survey => {
    const isLikely = (name: string): boolean =>
      listing ? mayContain(listing, name) : kind !== 'file'
    const names = this.#names.filter(isLikely)
    const barren = names.length === 0 && !this.#boundary.some(isLikely)
    return {kind, names, barren}
  }
}

function* look(disk: Disk, path: string): Task<Sight> {
  // Calls that are made in one go need not each wake a thread of the pool.
  if (!disk.sync) yield Promise.resolve()

  const outline = yield* wait(disk.call('typeAndSize', path))
  return {
    kind: outline?.type ?? 'absent',
    listing: isSmall(outline) ? yield* wait(disk.call('list', path)) : undefined
  }
}

/** A size of 0 tells nothing, and the listing may then hide automounts. */
function isSmall(outline: TypeAndSize | undefined): boolean {
  return (
    outline?.type === 'directory' &&
    outline.size > 0 &&
    outline.size <= smallSize
  )
}

function toFiles({listing = []}: Sight): Names {
  return listing.filter((entry) => entry.isFile()).map(({name}) => name)
}

function* tryLikely(
  search: Search,
  directory: string,
  survey: Awaitable<Survey>
): Task<boolean> {
  const {names} = yield* wait(survey)
  return yield* tryNames(search, directory, names, 'first')
}
