// Finding the files that have the name of a config, but are not used.

import type {Disk, Listing} from '../fs/disk.js'
import {mayContain} from '../fs/listing.js'
import {directoriesBetween, join, parent, windows} from '../fs/paths.js'
import {isInaccessible} from '../fs/system.js'
import {settle, wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import {compose} from '../fs/unicode.js'
import type {Decision, Hit, Load, Visit} from '../search/plan.js'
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

/** The mode bits of a directory such as `/tmp`: it is sticky, and anyone may write to it. */
const shared = 0o1002

/**
 * Whether another user has put a file, or a directory on the way to it, in a shared
 * directory. Linux has the same rule for symlinks, in `fs.protected_symlinks`.
 */
export function* isOfAnotherUser(
  disk: Disk,
  {directory, path}: Hit
): Task<boolean> {
  if (windows) return false

  for (const entry of [...directoriesBetween(directory, path), path]) {
    const above = yield* wait(disk.call('version', parent(entry) as string))
    if (!above || (above.mode & shared) !== shared) continue

    const owner = yield* settle(() => disk.call('ownerAndMode', entry))
    if ('error' in owner && !isInaccessible(owner.error)) throw owner.error
    const uid = 'value' in owner ? owner.value?.uid : undefined
    if (uid !== above.uid && uid !== process.geteuid?.()) return true
  }

  return false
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
