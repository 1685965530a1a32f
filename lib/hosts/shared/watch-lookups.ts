// Watching the paths of all look-ups in this process, for Vite and Rollup.

import {onLookup} from '../../dependencies/channel.js'
import {fumadocsDependencyAdder} from '../fumadocs.js'
import {directorySetOf} from './directory-set.js'
import {toMarkerName} from './markers.js'
import {withoutOutput} from './outputs.js'
import {PageWatcher} from './page-watcher.js'
import {pathsOf} from './path-state.js'
import type {WatchOptions} from './path-watcher.js'
import {RewrittenFiles} from './rewritten-files.js'
import {TemporaryMarkers, buildMarker} from './temporary-markers.js'

export interface Watching {
  readonly pages: PageWatcher
  readonly rewritten: RewrittenFiles
  /** Their directory is created on the first call. */
  markers(): TemporaryMarkers | undefined
  stop(): void
}

export function watchLookups(
  onChange: (page: string) => void,
  options: WatchOptions
): Watching {
  let markers: TemporaryMarkers | undefined
  /** By page: the name of the marker that Fumadocs was given for it. */
  const fumadocsMarkers = new Map<string, string>()

  const pages = new PageWatcher((page) => {
    const name = fumadocsMarkers.get(page)
    if (name) markers?.touch(name)
    onChange(page)
  }, options)

  const rewritten = new RewrittenFiles(options.onError)

  const unsubscribe = onLookup((given) => {
    const message = rewritten.filter(
      withoutOutput(given, pages.listings.outputs)
    )
    pages.add(message.path, pathsOf(message), directorySetOf(message))
    const addToFumadocs = fumadocsDependencyAdder(message)
    if (!addToFumadocs) return

    const name = `${buildMarker}-${toMarkerName([message.path])}`
    const marker = openMarkers()?.create(name)
    fumadocsMarkers.set(message.path, name)
    if (marker) addToFumadocs(marker)
  })

  function openMarkers(): TemporaryMarkers | undefined {
    return (markers ??= TemporaryMarkers.open(options.onError))
  }

  return {
    pages,
    rewritten,
    markers: openMarkers,
    stop() {
      unsubscribe()
      pages.close()
      markers?.close()
    }
  }
}
