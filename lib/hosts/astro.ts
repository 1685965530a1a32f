// The two caches of Astro that no plugin can reach. The plugin for Vite warns of
// each, if a page in it has made a look-up.

import path from 'node:path'
import {onLookup} from '../dependencies/channel.js'
import {cacheDirectoryOf} from './shared/cached-markers.js'
import {toPage} from './shared/markdown.js'
import {Markers, toMarkerName} from './shared/markers.js'
import type {ViteConfig} from './shared/vite-settings.js'

/** The module of the content store, in which Astro has the entries of all collections. */
export const astroStoreId: RegExp = /astro:data-layer-content/
export const astroMarkdownId: RegExp = /\.md(?:\?|$)/
/** The id of a collection's page, from Astro 7.3. Its incremental build leaves such modules out of its hashes. */
const collectionEntryId = /[?&]astroMarkdownContentEntry/

const storeProblem =
  "Astro stores the HTML of the `.md` files in a collection; load them with `glob({…, deferRender: true})` from 'astro/loaders', also in place of Starlight's `docsLoader()`; see docs/hosts.md in this package. `deferRender` needs Astro 7.1 or later"
const incrementalProblem =
  "Astro's `experimental.incrementalBuild` reuses the HTML of the `.md` files in a collection; turn it off, or rename them to `.mdx`"

function noop(): void {}

export class AstroChecks {
  readonly #warn: (problem: string) => void
  /** By `.md` page that Vite has loaded: the id of its module. */
  readonly #ids = new Map<string, string>()
  #isIncremental = false
  /** Only set if the host is known to be Astro. */
  #storeLookups: StoreLookups | undefined

  constructor(warn: (problem: string) => void) {
    this.#warn = warn
  }

  /** Astro resolves one config to fill its store, and another to build. */
  configure({plugins = [], root}: ViteConfig): void {
    const has = (name: string) => plugins.some((each) => each.name === name)
    this.#isIncremental = has('@astro/plugin-incremental')
    if (has('astro:markdown')) this.#storeLookups ??= new StoreLookups(root)
  }

  /** Listen for as long as Astro may compile pages. Returns a function that stops. */
  listen(): () => void {
    const storeLookups = this.#storeLookups
    if (!storeLookups) return noop

    return onLookup(({path: page}) => {
      if (!astroMarkdownId.test(page)) return
      const id = this.#ids.get(page)

      // For its store, Astro compiles a page without Vite.
      if (id === undefined) storeLookups.add()
      else if (this.#isIncremental && collectionEntryId.test(id)) {
        this.#warn(incrementalProblem)
      }
    })
  }

  onLoad(id: string): void {
    if (this.#storeLookups && astroMarkdownId.test(id)) {
      this.#ids.set(toPage(id), id)
    }
  }

  /** `code` is that of the store's module. */
  checkStore(code: string): void {
    // Only the Markdown renderer gives an entry these fields.
    const hasHtml = [
      /\bfilePath\b/,
      /\brendered\b/,
      /\blocalImagePaths\b/
    ].every((field) => field.test(code))
    if (!hasHtml) return

    // Without a record of look-ups, any stored page may have made one.
    const hadLookups = this.#storeLookups?.updateAndCheck(code) ?? true
    if (hadLookups) this.#warn(storeProblem)
  }
}

/** Astro empties its store when one of these two values in it changes. */
const configDigests = /-config-digest\\*",\\*"(?:\{.*?\}\\*"|\w+)/g
const fileName = 'store-lookups'
/** In the file: a look-up was made, and no process has seen the store since. */
const unknownConfig = 'unknown'
/** The dev server and the build each have a store, and their configs can differ. */
const maxConfigs = 4

/**
 * Whether the pages in the store made look-ups. A later run does not compile them,
 * so a file keeps a line for each config of Astro under which they did.
 */
class StoreLookups {
  readonly #files: Markers
  #isAdded = false

  constructor(root: string) {
    // Without the file, only later runs lose the warning.
    this.#files = new Markers(path.join(cacheDirectoryOf(root), 'astro'), noop)
  }

  add(): void {
    if (!this.#isAdded) this.#write([unknownConfig, ...this.#read()])
    this.#isAdded = true
  }

  /** Record new look-ups under the config of this store. Returns whether the store has any. */
  updateAndCheck(code: string): boolean {
    const config = toMarkerName([String(code.match(configDigests))])
    const lines = this.#read()
    if (!this.#isAdded && !lines.includes(unknownConfig)) {
      return lines.includes(config)
    }

    this.#isAdded = false
    this.#write([config, ...lines.filter((each) => each !== unknownConfig)])
    return true
  }

  #read(): Array<string> {
    return this.#files.read(fileName)?.split('\n') ?? []
  }

  #write(lines: ReadonlyArray<string>): void {
    this.#files.write(
      fileName,
      [...new Set(lines)].slice(0, maxConfigs).join('\n')
    )
  }
}
