import {onLookup} from '../dependencies/channel.js'
import {loaderPath} from './loader-path.js'
import {
  hasParallelLoader,
  manageCacheVersion,
  toCompilerWarning
} from './rspack.js'
import {
  beginCompilation,
  endCompilation,
  withoutBuildWrites
} from './shared/loader-contexts.js'
import {markdown, toPage} from './shared/markdown.js'
import {OutdatedPages} from './shared/outdated-pages.js'
import {RewrittenFiles} from './shared/rewritten-files.js'
import {WebpackListings} from './webpack-listings.js'
import type {ListingCompilation} from './webpack-listings.js'
import {tapRebuilds} from './webpack-rebuilds.js'
import type {RebuildCompiler} from './webpack-rebuilds.js'

/** Options of the plugin for webpack and Rspack. */
export interface Options {
  /** The pages, as a condition of a webpack rule. Default: `/\.mdx?$/`. */
  test?: Condition | ReadonlyArray<Condition> | null | undefined
}

type Condition = RegExp | string | ((path: string) => boolean)

interface Compiler extends RebuildCompiler {
  readonly hooks: Record<
    string,
    {tap(nameOrOptions: object | string, run: (stats: Stats) => void): void}
  >
}

interface Stats {
  readonly compilation: Compilation
}

interface Compilation extends ListingCompilation {
  readonly modules: Iterable<Module>
}

interface Module {
  readonly resource?: string
  readonly buildInfo: {cacheable?: boolean}
  /** The modules that were concatenated into this one. */
  readonly modules?: Iterable<Module>
}

/**
 * After a build, webpack's watcher takes a while to read the directories that are
 * new to it. Until then, it misses a file that is renamed into place. It does not
 * tell when it is ready, so the pages are checked again after each delay in turn.
 */
const recheckDelaysMs = [500, 3000]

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
      const {options: config} = compiler as Compiler

      // Rspack drops the dependencies that are added through the context of a `pitch`.
      config.module.rules.push({test, enforce: 'pre', loader: loaderPath()})

      // Rspack runs neighbouring loaders that have `parallel` in one worker thread.
      if (hasParallelLoader(config.module.rules)) {
        const use = [{loader: loaderPath(), options: {}, parallel: true}]
        config.module.rules.splice(-1, 0, {test, enforce: 'pre', use})
      }

      tapBuilds(compiler as Compiler)
    }
  }
}

/**
 * webpack notices a save during a build by its time of modification. That misses a
 * file that is deleted, created or renamed, and any save where it compares hashes.
 * So this looks for outdated pages at the end of each build.
 */
function tapBuilds(compiler: Compiler): void {
  const {hooks} = compiler
  const outdated = new OutdatedPages()
  const rewritten = new RewrittenFiles(toCompilerWarning(compiler))
  const requestRebuild = tapRebuilds(compiler)
  const listings = new WebpackListings(compiler, requestRebuild)
  const updateCacheVersion = manageCacheVersion(compiler)
  let unsubscribe: (() => void) | undefined
  let recheck: NodeJS.Timeout | undefined

  // A build that webpack abandons for a newer one has no end, so this may run twice.
  hooks.compile?.tap('vfile-seek', () => {
    clearTimeout(recheck)
    outdated.startBuild()
    listings.startBuild()
    beginCompilation(compiler, rewritten)
    unsubscribe ??= onLookup((message) =>
      outdated.add(withoutBuildWrites(message))
    )
  })
  hooks.failed?.tap('vfile-seek', end)
  hooks.watchClose?.tap('vfile-seek', () => {
    end()
    listings.close()
  })
  hooks.done?.tap('vfile-seek', (stats) => {
    end()
    if (compiler.watching) listings.endBuild(stats.compilation)
    check(stats, compiler.watching ? recheckDelaysMs : [])
  })

  function check(
    stats: Stats,
    [delayMs, ...laterDelaysMs]: ReadonlyArray<number>
  ): void {
    const pages = excludeFromCache(compiler, stats, outdated.check())
    if (pages.size > 0) requestRebuild(pages)
    if (!compiler.watching) updateCacheVersion?.(pages.size > 0)
    if (!delayMs) return outdated.clear()
    recheck = setTimeout(check, delayMs, stats, laterDelaysMs).unref()
  }

  function end(): void {
    clearTimeout(recheck)
    endCompilation(compiler)
    rewritten.endBuild()
    unsubscribe?.()
    unsubscribe = undefined
  }
}

/**
 * Keep webpack from reusing the pages. Rspack has no way to exclude one page from its cache,
 * so nothing is changed there. Returns the pages that belong to this compiler.
 */
function excludeFromCache(
  compiler: Compiler,
  stats: Stats,
  pages: ReadonlySet<string>
): Set<string> {
  // The other pages belong to other compilers in this process.
  const own = new Set<string>()
  if (pages.size === 0) return own

  for (const outer of stats.compilation.modules) {
    for (const {buildInfo, resource = ''} of outer.modules ?? [outer]) {
      const page = toPage(resource)
      if (!pages.has(page)) continue
      own.add(page)
      if (!compiler.rspack) buildInfo.cacheable = false
    }
  }

  return own
}
