// Finding the files that have the name of a config, but are not used.

import type {Disk, Listing} from '../fs/disk.js'
import {mayContain} from '../fs/listing.js'
import {resolveName} from '../fs/paths.js'
import {run, settle, wait} from '../fs/task.js'
import type {Task} from '../fs/task.js'
import type {UpwardPlan} from '../search/plan.js'
import type {SkippedConfig} from './explanation.js'
import {isMessage} from './message.js'
import {manifestNames} from './names.js'
import type {Names} from './names.js'

export type OnSkipped = (skipped: SkippedConfig) => void

/** Extend a plan so that it reports the files with unused names on its way. */
export function withSkipped(
  plan: UpwardPlan,
  {reason, unused}: Names,
  onSkipped: OnSkipped
): UpwardPlan {
  return {
    ...plan,
    *visit(search, directory, listing) {
      const paths = yield* findFiles(search.disk, directory, unused, listing)
      for (const path of paths) onSkipped({path, reason})
      const task = plan.visit(search, directory, listing)
      return task ? yield* task : 'continue'
    }
  }
}

/** Extend a plan so that it reports the files whose names come after that of a config. */
export function withShadowed(
  plan: UpwardPlan,
  {used}: Names,
  onSkipped: OnSkipped
): UpwardPlan {
  return {
    ...plan,
    *visit(search, directory, listing) {
      const hitsBefore = search.hits.length
      const outcome = yield* settle(() => {
        const task = plan.visit(search, directory, listing)
        return task ? run(task) : 'continue'
      })

      // A broken config shadows the others too.
      const broken =
        'error' in outcome && isMessage(outcome.error) && outcome.error.file
      const config = broken || search.hits[hitsBefore]?.path
      const index = used.findIndex(
        (name) => resolveName(directory, name) === config
      )
      const later = (config ? used.slice(index + 1) : []).filter(
        (name) => !manifestNames.includes(name)
      )

      for (const path of yield* findFiles(
        search.disk,
        directory,
        later,
        listing
      )) {
        if (path !== config) onSkipped({path, reason: 'shadowed'})
      }

      if ('error' in outcome) throw outcome.error
      return outcome.value
    }
  }
}

/** The paths of those `names` that are regular files, or symlinks to them. */
function* findFiles(
  disk: Disk,
  directory: string,
  names: ReadonlyArray<string>,
  listing: Listing | undefined
): Task<Array<string>> {
  const paths = names
    .filter((name) => !listing || mayContain(listing, name))
    .map((name) => resolveName(directory, name))
  const types = paths.map((path) => disk.call('lstat', path))
  const files: Array<string> = []

  for (const [index, path] of paths.entries()) {
    let type = yield* wait(types[index])
    if (type === 'link') type = yield* wait(disk.call('stat', path))
    if (type === 'file') files.push(path)
  }

  return files
}
