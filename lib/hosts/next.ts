import path from 'node:path'
import {fileURLToPath} from 'node:url'
import {toWarnOnce} from './channel.js'
import {loaderPath} from './webpack-pages.js'
import {updateMarkers, watchMarkers} from './turbopack-markers.js'
import seekWebpack from './webpack.js'

interface NextConfig {
  webpack?: (config: WebpackConfig, context: unknown) => WebpackConfig
  turbopack?: {rules?: Record<string, Array<Rule> | Rule>}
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

/**
 * Wrap the config that `withMdx` returns, to make each page follow the configs
 * that its remark and rehype plugins look up.
 */
export default function seek<Config extends object>(config: Config): Config {
  if (typeof config !== 'object' || !config || 'then' in config) {
    throw new TypeError(
      `Expected \`config\` to be the object that \`withMdx\` returns, got ${String(config).slice(0, 40)}`
    )
  }

  const {turbopack, webpack} = config as NextConfig
  const result: NextConfig = {
    ...config,
    webpack(given, context) {
      given.plugins.push(seekWebpack())
      return webpack ? webpack(given, context) : given
    }
  }

  if (turbopack?.rules) {
    const rules = Object.entries(turbopack.rules).map(([glob, rule]) => [
      glob,
      Array.isArray(rule) ? rule.map(addLoader) : addLoader(rule)
    ])
    result.turbopack = {...turbopack, rules: Object.fromEntries(rules)}
    keepMarkersCurrent(appDirectory())
  }

  return result as Config
}

/** In Turbopack, only the loaders of one rule share a process. The last runs first. */
function addLoader(rule: Rule): Rule {
  const isMdx = (each: unknown) => /mdx/.test(Object(each).loader ?? each)
  if (!rule.loaders?.some(isMdx)) return rule
  const loader = {loader: loaderPath(), options: {turbopack: true}}
  return {...rule, loaders: [...rule.loaders, loader]}
}

function keepMarkersCurrent(app: string): void {
  const warn = toWarnOnce((text) => console.warn(text))
  shared[key]?.()
  if (process.env.NODE_ENV === 'production') updateMarkers(app, warn)
  else shared[key] = watchMarkers(app, warn)
}

/** With `next dev site`, the app is not the working directory, and Next.js does not say so. */
function appDirectory(): string {
  const frame = /^ +at (?:async )?(?:.+? \()?(.+[/\\]next\.config\.)/m
  const file = frame.exec(String(new Error().stack))?.[1]
  if (!file) return process.cwd()
  return path.dirname(file.startsWith('file:') ? fileURLToPath(file) : file)
}
