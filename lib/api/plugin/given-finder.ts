// Publishing for a finder that the default plugin was given, whatever its kind.

import type {VFile} from 'vfile'
import {settle, wait} from '../../async/task.js'
import type {Task} from '../../async/task.js'
import type {Explanation} from '../../config/explanation.js'
import {isMessage} from '../../config/message.js'
import {trackCall} from '../../config/user-calls.js'
import {lookupChannel} from '../../dependencies/channel.js'
import {listPaths} from '../../dependencies/list-paths.js'
import {publisherFor} from '../../dependencies/publish.js'
import {DependencyRecord} from '../../dependencies/record.js'
import {resolve} from '../../fs/paths.js'
import {systemDisk} from '../../fs/system.js'
import type {ConfigFinder, ExplainingConfigFinder} from '../finder/types.js'
import {toOrigin} from '../start.js'

/** Marks a plugin finder, which may be from another copy of this package. */
export const publishesItself: unique symbol = Symbol.for('vfile-seek.publishes')

type AnyFinder = Pick<ConfigFinder, 'find' | 'findSync'> &
  Partial<ExplainingConfigFinder>

export function* findAndPublish(
  finder: AnyFinder,
  file: VFile,
  sync: boolean
): Task<VFile | undefined> {
  const find = () => (sync ? finder.findSync(file) : finder.find(file))
  const isPublished =
    publishesItself in finder || !lookupChannel().hasSubscribers
  const {path = ''} = isPublished ? {} : toOrigin(file, undefined)
  const publish = publisherFor({file, path})
  if (!publish) return yield* wait(find())

  // Each look-up that is made in this call adds to the record, also through a wrapper.
  const record = new DependencyRecord()
  const outcome = yield* settle(() =>
    trackCall<VFile | undefined>({name: 'find', path, record}, find)
  )
  const isEmpty = record.paths.size === 0
  if ('error' in outcome && isEmpty && !isMessage(outcome.error)) {
    throw outcome.error
  }

  if (isEmpty) yield* addExplained()
  const config = 'value' in outcome ? outcome.value : undefined
  if (config?.path) record.add(resolve('', config.path))
  publish(yield* listPaths(systemDisk(sync), record))

  if ('error' in outcome) throw outcome.error
  return config

  /** The finder is the user's own, or from an earlier version of this package. */
  function* addExplained(): Task<void> {
    const explained = yield* wait<Explanation | undefined>(
      sync ? finder.explainSync?.(file) : finder.explain?.(file)
    )
    for (const each of explained?.files ?? []) record.add(each)
    for (const each of explained?.missing ?? []) record.add(each, 'missing')
  }
}
