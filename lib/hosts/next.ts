import type {WatchOptions} from './shared/path-watcher.js'
import {updateMarkers, watchMarkers} from './shared/update-markers.js'
import {toWarnOnce} from './shared/warn.js'
import {withLoader} from './turbopack-rules.js'
import type {Rules} from './turbopack-rules.js'
import seekWebpack from './webpack.js'

interface NextConfig {
  distDir?: string
  webpack?: (config: WebpackConfig, context: unknown) => WebpackConfig
  turbopack?: {rules?: Rules}
  watchOptions?: {pollIntervalMs?: number}
}

interface WebpackConfig {
  plugins: Array<unknown>
}

/** Next.js loads its config more than once. This stops the watcher of the last time. */
const key: unique symbol = Symbol.for('vfile-seek.next.1')
const shared = globalThis as {[key]?: () => void}

/** The workers of Next.js load the config too, and inherit this. */
const warnedVariable = 'VFILE_SEEK_WARNED'

/**
 * Wrap what `withMdx` returns, to make each page follow the files that its remark
 * and rehype plugins depend on. It may be an object, a function or a promise.
 */
export default function seek<Config extends object>(config: Config): Config {
  if (typeof config === 'function') {
    return ((...parameters: Array<unknown>) =>
      seek(Reflect.apply(config, undefined, parameters) as object)) as Config
  }

  if (typeof config !== 'object' || !config) {
    throw new TypeError(
      `Expected \`config\` to be the object that \`withMdx\` returns, got ${String(config).slice(0, 40)}`
    )
  }

  if ('then' in config) {
    return Promise.resolve<object>(config).then(seek) as Config
  }

  const {distDir, turbopack, watchOptions, webpack} = config as NextConfig
  const result: NextConfig = {
    ...config,
    webpack(given, context) {
      given.plugins.push(seekWebpack())
      return webpack ? webpack(given, context) : given
    }
  }

  const onError = toWarnOnce((text) => console.warn(text))
  const rules = withLoader(turbopack?.rules ?? {})

  if (rules) {
    result.turbopack = {...turbopack, rules}
    keepMarkersCurrent(
      {onError, pollMs: watchOptions?.pollIntervalMs},
      distDir ?? '.next'
    )
  } else if (process.env.TURBOPACK && !process.env[warnedVariable]) {
    process.env[warnedVariable] = '1'
    onError(
      'the config that `seek` was given has no Turbopack rule for MDX; call it last, as in `seek(withMdx(config))`'
    )
  }

  return result as Config
}

function keepMarkersCurrent(options: WatchOptions, output: string): void {
  shared[key]?.()
  if (process.env.NODE_ENV === 'production') updateMarkers(options.onError)
  else shared[key] = watchMarkers(options, output)
}
