import {toWarnOnce} from './shared/errors.js'
import {withLoader} from './turbopack-rules.js'
import type {Rules} from './turbopack-rules.js'
import {startTurbopack} from './turbopack.js'
import seekWebpack from './webpack.js'

interface NextConfig {
  distDir?: string
  webpack?: (config: {plugins: Array<unknown>}, context: unknown) => unknown
  turbopack?: {rules?: Rules}
}

/** Next.js loads its config more than once, and Turbopack is only set up the first time. */
let loaderOptions: object | undefined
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

  const {distDir = '.next', turbopack, webpack} = config as NextConfig
  const result: NextConfig = {
    ...config,
    webpack(given, context) {
      given.plugins.push(seekWebpack())
      return webpack ? webpack(given, context) : given
    }
  }

  const isTurbopack = Boolean(process.env.TURBOPACK)
  const warn = toWarnOnce((text) => console.warn(text))
  const rules = withLoader(turbopack?.rules ?? {}, () => ({
    ...(isTurbopack && (loaderOptions ??= startTurbopack(warn))),
    outputs: [distDir]
  }))

  if (rules) {
    result.turbopack = {...turbopack, rules}
  } else if (isTurbopack && !process.env[warnedVariable]) {
    process.env[warnedVariable] = '1'
    warn(
      'pages go stale, because the config that `seek` was given has no Turbopack rule for MDX; call it last, as in `seek(withMdx(config))`'
    )
  }

  return result as Config
}
