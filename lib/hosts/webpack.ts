import {beginCompilation, endCompilation} from './shared/loader-contexts.js'
import {loaderPath} from './shared/locations.js'
import {markdown} from './shared/markdown.js'

/** Options of the plugin for webpack and Rspack. */
export interface Options {
  /** The pages, as a condition of a webpack rule. Default: `/\.mdx?$/`. */
  test?: Condition | ReadonlyArray<Condition> | null | undefined
}

type Condition = RegExp | string | ((path: string) => boolean)

interface Compiler {
  readonly hooks: Record<string, {tap(name: string, run: () => void): void}>
  readonly options: {readonly module: {readonly rules: Array<unknown>}}
}

/**
 * Create a plugin for webpack and Rspack, which makes each page follow the files
 * that its remark and rehype plugins depend on.
 */
export default function seek(options?: Options | null): {
  apply(compiler: object): void
} {
  const test = options?.test ?? markdown

  return {
    apply(compiler) {
      const {hooks, options: config} = compiler as Compiler

      // Rspack drops the dependencies that are added through the context of a `pitch`.
      config.module.rules.push({test, enforce: 'pre', loader: loaderPath()})

      // Rspack runs neighbouring loaders that have `parallel` in one worker thread.
      if (hasParallelLoader(config.module.rules)) {
        const use = [{loader: loaderPath(), options: {}, parallel: true}]
        config.module.rules.splice(-1, 0, {test, enforce: 'pre', use})
      }

      hooks.compile?.tap('vfile-seek', () => beginCompilation(compiler))

      for (const name of ['done', 'failed', 'watchClose']) {
        hooks[name]?.tap('vfile-seek', () => endCompilation(compiler))
      }
    }
  }
}

function hasParallelLoader(given: unknown): boolean {
  return [given].flat().some((each) => {
    const {oneOf, parallel, rules, use} = Object(each)
    return (
      parallel ||
      [oneOf, rules, use].some((inner) => inner && hasParallelLoader(inner))
    )
  })
}
