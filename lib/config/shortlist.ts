// Going up for many names, with a memory. One listing of a small directory
// costs less than to ask for each name, and tells which are worth asking for.

import type {Key, Memory} from '../cache/memory.js'
import type {Disk, Kind, Listing, Outline} from '../fs/disk.js'
import {after, isPending, run, wait} from '../async/task.js'
import type {Awaitable, Task} from '../async/task.js'
import {mayHold, tryNames} from '../match/names.js'
import type {Search, Visit} from '../walk/plan.js'

type Names = ReadonlyArray<string>

/** What a path is, and its entries if it is a small directory. */
interface Sight {
  readonly kind: Kind | 'absent'
  readonly listing: Listing | undefined
}

/** What is remembered of a sight. */
export interface Survey {
  readonly kind: Kind | 'absent'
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
  readonly #memory: Memory
  readonly #key: Key<Survey>

  /** `disk` is not a cached one: a survey is kept in place of the whole listing. */
  constructor(names: Names, boundary: Names, disk: Disk, memory: Memory) {
    this.#names = names
    this.#boundary = boundary
    this.#disk = disk
    this.#memory = memory
    this.#key = {
      name: JSON.stringify(['survey', names, boundary]),
      dependsOn: 'target',
      kind: (survey) => survey.kind
    }
  }

  /** Like `matchNames`, keeping the first hit of each directory. */
  readonly visit: Visit = (search, directory) => {
    const survey = this.survey(directory)
    if (!isPending(survey) && survey.names.length === 0) return undefined
    return tryLikely(search, directory, survey)
  }

  survey(path: string, sight?: Awaitable<Sight>): Awaitable<Survey> {
    return this.#memory.recall(this.#key, path, this.#disk, () =>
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
      listing ? mayHold(listing, name) : kind !== 'file'
    const names = this.#names.filter(isLikely)
    const barren = names.length === 0 && !this.#boundary.some(isLikely)
    return {kind, names, barren}
  }
}

function* look(disk: Disk, path: string): Task<Sight> {
  // Calls that are made in one go need not each wake a thread of the pool.
  if (!disk.sync) yield Promise.resolve()

  const outline = yield* wait(disk.ask('outline', path))
  return {
    kind: outline?.kind ?? 'absent',
    listing: isSmall(outline) ? yield* wait(disk.ask('list', path)) : undefined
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
