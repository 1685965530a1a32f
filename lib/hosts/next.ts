import {loaderPath} from './shared/locations.js'
import type {WatchOptions} from './shared/path-watcher.js'
import {updateMarkers, watchMarkers} from './shared/update-markers.js'
import {toWarnOnce} from './shared/warn.js'
import seekWebpack from './webpack.js'

interface NextConfig {
  webpack?: (config: WebpackConfig, context: unknown) => WebpackConfig
  turbopack?: {rules?: Record<string, Array<Rule> | Rule>}
  watchOptions?: {pollIntervalMs?: number}
}

interface WebpackConfig {
  plugins: Array<unknown>
}

interface Rule {
  loaders?: Array<unknown>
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

  const {turbopack, watchOptions, webpack} = config as NextConfig
  const result: NextConfig = {
    ...config,
    webpack(given, context) {
      given.plugins.push(seekWebpack())
      return webpack ? webpack(given, context) : given
    }
  }

  const given = Object.entries(turbopack?.rules ?? {})
  const onError = toWarnOnce((text) => console.warn(text))

  if (
    given.some(([glob, rules]) =>
      [rules].flat().some((rule) => isForPages(glob, rule))
    )
  ) {
    const rules = given.map(([glob, rule]) => [
      glob,
      Array.isArray(rule)
        ? rule.map((each) => addLoader(glob, each))
        : addLoader(glob, rule)
    ])
    result.turbopack = {...turbopack, rules: Object.fromEntries(rules)}
    keepMarkersCurrent({onError, pollMs: watchOptions?.pollIntervalMs})
  } else if (process.env.TURBOPACK && !process.env[warnedVariable]) {
    process.env[warnedVariable] = '1'
    onError(
      'the config that `seek` was given has no Turbopack rule for MDX; call it last, as in `seek(withMdx(config))`'
    )
  }

  return result as Config
}

function isForPages(glob: string, {loaders = []}: Rule): boolean {
  return loaders.some((each) =>
    /mdx/.test(`${glob} ${Object(each).loader ?? each}`)
  )
}

/** In Turbopack, only the loaders of one rule share a process. The last runs first. */
function addLoader(glob: string, rule: Rule): Rule {
  if (!isForPages(glob, rule)) return rule
  const loader = {loader: loaderPath(), options: {turbopack: true}}
  return {...rule, loaders: [...(rule.loaders as Array<unknown>), loader]}
}

function keepMarkersCurrent(options: WatchOptions): void {
  shared[key]?.()
  if (process.env.NODE_ENV === 'production') updateMarkers(options.onError)
  else shared[key] = watchMarkers(options)
}
