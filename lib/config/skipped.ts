// Finding the files that have the name of a config, but are not used.

import type {Disk, Listing} from '../fs/disk.js'
import {mayContain} from '../fs/listing.js'
import {join} from '../fs/paths.js'
import {wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {compose} from '../fs/unicode.js'
import type {Decision, Load, Visit} from '../search/plan.js'
import type {SkippedConfig} from './explanation.js'
import {manifestNames} from './names.js'

export type OnSkipped = (skipped: SkippedConfig) => void

/** Extend a visit so that it reports the modules that are not run. */
export function withSkipped(
  visit: Visit,
  names: ReadonlyArray<string>,
  onSkipped: OnSkipped
): Visit {
  return function* (search, directory, listing) {
    const paths = yield* findFiles(search.disk, directory, names, listing)
    for (const path of paths) onSkipped({path, reason: 'execute'})
    const task = visit(search, directory, listing)
    return task ? yield* task : 'continue'
  }
}

/** Extend a load so that it reports the files whose names come after that of the config. */
export function withShadowed(
  load: Load,
  names: ReadonlyArray<string>,
  onShadowed: OnSkipped
): Load {
  return function* (hit, disk) {
    let decision: Decision | undefined

    try {
      decision = yield* load(hit, disk)
      return decision
    } finally {
      // A broken config shadows the others too. A manifest has other uses, and is left out.
      if (decision !== 'discard') {
        const {directory, path: config} = hit
        const index = names.findIndex(
          (name) => join(directory, name) === config
        )
        const later = names
          .slice(index)
          .filter((name) => !manifestNames.includes(name))

        for (const path of yield* findFiles(disk, directory, later)) {
          if (compose(path) === compose(config)) continue
          onShadowed({path, reason: 'shadowed'})
        }
      }
    }
  }
}

/** The paths of those `names` that are regular files, or symlinks to them. */
function* findFiles(
  disk: Disk,
  directory: string,
  names: ReadonlyArray<string>,
  listing?: Listing
): Task<Array<string>> {
  const paths = names
    .filter((name) => !listing || mayContain(listing, name))
    .map((name) => join(directory, name))
  const types = paths.map((path) => disk.call('lstat', path))
  const files: Array<string> = []

  for (const [index, path] of paths.entries()) {
    let type = yield* wait(types[index])
    if (type === 'link') type = yield* wait(disk.call('stat', path))
    if (type === 'file') files.push(path)
  }

  return files
}
