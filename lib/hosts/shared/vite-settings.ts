// The settings of Vite and Rollup that affect whether a page can follow.

import {buildMarker} from './temporary-markers.js'

/** The fields of `server.watch` and `build.watch`. */
export interface HostWatchOptions {
  include?: Array<RegExp | string> | RegExp | string
  readonly buildDelay?: number
  readonly usePolling?: boolean
  readonly interval?: number
  readonly pollInterval?: number
  /** Those of the watcher of Rollup, and of Rolldown. */
  readonly chokidar?: HostWatchOptions
  readonly watcher?: HostWatchOptions
}

export interface ViteConfig {
  readonly command: string
  readonly root: string
  readonly plugins?: ReadonlyArray<{readonly name: string}>
  readonly build?: {readonly watch?: HostWatchOptions | null}
  readonly server?: {readonly watch?: HostWatchOptions | null}
  readonly environments?: Record<string, Pick<ViteConfig, 'build'>>
  readonly experimental?: {readonly bundledDev?: boolean}
  readonly logger: {warn(message: string): void}
}

const markerPattern = new RegExp(buildMarker)

/** The interval at which the host polls, if it does. */
export function pollIntervalOf(
  given: HostWatchOptions | null | undefined
): number | undefined {
  const {CHOKIDAR_INTERVAL, CHOKIDAR_USEPOLLING = ''} = process.env
  const options = [given, given?.chokidar, given?.watcher].find(
    (each) => each?.usePolling
  )
  if (!options && /^(?:|0|false)$/i.test(CHOKIDAR_USEPOLLING)) return undefined
  const intervals = [
    options?.interval,
    options?.pollInterval,
    Number(CHOKIDAR_INTERVAL),
    100
  ]
  return intervals.find(Boolean)
}

/** `watch.include` would filter out the marker that starts a rebuild. */
export function includeMarkers(config: ViteConfig): void {
  for (const {build} of [config, ...Object.values(config.environments ?? {})]) {
    const include = [build?.watch?.include ?? []].flat()

    if (
      build?.watch &&
      include.length > 0 &&
      !include.includes(markerPattern)
    ) {
      build.watch.include = [...include, markerPattern]
    }
  }
}

/** Rollup reads `watch.include` before it runs any plugin, so there it can only be checked. */
export function includeProblem(
  watch: HostWatchOptions | undefined,
  marker: string
): string | undefined {
  const include = [watch?.include ?? []].flat()
  // Any other glob is relative to the project.
  const mayMatch = (each: RegExp | string) =>
    typeof each === 'string'
      ? /^\*\*(?:$|\/\*\*?$|.*config-changes)/.test(each)
      : marker.search(each) >= 0

  if (include.length === 0 || include.some(mayMatch)) return undefined
  return `\`watch.include\` leaves out the file that starts a rebuild; add \`${markerPattern}\` to it`
}

export function bundledDevProblem({
  command,
  experimental
}: ViteConfig): string | undefined {
  if (command !== 'serve' || !experimental?.bundledDev) return undefined
  return 'a plugin cannot update a page under `experimental.bundledDev`; turn that off'
}
